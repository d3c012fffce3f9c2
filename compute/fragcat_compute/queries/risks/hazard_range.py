"""The range of an answer, from not knowing the hazard below its first data point.

A figure is worked out once for each start of `Events`. Its columns are the answer itself, and then
the steps from the low end of its range to the high end.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any, Generic, Self, TypeVar

import numpy as np
from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from fragcat_catalog.fields import Frozen
from fragcat_catalog.text import _, coded
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.sites import Site

STEP_PERIODS = (math.inf, 2475, 975, 475, 225, 100, 50, 25, 10, 5, 2, 1)
"""In years. At each step, the events that are rarer than this count, and so do all the data."""
ANSWER, LOW, HIGH = 0, 1, -1
FREQUENT_EVENTS = "frequent-events"
"""The code of a warning that the range makes visible."""
UNSETTLED = "unsettled-verdict"
# A real hazard curve is flatter than its continued slope, so a point must lie well beyond the turn.
_MARGIN = 4


Figure = TypeVar("Figure")


class Ends(Frozen, Generic[Figure]):
    low: Figure
    """Without the events that are weaker than the hazard's first data point."""
    high: Figure
    """With the hazard's first slope continued to a rate of once a year."""


class HazardRange(Frozen):
    """A subclass adds the ends of each of its result's figures, under the figure's own name."""

    first_return_period: float | None = None
    """Where the hazard's data start, in years. A formula that does not say has no such point, and
    both ends of its range are the figure itself."""
    settling_return_period: float | None = None
    """Given when a verdict or an order changes within the range. A hazard point at this return
    period, in years, would probably settle it."""
    steps: SkipJsonSchema[Sequence[Any]] = Field(default=(), exclude=True)
    """The figures at each step from the low end to the high end."""

    @classmethod
    def over(cls, steps: Sequence[Any], first_return_period: float | None, **more: Any) -> Self:
        low, high = cls.figures_of(steps[0]), cls.figures_of(steps[-1])
        known = [name for name in cls.model_fields if low.get(name) is not None]
        ends: dict[str, Any] = {name: {"low": low[name], "high": high[name]} for name in known}
        return cls(first_return_period=first_return_period, steps=steps, **ends, **more)

    def end(self, which: str) -> SimpleNamespace:
        """The figures at the low or the high end, under the names that the result has for them."""
        return SimpleNamespace(**{name: getattr(ends, which, None) for name, ends in self})

    @staticmethod
    def figures_of(step: Any) -> dict[str, Any]:
        return dict(vars(step))


@dataclass(frozen=True)
class Events:
    """The events that count at a site, in the unit of a curve."""

    hazard: HazardCurve
    """It reaches down to every start."""
    starts: Floats
    """The weakest intensity that counts, for each column."""
    highest: float
    first_return_period: float | None

    @classmethod
    def at(cls, site: Site, minimum: float = 0.0, highest: float = math.inf) -> "Events":
        curve, own = site.curve, max(site.curve.lowest, minimum)
        if not site.first_rate:
            return cls(
                replace(curve, lowest=own), np.full(1 + len(STEP_PERIODS), own), highest, None
            )
        widest = curve.extended_to_rate(1.0)
        rates = np.maximum(1 / np.array(STEP_PERIODS), site.first_rate)
        steps = np.fmax(widest.intensity_at(rates), widest.lowest)
        steps = np.maximum(np.where(np.abs(steps - own) <= 1e-6 * own, own, steps), minimum)
        steps[0], steps[-1] = max(steps[0], own), min(steps[-1], own)
        starts = np.concatenate([[own], steps])
        return cls(replace(widest, lowest=starts.min()), starts, highest, 1 / site.first_rate)

    @property
    def lowest(self) -> float:
        return float(self.starts[ANSWER])


def settling_return_period(
    context: Context, subject: str, verdicts: Sequence[object], first_return_period: float | None
) -> float | None:
    """It warns if the verdicts, one per step, do not all agree. `subject` names the verdict."""
    turn = next((at for at, one in enumerate(verdicts) if one != verdicts[0]), None)
    if turn is None or first_return_period is None:
        return None
    wanted = min(STEP_PERIODS[turn - 1], first_return_period) / _MARGIN
    period = next((period for period in STEP_PERIODS if period <= wanted), 1)
    said = _(
        "{subject} depends on events that are more frequent than the hazard's data, which start at "
        "a return period of {first:,.4g} years. A hazard point at a return period of {period} "
        "years would probably settle it.",
        subject=subject,
        first=first_return_period,
        period=period,
    )
    context.warn(coded(UNSETTLED, said))
    return period
