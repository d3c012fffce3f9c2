"""Damage at one intensity."""

from typing import Annotated

import numpy as np

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import Fragility
from fragcat_catalog.records.purpose import loss_type_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import STRUCTURE
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import (
    CURVE_KINDS,
    AnyCurve,
    NamedCurves,
    named_curves,
    read_intensity,
)
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.basics.evaluation import Damage, evaluate
from fragcat_compute.queries.classes.loss_parts import curve_parts
from fragcat_compute.queries.classes.loss_spread import LossSpread, spread_at
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.earlier_rules import EarlierRules
from fragcat_compute.queries.inputs import Demands, TypedQuantity


class CurveInput(EarlierRules, QueryInput):
    id: Annotated[RecordReference, Asked(_("Curve"), kinds=CURVE_KINDS)]
    """The id of a fragility, vulnerability or demand model record."""
    demand: Annotated[
        Demands, Asked(_("Demand limits"), _("For a demand model only, with semicolons: 1 %; 2 %"))
    ] = ()
    """For a demand model, the limits whose exceedance you want, such as a drift of '2 %'."""


class DamageInput(CurveInput):
    at: Annotated[TypedQuantity, Asked(_("Intensity"), dimension="")]
    """The intensity, such as '0.3 g' or 'PGA=0.3 g'."""
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, which gives a fragility record a mean damage ratio."""


class IntensityUsed(Frozen):
    measure: str
    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.measure} = {self.value:.5g} {self.unit}"


class DamageAnswer(Frozen):
    intensity: IntensityUsed | None = None
    """The intensity as it was read, in the record's unit."""
    states: list[str] | None = None
    """From `none` up."""
    probability: list[float] | None = None
    """Of being in each state."""
    exceedance: list[float] | None = None
    """Of reaching or exceeding each limit state."""
    split_states: dict[str, list[float]] | None = None
    """For each state that weights split, the probability of each part."""
    mean_damage_ratio: float | None = None
    mean_damage_covers: Message | None = None
    """Whose damage ratios gave a fragility record's mean."""
    loss_type: str | None = None
    """What the mean is a share of, such as the contents, if it is not the structure's value."""


class DamageResult(DamageAnswer, QueryResult):
    loss_spread: LossSpread | None = None
    """About the mean damage ratio. A vulnerability curve that states no spread has none."""


def damage_at(
    context: Context,
    revision: Revision[AnyCurve],
    at: str | float,
    consequence: str | None = None,
    demands: tuple[str | float, ...] = (),
) -> DamageAnswer:
    model = named_curves(context, revision, demands)
    value = read_intensity(context, at, model.measure, "at")
    ratios = damage_ratios(context, revision, consequence)
    return damage_of(context, revision.content, model, value, ratios)


def damage_of(
    context: Context,
    record: AnyCurve,
    model: NamedCurves,
    value: float,
    named_ratios: tuple[Floats, str] | None,
) -> DamageAnswer:
    """At an intensity in the record's unit."""
    ratios, covers = named_ratios or (None, None)
    damage = evaluate(context, model, np.array([value]), ratios)
    mean = damage.mean_damage_ratio
    return DamageAnswer(
        intensity=IntensityUsed(measure=str(model.measure), value=value, unit=model.measure.unit),
        states=damage.states,
        probability=None if damage.probability is None else damage.probability[:, 0].tolist(),
        exceedance=None if damage.exceedance is None else damage.exceedance[:, 0].tolist(),
        split_states=_split_states(record, damage),
        mean_damage_ratio=None if mean is None else mean[0],
        mean_damage_covers=covers,
        loss_type=other_loss_type(record),
    )


def other_loss_type(record: AnyCurve) -> str | None:
    return None if (found := loss_type_of(record)) == STRUCTURE else found


def _split_states(record: AnyCurve, damage: Damage) -> dict[str, list[float]] | None:
    if not isinstance(record, Fragility) or damage.probability is None:
        return None
    parts = {
        state.name: [weight * probability for weight in state.weights]
        for state, probability in zip(record.limit_states, damage.probability[1:, 0], strict=True)
        if state.weights
    }
    return parts or None


def _answer(context: Context, request: DamageInput) -> DamageResult:
    revision = context.use(request.id, AnyCurve, "id")
    damage = damage_at(context, revision, request.at, request.consequence, request.demand)
    if damage.mean_damage_ratio is None or damage.intensity is None:
        return DamageResult(**dict(damage))
    parts, __ = curve_parts(context, revision, None, request.consequence)
    return DamageResult(**dict(damage), loss_spread=spread_at(parts, damage.intensity.value))


QUERY = Query(
    "Damage-state probabilities, or the mean damage ratio, at an intensity",
    DamageInput,
    DamageResult,
    _answer,
    example={"id": "hazus.C1L.high.sd", "at": "1.91 cm"},
    arguments=("id",),
)
