"""The one way each kind of number is written."""

from datetime import datetime

from fragcat_catalog.rounding import rounded

MISSING = "–"


def as_entered(value: float | None) -> str:
    """A stored parameter, with every digit that it was given."""
    return MISSING if value is None else f"{value:.12g}"


def scientific(value: float) -> str:
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}" if value else "0"


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return MISSING
    if value != 0 and not 1e-3 <= abs(value) < 1e12:
        return scientific(value)
    shown = rounded(value, digits)
    return f"{shown:,.0f}" if abs(shown) >= 1000 else f"{shown:.{max(digits, 3)}g}"


def percent(share: float | None) -> str:
    """Never rounded to 0 % or 100 % unless it is exactly that."""
    if share is None:
        return MISSING
    if 0.99995 <= share < 1:
        return "> 99.99 %"
    if share >= 0.01:
        return f"{100 * share:.2f} %"
    return f"{100 * share:#.3g} %" if share >= 1e-6 else f"{number(100 * share)} %"


def rough_percent(share: float | None) -> str:
    """To two digits, for a sentence or a comparison."""
    if share == 1:
        return "100 %"
    if share is None or not 1e-5 <= share < 0.99:
        return percent(share)
    return f"{f'{100 * share:#.2g}'.rstrip('.')} %"


def rough_amount(value: float) -> str:
    return number(value, 2)


def whole_percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def return_period(annual_rate: float) -> str:
    return number(1 / annual_rate, 3) if annual_rate > 1e-300 else MISSING


def moment(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"


def amount(value: float | None) -> str:
    """Money or people: to the unit when it is large."""
    return f"{value:,.0f}" if value is not None and abs(value) >= 1000 else number(value, 3)


def with_unit(value: float | None, unit: str, digits: int = 4) -> str | None:
    return None if value is None else f"{number(value, digits)} {unit}"
