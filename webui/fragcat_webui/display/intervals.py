"""How confidence intervals are written."""

from collections.abc import Callable

from fragcat_catalog.text import _
from fragcat_webui.display.numbers import number


def level(confidence: float) -> str:
    return f"{100 * confidence:.4g} %"


def between(
    lower: float | None, upper: float | None, written: Callable[[float], str] = number
) -> str:
    """An end that is None has no bound."""
    if upper is None:
        return _("{lower} or more", lower=written(lower)) if lower else _("unbounded")
    return _("{lower} to {upper}", lower=written(lower or 0), upper=written(upper))


def from_to(ends: tuple[float, float], written: Callable[[float], str]) -> str:
    """One figure, if both ends are written alike."""
    return written(ends[0]) if written(ends[0]) == written(ends[1]) else between(*ends, written)
