"""What the fits return."""

import math
import re
from typing import Any

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import Record
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.estimates import Estimate
from fragcat_compute.queries.declaration import RecordsMaker

_MOST_DRAWN = 1000


class Points(Frozen):
    intensity: list[float]
    value: list[float]


class Band(Points):
    """The fitted line, and the confidence interval at each intensity."""

    lower: list[float]
    upper: list[float]


class Line(Frozen):
    """A parameter's `_se` is its standard error. An end that the data do not bound is left out."""

    beta: float
    beta_se: float
    beta_lower: float
    beta_upper: float | None = None
    lowest_intensity: float
    """The data support the fit from here..."""
    highest_intensity: float
    """...to here."""
    test: str | None = None
    """The test of the fitted form, where the data allow one."""
    p_value: float | None = None
    largest_gap: float | None = None
    """Between the curve and the observed shares."""
    rmse: float | None = None
    r_squared: float | None = None
    band: Band
    observed: Points
    """The data as they are drawn: single outcomes are pooled, and large clouds thinned."""


class FittedCurve(Line):
    state: str
    median: float
    median_se: float
    median_lower: float
    median_upper: float | None = None


class FittedDemand(Line):
    a: float
    a_se: float
    a_lower: float
    a_upper: float | None = None
    b: float
    b_se: float
    b_lower: float
    b_upper: float
    censored: Points | None = None
    """The runs whose demand is only known to be larger."""


class GroupFit(Frozen):
    group: str | None = None
    """The building class or the retrofit level, if the data have them."""
    measure: str | None = None
    observations: int
    interval_method: str
    log_likelihood: float | None = None
    curves: list[FittedCurve] | None = None
    demand_model: FittedDemand | None = None
    record: Record | None = None
    """A record to keep, with its data, method and settings. Save it like any other content."""

    @property
    def lines(self) -> list[Any]:
        return [*(self.curves or []), *filter(None, [self.demand_model])]


class SkippedGroup(Frozen):
    group: str
    reason: Message


class FitResult(RecordsMaker):
    kind: str
    """fragility, vulnerability or demand model."""
    median: float | None = None
    """When there is one curve. `fits` has every curve, with its uncertainty."""
    a: float | None = None
    """When there is one demand model."""
    b: float | None = None
    beta: float | None = None
    measure: str | None = None
    unit: str | None = None
    demand_measure: str | None = None
    demand_unit: str | None = None
    confidence: float
    columns: dict[str, list[str]]
    """The headings that were read, by the input that chooses them."""
    fits: list[GroupFit]
    """One for each building class or retrofit level, or just one."""
    skipped: list[SkippedGroup]
    """The classes or levels whose data fix no curve."""
    no_record: Message | None = None
    """Why the fit cannot be saved, if it cannot."""

    def made(self) -> dict[str, Record]:
        if self.no_record:
            raise InputError(self.no_record, "save")
        made = {re.sub(r"[@\s]+", "-", f.group or ""): f.record for f in self.fits if f.record}
        if len(made) < len(self.fits):
            raise InputError(_("Two classes would get the same id. Rename one of them."), "save")
        return made


def estimate_fields(name: str, estimate: Estimate) -> dict[str, float | None]:
    return {
        name: estimate.value,
        f"{name}_se": estimate.standard_error,
        f"{name}_lower": estimate.lower,
        f"{name}_upper": estimate.upper if math.isfinite(estimate.upper) else None,
    }


def points_of(intensities: Floats, values: Floats) -> Points:
    step = -(-len(intensities) // _MOST_DRAWN) or 1
    return Points(intensity=_short(intensities[::step]), value=_short(values[::step]))


def band_of(intensities: Floats, values: Floats, ends: Floats) -> Band:
    lower, upper = map(_short, ends)
    return Band(intensity=_short(intensities), value=_short(values), lower=lower, upper=upper)


def _short(values: Floats) -> list[float]:
    return [rounded(value, 6) for value in values.tolist()]
