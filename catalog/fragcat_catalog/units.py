"""Units and quantities, as this field writes them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _, term

if TYPE_CHECKING:
    from pint import UnitRegistry

STANDARD_GRAVITY = 9.80665

_POUND = 0.45359237
_POUND_FORCE = _POUND * STANDARD_GRAVITY
_LENGTHS = {"cm": 0.01, "mm": 0.001, "m": 1.0, "in": 0.0254, "ft": 0.3048}
_FORCES = {"MN": 1e6, "kN": 1e3, "N": 1.0, "GN": 1e9, "kip": 1000 * _POUND_FORCE}
_FORCES |= {"lbf": _POUND_FORCE, "tf": 1000 * STANDARD_GRAVITY}


def _force_by_length(power: int) -> dict[str, float]:
    joint, digit = "*" if power > 0 else "/", abs(power) if abs(power) > 1 else ""
    return {
        f"{force}{joint}{length}{digit}": size * metres**power
        for length, metres in sorted(_LENGTHS.items(), key=lambda unit: unit[0] != "m")
        for force, size in _FORCES.items()
    }


# Each spelling, with its size in SI units. They are listed because Pint reads `g` as grams, `gal`
# as gallons and 1 Hz as 1 rad/s, and takes half a second to load. Pint reads every other unit.
UNITS: dict[str, dict[str, float]] = {
    "acceleration": {"g": STANDARD_GRAVITY, "%g": STANDARD_GRAVITY / 100, "gal": 0.01}
    | {"m/s2": 1.0, "cm/s2": 0.01},
    "length": _LENGTHS,
    "velocity": {"m/s": 1.0, "cm/s": 0.01, "km/h": 1 / 3.6, "mph": 0.44704, "ft/s": 0.3048},
    "force": _FORCES,
    "pressure": {"kPa": 1e3, "MPa": 1e6, "Pa": 1.0, "GPa": 1e9}
    | {"ksi": _FORCES["kip"] / 0.0254**2, "psi": _POUND_FORCE / 0.0254**2}
    | _force_by_length(-2),
    "force per length": _force_by_length(-1),
    "momentum flux": {"m3/s2": 1.0, "ft3/s2": 0.3048**3},
    "time": {"s": 1.0, "h": 3600.0},
    "area": {"m2": 1.0, "cm2": 1e-4, "in2": 0.0254**2, "ft2": 0.3048**2, "mm2": 1e-6},
    "ratio": {"ratio": 1.0, "%": 0.01, "rad": 1.0},
    "macroseismic intensity": {"MMI": 1.0},
    "frequency": {"Hz": 2 * math.pi, "rad/s": 1.0},
    "mass": {"t": 1000.0, "kg": 1.0, "lb": _POUND},
    "density": {"kg/m3": 1.0, "t/m3": 1000.0, "g/cm3": 1000.0, "lb/ft3": _POUND / 0.3048**3},
    "moment": _force_by_length(1),
    "flexural rigidity": _force_by_length(2),
    "rotational stiffness": {f"{unit}/rad": size for unit, size in _force_by_length(1).items()},
}
_OF_MODEL_FILES = list(UNITS)[list(UNITS).index("frequency") :]
_USUAL = {
    "force": ["MN", "kN", "N"],
    "pressure": ["kPa", "MPa", "Pa"],
    "force per length": ["kN/m", "N/m", "lbf/ft", "kip/ft"],
    "area": ["m2", "cm2", "in2", "ft2"],
}
COMMON_UNITS = {
    dimension: {symbol: sizes[symbol] for symbol in _USUAL.get(dimension, sizes)}
    for dimension, sizes in UNITS.items()
    if dimension not in _OF_MODEL_FILES
}
"""The dimensions that an intensity can have, with the units that forms and messages offer."""
_SPELLINGS = {"G": "g", "%G": "%g", "Gal": "gal", "percent": "%", "mmi": "MMI"}
_IN_CAPITALS = {symbol.upper(): symbol for sizes in COMMON_UNITS.values() for symbol in sizes}
_PINT_DIMENSIONS = {
    **{name: f"[{name}]" for name in ("acceleration", "length", "velocity", "force", "pressure")},
    "time": "[time]",
    "area": "[area]",
    "force per length": "[force] / [length]",
    "momentum flux": "[length] ** 3 / [time] ** 2",
}

# Pint evaluates arithmetic, so it is only handed names with one-digit powers.
_UNIT_FACTOR = r"[^\W\d]{1,30}\d?"
_UNIT_EXPRESSION = re.compile(rf"{_UNIT_FACTOR}([/*]{_UNIT_FACTOR}){{0,3}}")
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
# A raised, lowered or circled digit is a power or a footnote: 10² and ¹0.3 are not 102 and 10.3.
_SMALL, _CIRCLED = "[⁰¹²³⁴-⁻₀-₉]", "[①-⒛⓪]"
_NOT_A_DIGIT = re.compile(
    rf"(?:(?<![^\W\d])(?<!\^)|(?<=[\d.][eE]))(?={_SMALL})|(?<=[\d.,])(?={_CIRCLED})"
    rf"|(?<={_CIRCLED})(?=[\d.,])"
)


@dataclass(frozen=True)
class Unit:
    symbol: str
    dimension: str
    size: float
    """In SI units."""

    def factor_to(self, other: "Unit") -> float:
        """What to multiply a value in this unit by, to have it in the other."""
        if self.dimension != other.dimension:
            raise InputError(
                _(
                    "{symbol} is a unit of {dimension}, but {needed} is needed. Use a "
                    "unit such as {units}.",
                    symbol=self.symbol,
                    dimension=term("dimension", self.dimension),
                    needed=term("dimension", other.dimension),
                    units=", ".join(COMMON_UNITS[other.dimension]),
                )
            )
        return self.size / other.size


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    symbol = without_power_signs(re.sub(r" ?([/%*]) ?", r"\1", " ".join(normalised(text).split())))
    symbol = _SPELLINGS.get(symbol, symbol)
    for dimension in COMMON_UNITS:
        if symbol in UNITS[dimension]:
            return Unit(symbol, dimension, UNITS[dimension][symbol])
    unit = _unit_from_pint(symbol) if _UNIT_EXPRESSION.fullmatch(symbol) else None
    if unit is None and symbol in _IN_CAPITALS:
        return parse_unit(_IN_CAPITALS[symbol])
    if unit is None:
        raise InputError(
            _(
                "{text} is not a unit of intensity. Use one such as g, gal, m/s2, cm, in, kN, m/s "
                "or %.",
                text=quoted(text),
            )
        )
    return unit


def parse_quantity(value: str | float) -> tuple[float, Unit | None]:
    """Read '1.91 cm' as a finite number and its unit. A bare number has no unit."""
    if not isinstance(value, str):
        return _finite(value, value), None
    text = normalised(value)
    match = _QUANTITY.fullmatch(text)
    if match is None:
        what = quoted(value) if text else _("An empty value")
        raise InputError(
            _("{what} is not a number. Write a number and its unit, such as 0.3 g.", what=what)
        )
    number, unit = match.groups()
    if unit.startswith(","):
        raise InputError(
            _(
                "The comma in {value} could mark decimals or thousands. Use a decimal point and "
                "no separators.",
                value=quoted(value),
            )
        )
    return _finite(float(number), value), parse_unit(unit) if unit else None


def normalised(text: str) -> str:
    """Fold typographic forms (m/s², ㎝, full-width digits, the minus sign) into plain ones."""
    if text.isascii():
        return text.strip()
    text = _NOT_A_DIGIT.sub("!", text)
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("∕", "/").strip()


def without_power_signs(unit: str) -> str:
    """m/s^2 and m/s**2 are m/s2."""
    return re.sub(r"(?:\*\*|\^)(?=\d)", "", unit)


def _finite(number: float, written: object) -> float:
    if not math.isfinite(number):
        raise InputError(_("{written} is not a finite number.", written=quoted(written)))
    return float(number)


@cache
def _pint() -> "UnitRegistry[float]":
    from pint import UnitRegistry

    return UnitRegistry()


def _unit_from_pint(symbol: str) -> Unit | None:
    from pint import PintError

    try:
        size = _pint().Quantity(1.0, re.sub(r"(\d)", r"**\1", symbol)).to_base_units()
    except (PintError, ValueError, KeyError, ArithmeticError):
        return None
    for dimension, powers in _PINT_DIMENSIONS.items():
        if size.check(powers) and 0 < size.magnitude < math.inf:
            return Unit(symbol, dimension, float(size.magnitude))
    return None
