"""How confidence intervals are written."""

from collections.abc import Callable

from webui.display.numbers import number


def level(confidence: float) -> str:
    return f"{100 * confidence:.4g} %"


def between(
    lower: float | None, upper: float | None, written: Callable[[float], str] = number
) -> str:
    """An end that is None has no bound."""
    if upper is None:
        return f"{written(lower)} or more" if lower else "unbounded"
    return f"{written(lower or 0)} to {written(upper)}"
