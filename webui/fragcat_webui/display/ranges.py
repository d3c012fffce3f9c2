"""How a figure's range from the hazard's lower end is written."""

from collections.abc import Callable, Sequence
from typing import Any

from fragcat_catalog.text import _, code_of
from fragcat_compute.queries.classes.hazus_route import LEANS_HIGH
from fragcat_compute.queries.risks.hazard_range import FREQUENT_EVENTS, UNSETTLED, HazardRange
from fragcat_webui.display.intervals import between
from fragcat_webui.display.numbers import MISSING, number
from fragcat_webui.display.report import Bar, Cell, FullAnswer, Ranged

SHOWN_BY_A_RANGE = (FREQUENT_EVENTS, LEANS_HIGH)
"""The warnings that any report with a range folds away."""
BESIDE_THE_FIGURES = (*SHOWN_BY_A_RANGE, "extrapolated-hazard", "assumed-site-class")
"""The warnings that a report of risk folds away."""
_WIDE = 1.1


def ranged(
    answer: Any,
    figure: Callable[[Any], float | None],
    written: Callable[[float], str],
    drawn: Callable[[str, float], Bar | FullAnswer] | None = None,
) -> Cell:
    """`figure` picks the same number from the answer, and from both ends of its `range`."""
    if (value := figure(answer)) is None:
        return MISSING
    text = written(value)
    shown = drawn(text, value) if drawn else text
    low, high = ends_of(answer, figure)
    if written(low) == written(high):
        return shown
    if written(low) == text:
        return Ranged(shown, _("up to {high}", high=written(high)))
    return Ranged(shown, between(low, high, written))


def ends_of(answer: Any, figure: Callable[[Any], float | None]) -> tuple[float, float]:
    ends = map(answer.range.end, ("low", "high")) if answer.range else ()
    values = [figure(one) or 0 for one in (answer, *ends)]
    return min(values), max(values)


def told(answer: Any, figure: Callable[[Any], float | None]) -> tuple[float, float]:
    """The ends to put in a sentence. Both are the figure itself where its range is narrow."""
    low, high = ends_of(answer, figure)
    return (low, high) if high > _WIDE * low else (figure(answer) or 0,) * 2


def range_note(found: HazardRange | None) -> str:
    if found is None or found.first_return_period is None:
        return _("The hazard's formula does not say where its data start, so there is no range.")
    return _(
        "The hazard's data start at a return period of {years} years. The low end of a range "
        "leaves out more frequent events, and the high end extrapolates them to once a year.",
        years=number(found.first_return_period, 3),
    )


def why_wide(found: HazardRange | None, *ends: tuple[float, float]) -> list[str]:
    """A sentence, if any of these ranges is wide enough to matter."""
    if found is None or not any(high > _WIDE * low for low, high in ends):
        return []
    return [
        _(
            "The hazard has no data for events more frequent than once in {years} years, which "
            "widens the range.",
            years=number(found.first_return_period, 3),
        )
    ]


def unsettled_verdict(warnings: Sequence[str]) -> list[str]:
    return [one for one in warnings if code_of(one) == UNSETTLED]
