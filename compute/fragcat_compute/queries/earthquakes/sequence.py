"""Damage from repeated earthquakes (Byun, Kim & Kim, accepted 2024)."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, Message, blaming, quoted
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import Fragility
from fragcat_catalog.records.fragility import NO_DAMAGE
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute import tables
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import state_probabilities, without_crossings
from fragcat_compute.earthquakes.degradation import combined_exceedance, further_exceedance
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of, read_intensity
from fragcat_compute.queries.basics.damage import DamageAnswer, IntensityUsed
from fragcat_compute.queries.basics.evaluation import evaluate
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, RecordMaker
from fragcat_compute.queries.earthquakes.buildings import (
    METRE,
    DampingInput,
    capacity_and_fragility,
    damping_of,
)
from fragcat_compute.queries.earthquakes.damaged_fragility import at_rest, damaged_fragility
from fragcat_compute.queries.earthquakes.shaking import Setting, Shaking, spectrum_of
from fragcat_compute.queries.earthquakes.successive_responses import (
    EventResponse,
    successive_responses,
)
from fragcat_compute.queries.inputs import TypedQuantity, or_text

MAX_EVENTS = 200


def _event_from_text(value: str) -> dict[str, Any]:
    pairs = [part.partition("=") for part in value.split(",")]
    if not all(found for __, found, __ in pairs):
        raise InputError(
            _(
                "{value} is not an event. Write it as in 'magnitude=6.5, distance=11 km' or "
                "'sa-short=0.5 g, sa-1s=0.2 g'.",
                value=quoted(value),
            )
        )
    return {name.strip().replace("-", "_"): typed for name, __, typed in pairs}


Event = Annotated[Shaking, or_text(Shaking, _event_from_text)]


class _Events(QueryInput):
    id: Annotated[RecordReference, Asked(_("Building"), kinds=("fragility", "capacity"))]
    """The id of a fragility record. With events or a preset, a capacity record works too."""
    at: Annotated[
        tuple[TypedQuantity, ...],
        Field(max_length=MAX_EVENTS),
        Asked(_("Intensities"), _("In order: 1.91 cm; 3.31 cm")),
    ] = ()
    """The intensity of each event, in order, if you already know them."""
    events: Annotated[tuple[Event, ...], Field(max_length=MAX_EVENTS), Asked(flag="event")] = ()
    """Each earthquake, in order, as in 'magnitude=6.5, distance=11 km' or 'sa-short=0.5 g,
    sa-1s=0.2 g'. Give these in place of intensities."""
    preset: Annotated[int, Field(ge=1, le=6), NOT_BOOLEAN] | None = None
    """The number of one of the six scenarios of Byun, Kim & Kim, in place of your own events."""
    carry_damage: Annotated[
        bool | None,
        Asked(
            _("Carry damage forward"),
            choices={"true": _("yes"), "false": _("no")},
            blank=_("as the scenario says, or yes"),
        ),
    ] = None
    """Whether each event weakens the building for the next. For events, the default is yes."""
    aftershock_rule: Annotated[
        Literal["conditional", "paper"] | None,
        Asked(
            _("Rule for later events"),
            choices={"conditional": _("Only the added damage counts"), "paper": _("The paper's")},
            blank=_("the paper's for a scenario, or else the added damage"),
        ),
    ] = None
    """How a later event counts. With conditional, an event of no intensity changes nothing. With
    paper, the residual displacement is a new demand each time. Only a preset defaults to paper."""
    fragility: Annotated[
        RecordReference | None,
        Asked(_("Fragility"), kinds=("fragility",), blank=_("the class's own")),
    ] = None
    """The fragility record to use with a capacity record, if no class links the two."""


class SequenceInput(Setting, DampingInput, _Events):
    @model_validator(mode="after")
    def _one_list_of_events(self) -> Self:
        if [bool(self.at), bool(self.events), self.preset is not None].count(True) != 1:
            raise InputError(_("Give one of: the intensities, the events, or a preset."), "at")
        if self.at and self.carry_damage:
            raise InputError(
                _("Given intensities cannot carry damage forward. Give events instead."),
                "carry_damage",
            )
        return self

    @property
    def by_paper(self) -> bool:
        return self.aftershock_rule == "paper" if self.aftershock_rule else self.preset is not None


class SequenceStep(DamageAnswer):
    """One event. Its probabilities are those after it, with the earlier events included."""

    shaking: Message | None = None
    response: EventResponse | None = None


class SequenceResult(DamageAnswer, RecordMaker):
    """The final damage. `record` is the fragility of the damaged building."""

    carry_damage: bool
    aftershock_rule: str
    steps: list[SequenceStep]


def events_of(request: SequenceInput) -> tuple[list[Shaking], Setting, bool]:
    if request.preset is None:
        return list(request.events), request, request.carry_damage is not False
    row = tables.rows("sequence_scenarios")[request.preset - 1]
    events = [
        Shaking(magnitude=float(m), distance=float(row["distance_km"]))
        for m in row["magnitudes"].split()
    ]
    geometry = {
        name: float(row[f"{name}_km"])
        for name in ("rx", "ztor")
        if name not in request.model_fields_set
    }
    carry = row["carry_damage"] == "yes" if request.carry_damage is None else request.carry_damage
    return events, request.model_copy(update=geometry), carry


def _by_capacity_spectrum(
    context: Context, request: SequenceInput
) -> tuple[Revision[Fragility], list[dict[str, Any]], list[float | None], float, bool]:
    capacity, fragility = capacity_and_fragility(context, request.id, "id", request.fragility)
    if fragility is None:
        raise InputError(
            _(
                "No class links {id} to a fragility curve. Name one in {--fragility}.",
                id=capacity.id,
            ),
            "fragility",
        )
    events, setting, carry = events_of(request)
    spectra = []
    for number, event in enumerate(events, start=1):
        with blaming("events", _("Event {number}: ", number=number)):
            spectra.append(spectrum_of(context, event, setting))
    model = curves_of(fragility.id, fragility.content)
    found, residual_m = successive_responses(
        context,
        capacity,
        model,
        [s for s, __ in spectra],
        damping_of(request, [capacity]),
        carry=carry,
        by_paper=request.by_paper,
    )
    if any(response.sd_at_least_cm is not None for response in found):
        context.warn(_("With no performance point, the damage is a lower bound."))
    centimetres = [r.sd_at_least_cm if r.sd_cm is None else r.sd_cm for r in found]
    details = [
        {"shaking": text, "response": r} for (__, text), r in zip(spectra, found, strict=True)
    ]
    intensities = [None if cm is None else cm * _from_cm(model) for cm in centimetres]
    return fragility, details, intensities, residual_m * METRE.factor_to(model.measure.scale), carry


def _from_cm(model: NamedCurves) -> float:
    return parse_unit("cm").factor_to(model.measure.scale)


def _own_exceedance(
    context: Context, model: NamedCurves, x: float | None, response: EventResponse | None
) -> Floats:
    """That of one event. `x` is None for a building that is already lost."""
    if x is not None:
        return np.asarray(evaluate(context, model, np.array([x])).exceedance)
    every_state = np.ones((len(model.names), 1))
    if response is None or response.own_sd_cm is None:
        return every_state
    damaged = model.curves.exceedance(np.array([response.own_sd_cm * _from_cm(model)]))
    return np.asarray(every_state * further_exceedance(damaged, at_rest(model, 0))[0])


def _answer(context: Context, request: SequenceInput) -> SequenceResult:
    intensities: list[float | None]
    if request.at:
        fragility = context.use(request.id, Fragility, "id")
        intensities = []
        for number, typed in enumerate(request.at, start=1):
            with blaming("at", _("Event {number}: ", number=number)):
                intensities.append(read_intensity(context, typed, fragility.content.measure, "at"))
        details: list[dict[str, Any]] = [{} for __ in intensities]
        residual, carry = 0.0, False
    else:
        fragility, details, intensities, residual, carry = _by_capacity_spectrum(context, request)

    model = curves_of(fragility.id, fragility.content)
    so_far = np.zeros((len(model.names), 1))
    steps: list[SequenceStep] = []
    for detail, x in zip(details, intensities, strict=True):
        own = _own_exceedance(context, model, x, detail.get("response"))
        if steps and x is not None and not request.by_paper:
            left = detail["response"].residual_cm * _from_cm(model) if detail else 0.0
            own = further_exceedance(own, at_rest(model, left))
        so_far = without_crossings(combined_exceedance(np.stack([so_far, own], axis=-1)))
        used = (
            None
            if x is None
            else IntensityUsed(measure=str(model.measure), value=x, unit=model.measure.unit)
        )
        probability = state_probabilities(so_far)[:, 0].tolist()
        steps.append(
            SequenceStep(
                **detail, intensity=used, probability=probability, exceedance=so_far[:, 0].tolist()
            )
        )
    if carry and request.by_paper and len(steps) > 1:
        context.warn(
            _(
                "The paper's rule counts the residual displacement again at every event, so it "
                "overstates what weak aftershocks add. Set {--aftershock-rule} to avoid that."
            )
        )
    return SequenceResult(
        states=[NO_DAMAGE, *model.names],
        probability=steps[-1].probability,
        exceedance=steps[-1].exceedance,
        carry_damage=carry,
        aftershock_rule="paper" if request.by_paper else "conditional",
        steps=steps,
        record=damaged_fragility(
            fragility,
            so_far,
            residual,
            context.derivation("sequence", request),
            by_paper=request.by_paper,
        ),
    )


QUERY = Query(
    "The damage after a sequence of earthquakes",
    SequenceInput,
    SequenceResult,
    _answer,
    example={"id": "hazus.C1L.low.sd", "preset": 4, "behaviour": "A"},
    arguments=("id",),
)
