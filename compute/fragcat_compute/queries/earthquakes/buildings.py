"""A building's capacity curve and its structural fragility, found from either one."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import BuildingClass, Capacity, Fragility
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, term
from fragcat_catalog.units import parse_quantity, parse_unit
from fragcat_compute.earthquakes.capacity_spectrum import CapacityCurves, Damping
from fragcat_compute.earthquakes.hazus_method import DEFAULT_ELASTIC_DAMPING_PCT
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.inputs import as_quantity

METRE, G = parse_unit("m"), parse_unit("g")


def _percent_or_class(typed: Any) -> float | str:
    text = as_quantity(typed)
    if str(text).lower() == "class":
        return "class"
    value, unit = parse_quantity(text)
    if not 0.5 <= value <= 50 or (unit and unit.symbol != "%"):
        raise InputError(
            _("{typed} is not a damping. Give 0.5 to 50 per cent, or 'class'.", typed=quoted(typed))
        )
    return value


ElasticDamping = Annotated[
    float | Literal["class"], BeforeValidator(_percent_or_class, json_schema_input_type=str | float)
]


class DampingInput(Frozen):
    behaviour: Annotated[
        Literal["A", "B", "C"],
        Asked(
            _("Behaviour type"),
            choices={"A": _("A: full loops"), "B": _("B: average"), "C": _("C: pinched loops")},
        ),
    ] = "B"
    """The structural behaviour type of ATC-40. Type A has full hysteresis loops, and type C has
    pinched ones."""
    duration: Annotated[
        Literal["short", "moderate", "long"] | None,
        Asked(
            _("Length of the shaking"),
            _("It picks the record's κ. The Hazus method takes moderate."),
            blank=_("the method's own"),
            choices={one: term("duration", one) for one in ("short", "moderate", "long")},
        ),
    ] = None
    """How long the shaking lasts, which chooses the record's degradation factor (kappa). The Hazus
    method takes moderate if none is given. With a duration, ATC-40 uses the record's elastic
    damping too, but it still differs from the Hazus method."""
    elastic_damping: Annotated[
        ElasticDamping | None,
        Asked(_("Elastic damping (%)"), _("A number, or the word class for the record's own")),
    ] = None
    """The damping before yield, in per cent, or 'class' for the record's own. The default is 5."""


def capacity_curves(records: Sequence[Capacity]) -> CapacityCurves:
    rows = []
    for record in records:
        to_m = parse_unit(record.displacement_unit).factor_to(METRE)
        to_g = parse_unit(record.acceleration_unit).factor_to(G)
        points = (record.yield_point, record.ultimate_point)
        rows.append(
            [value for p in points for value in (p.displacement * to_m, p.acceleration * to_g)]
        )
    return CapacityCurves(*np.array(rows).T)


def elastic_damping_pct(request: DampingInput, capacity: Revision[Capacity]) -> float:
    if request.elastic_damping != "class":
        return request.elastic_damping or DEFAULT_ELASTIC_DAMPING_PCT
    if not capacity.content.elastic_damping_pct:
        raise InputError(
            _("{id} has no elastic damping. Set {--elastic-damping} to a number.", id=capacity.id),
            "elastic_damping",
        )
    return capacity.content.elastic_damping_pct


def damping_of(request: DampingInput, revisions: Sequence[Revision[Capacity]]) -> Damping:
    """For ATC-40."""
    kappas = None
    if request.duration:
        for revision in revisions:
            if revision.content.kappa is None or not revision.content.elastic_damping_pct:
                raise InputError(
                    _(
                        "{id} has no kappa and elastic damping. Leave {--duration} out.",
                        id=revision.id,
                    ),
                    "duration",
                )
        kappas = np.array([getattr(one.content.kappa, request.duration) for one in revisions])
        request = request.model_copy(update={"elastic_damping": request.elastic_damping or "class"})
    elastic = [elastic_damping_pct(request, revision) for revision in revisions]
    return Damping(request.behaviour, kappas, np.array(elastic))


def capacity_and_fragility(
    context: Context, reference: str, field: str, fragility: str | None = None
) -> tuple[Revision[Capacity], Revision[Fragility] | None]:
    """From a capacity or a fragility record, through a class that links to both."""
    given: Revision[Any] = context.use(reference, Capacity | Fragility, field)
    curve: Revision[Any] | None
    if isinstance(given.content, Capacity):
        partner = fragility or _partner(context, given, STRUCTURAL)
        curve = context.use(partner, Fragility, "fragility") if partner else None
        capacity = given
    else:
        partner = _partner(context, given, "capacity")
        if partner is None:
            raise InputError(
                _("No class links {id} to a capacity curve. Give a capacity record.", id=given.id),
                field,
            )
        capacity, curve = context.use(partner, Capacity, field), given
    if curve and curve.content.measure.name != "SD":
        raise InputError(
            coded(
                "measure-mismatch",
                _(
                    "{id} is on {measure}, but a response is a displacement: use a curve on SD.",
                    id=curve.id,
                    measure=curve.content.measure,
                ),
            ),
            field,
        )
    return capacity, curve


def _partner(context: Context, given: Revision[Any], role: str) -> str | None:
    classes = context.pinned(BuildingClass) or context.reader.linking_to(given.id)
    found: dict[str, tuple[str, str]] = {}
    for building in classes:
        links = getattr(building.content, "served_by", ())
        levels = {
            link.code_level
            for link in links
            if id_key(Reference.parse(link.record).id) == id_key(given.id)
        }
        for link in links:
            with blaming("id"):
                is_wanted = (
                    link.role == role
                    and link.code_level in levels
                    and _is_on_sd(context, link.record)
                )
            if is_wanted:
                found.setdefault(id_key(link.record), (link.record, building.pinned))
    if len(found) > 1:
        records = [record for record, __ in found.values()]
        raise InputError(
            _(
                "{id} goes with {records}. Give a capacity record, and name the curve in "
                "{--fragility}.",
                id=given.id,
                records=listed(records),
            ),
            "fragility",
        )
    for record, building_class in found.values():
        context.use(building_class, BuildingClass, "id")
        return record
    return None


def _is_on_sd(context: Context, reference: str) -> bool:
    record = context.consider(reference).content
    return isinstance(record, Capacity) or (
        isinstance(record, Fragility) and record.measure.name == "SD"
    )
