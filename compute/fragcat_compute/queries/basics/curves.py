"""Records as numerical curves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.measures import Intensity, Measure
from fragcat_catalog.records import DemandModel, Fragility, Vulnerability
from fragcat_catalog.records.consequence import ExponentialLoss, LinearLoss
from fragcat_catalog.records.curves import Tabulated, ValidRange, clamping_range
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.indexing import VULNERABILITY_STATE
from fragcat_catalog.text import _, coded, joined, term, terms
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.demand import exponential_loss, fragility_for_demand, linear_loss
from fragcat_compute.damage.states import UNCLAMPED, CurveSet
from fragcat_compute.forms import Form
from fragcat_compute.forms.linear_table import LinearTable
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.forms.normal import Normal
from fragcat_compute.forms.probit_table import ProbitTable
from fragcat_compute.forms.weibull import Weibull
from fragcat_compute.queries.basics.plausibility import warn_if_impossible
from fragcat_compute.queries.context import Context, require_complete

AnyCurve = Fragility | Vulnerability | DemandModel
CURVE_KINDS = ("fragility", "vulnerability", "demand model")


def _table(curve: Tabulated) -> Form:
    form = LinearTable if curve.interpolation == "linear" else ProbitTable
    return form(np.array(curve.intensities), np.array(curve.values))


FORMS: dict[str, Callable[[Any], Form]] = {
    "lognormal": lambda curve: Lognormal(curve.median, curve.beta),
    "lognormal-log-mean": lambda curve: Lognormal(curve.median, curve.beta),
    "normal": lambda curve: Normal(curve.mean, curve.std),
    "weibull": lambda curve: Weibull(curve.scale, curve.shape),
    "tabulated": _table,
}


@dataclass(frozen=True)
class NamedCurves:
    """A record's curves, ready to evaluate in the record's unit."""

    id: str
    names: list[str]
    curves: CurveSet
    measure: Measure
    valid_range: ValidRange | None
    is_mean_damage: bool = False

    @property
    def valid_bounds(self) -> tuple[float, float]:
        return _bounds(self.valid_range)

    @property
    def range_note(self) -> str:
        return _(
            "the valid range of {id} ({range} {unit})",
            id=term("site", self.id),
            range=str(self.valid_range),
            unit=self.measure.unit,
        )

    def warn_outside_range(self, context: Context, intensities: Floats) -> None:
        warn_if_impossible(context, self.measure, intensities)
        lower, upper = self.valid_bounds
        outside = intensities[(intensities < lower) | (intensities > upper)]
        if outside.size and self.valid_range:
            value = f"{outside[0]:.4g} {self.measure.unit}"
            if outside.size > 1:
                value = _("{value} (and {count} more)", value=value, count=outside.size - 1)
            values = {"value": value, "range": self.range_note}
            text = (
                _("{value} is outside {range}, so its nearer end is used.", **values)
                if self.valid_range.clamp
                else _("{value} is outside {range}, so it is extrapolated.", **values)
            )
            context.warn(coded("outside-valid-range", text))


def curves_of(record_id: str, record: Fragility | Vulnerability) -> NamedCurves:
    require_complete(record_id or _("The record"), record)
    limit = record.no_damage_limit
    if isinstance(record, Vulnerability):
        names, forms = [VULNERABILITY_STATE], [FORMS[record.curve.form](record.curve)]
    else:
        names = [state.name for state in record.limit_states]
        forms = [FORMS[state.curve.form](state.curve) for state in record.limit_states]
        forms = [f.ramped_from(limit or 0.0) if isinstance(f, LinearTable) else f for f in forms]
    if limit is None:
        limit = -math.inf
    elif all(isinstance(form, LinearTable) for form in forms):
        limit = math.nextafter(limit, -math.inf)  # A table keeps its value at the limit itself.
    return NamedCurves(
        record_id,
        terms("state", names),
        CurveSet(tuple(forms), limit, _bounds(record.held_range)),
        record.measure,
        record.valid_range,
        is_mean_damage=isinstance(record, Vulnerability),
    )


def demand_curves(record_id: str, model: DemandModel, demands: Sequence[float]) -> NamedCurves:
    """The fragility that a demand model implies for limits given in rising order."""
    forms = tuple(fragility_for_demand(d, model.a, model.b, model.beta) for d in demands)
    unit = "" if model.demand.unit == "ratio" else f" {model.demand.unit}"
    names = [joined(" > ", [str(model.demand), f"{demand:g}{unit}"]) for demand in demands]
    curves = CurveSet(forms, clamp=_bounds(clamping_range(model.valid_range)))
    return NamedCurves(record_id, names, curves, model.measure, model.valid_range)


def named_curves(
    context: Context, revision: Revision[AnyCurve], demands: Sequence[str | float] = ()
) -> NamedCurves:
    """Any curve record's curves. A demand model has one per demand, in rising order."""
    record = revision.content
    if not isinstance(record, DemandModel):
        if demands:
            raise InputError(
                _("{id} is not a demand model, so it takes no demand.", id=revision.id), "demand"
            )
        return curves_of(revision.id, record)
    if not demands:
        raise InputError(
            _(
                "{id} is a demand model. Give at least one demand in {--demand}: a limit on "
                "{demand}, in {unit}.",
                id=revision.id,
                demand=record.demand,
                unit=record.demand.unit,
            ),
            "demand",
        )
    return demand_curves(revision.id, record, sorted(demand_values(context, record, demands)))


def demand_values(
    context: Context, model: DemandModel, demands: Sequence[str | float]
) -> list[float]:
    values = [read_intensity(context, typed, model.demand, "demand") for typed in demands]
    if min(values) <= 0:
        raise InputError(_("A demand must be above zero."), "demand")
    return values


def read_intensity(context: Context, typed: str | float, measure: Measure, field: str) -> float:
    """A typed intensity in the measure's unit. The answer says so when it had no unit."""
    with blaming(field):
        intensity = Intensity.parse(typed)
        value = intensity.value_in(measure)
    if intensity.unit is None:
        warn_no_unit(context, measure)
    return value


def warn_no_unit(context: Context, measure: Measure) -> None:
    context.warn(
        _(
            "A number with no unit was read as {measure} in the record's unit, {unit}.",
            measure=measure,
            unit=measure.unit,
        )
    )


def _bounds(valid: ValidRange | None) -> tuple[float, float]:
    if valid is None:
        return UNCLAMPED
    return (
        -math.inf if valid.lower is None else valid.lower,
        math.inf if valid.upper is None else valid.upper,
    )


def loss_of(
    model: LinearLoss | ExponentialLoss, demand: Floats, cap: float | None = None
) -> Floats:
    cap = cap or model.demand_cap or math.inf
    if isinstance(model, LinearLoss):
        return linear_loss(demand, model.slope, cap)
    return exponential_loss(demand, model.coefficient, model.exponent, cap)
