"""A building class's repair costs, contents damage and casualties."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.records import Capacity, Consequence, Fragility
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, input_name, joined, term
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.hazus_method import HazusBuilding
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.classes.class_choice import ClassChoice, linked
from fragcat_compute.queries.classes.curve_choice import WeightedCurves, class_curves
from fragcat_compute.queries.classes.loss_parts import (
    BUILDING,
    CASUALTIES,
    CONTENTS,
    Part,
    curve_parts,
    in_order,
    mixed,
    repair_costs,
    rows_by_state,
)
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import METRE, G, capacity_curves
from fragcat_compute.queries.inputs import Amount, Occupancy

DRIFT, ACCELERATION = "nonstructural-drift", "nonstructural-acceleration"
FALLING_CASUALTIES = "falling-casualty-rate"
_WRITTEN_OFF = _("A completely damaged structure takes the other parts with it.")


class LossInput(Frozen):
    occupancy: Annotated[
        Occupancy | None,
        Asked(_("Occupancy"), _("Adds repair costs and casualties"), blank=_("none")),
    ] = None
    """The building's use, such as RES1 or COM4. It chooses the repair costs, and adds losses and
    casualties to the result."""
    value: Annotated[Amount | None, Asked(_("Replacement value"))] = None
    """The building's replacement value, in any currency. Without it, losses are shares of the
    value."""
    contents_value: Annotated[Amount | None, Asked(_("Value of the contents"))] = None
    """The value of the building's contents, in the same currency."""
    occupants: Annotated[Amount | None, Asked(_("Occupants"))] = None
    """The mean number of people inside the building."""
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state, to use in place of an occupancy."""


def class_parts(
    context: Context,
    request: LossInput,
    choice: ClassChoice,
    curves: WeightedCurves,
    component: str,
    hazus: HazusBuilding | None = None,
) -> tuple[list[Part], list[str]]:
    """The parts, as functions of the first curve's intensity, and what they cover."""
    each, covers = [], []
    for curve, __ in curves:
        own, notes = parts_of_class_curve(
            context, request, choice, curve, component, alone=len(curves) == 1, hazus=hazus
        )
        each.append(own)
        covers += notes
    parts = mixed(curves, each)
    if len({frozenset(part.group for part in own) for own in each}) > 1:
        raise InputError(
            _("Only part of the mixture {id} has losses.", id=choice.revision.id), "occupancy"
        )
    groups = {part.group for part in parts}
    for field, group in [
        ("value", BUILDING),
        ("contents_value", CONTENTS),
        ("occupants", CASUALTIES),
    ]:
        if getattr(request, field) is not None and group not in groups:
            problem = _(
                "There is no {group} loss for {id}, so {input} cannot be used.",
                group=term("part", group),
                id=choice.revision.id,
                input=input_name(field),
            )
            remedy = "" if request.occupancy or group == CASUALTIES else _("Set {--occupancy}.")
            raise InputError(
                joined(" ", [problem, remedy]),
                field,
            )
    return parts, list(dict.fromkeys(covers))


def parts_of_class_curve(
    context: Context,
    request: LossInput,
    choice: ClassChoice,
    curve: Revision[Any],
    component: str,
    *,
    alone: bool,
    hazus: HazusBuilding | None = None,
) -> tuple[list[Part], list[str]]:
    model = curves_of(curve.id, curve.content)
    is_structure = component == STRUCTURAL and isinstance(curve.content, Fragility)
    own_curves = (
        _component_curves(context, choice, model.measure)
        if is_structure and alone and request.occupancy
        else None
    )
    if own_curves and request.occupancy and not request.consequence:
        parts, covers = _by_component(context, request.occupancy, choice, model, *own_curves, hazus)
    else:
        parts, note = curve_parts(context, curve, request.occupancy, request.consequence)
        covers = [note] if note else []
        if not parts and request.value:
            raise InputError(
                _("{id} has no damage ratios. Set {--occupancy} or {--consequence}.", id=curve.id),
                "occupancy",
            )
        if (
            component == DRIFT
            and request.occupancy
            and (ruin := _structure(context, choice, model))
        ):
            parts = [replace(part, written_off_by=ruin) for part in parts]
            covers.append(_WRITTEN_OFF)
        if is_structure and request.occupancy and (contents := _contents(context, choice, model)):
            parts.append(contents)
            covers.append(_("Contents: their damage follows the structure's state too."))
    if is_structure and (request.occupancy or request.occupants):
        casualties, notes = _casualties(context, choice, model)
        parts, covers = parts + casualties, covers + notes
    return parts, covers


def _structure(context: Context, choice: ClassChoice, part: NamedCurves) -> NamedCurves | None:
    """The class's one structural curve on the same measure and in the same unit as a part's."""
    fitting = [
        link.record
        for link, curve in class_curves(context, choice)
        if link.role == STRUCTURAL
        and isinstance(curve.content, Fragility)
        and curve.content.measure == part.measure
    ]
    if len(fitting) != 1 or context.follows("no-write-off"):
        return None
    found = context.use(fitting[0], Fragility, "class")
    return curves_of(found.id, found.content)


def _component_curves(
    context: Context, choice: ClassChoice, measure: Measure
) -> tuple[NamedCurves, NamedCurves, Revision[Capacity]] | None:
    """The non-structural curves and the capacity, if SD is known and the class has them."""
    roles = {link.role: curve.content for link, curve in class_curves(context, choice)}
    wanted = {DRIFT: measure.named, ACCELERATION: MeasureName("PFA")}
    has_curves = all(
        isinstance(roles.get(role), Fragility) and roles[role].measure.named == on
        for role, on in wanted.items()
    )
    capacity = (
        linked(context, choice, "capacity", Capacity)
        if measure.name == "SD" and has_curves
        else None
    )
    if capacity is None:
        return None
    drift, acceleration = (linked(context, choice, role, Fragility) for role in wanted)
    if drift is None or acceleration is None:
        return None
    return (
        curves_of(drift.id, drift.content),
        curves_of(acceleration.id, acceleration.content),
        capacity,
    )


def _by_component(
    context: Context,
    occupancy: str,
    choice: ClassChoice,
    structure: NamedCurves,
    drift: NamedCurves,
    acceleration: NamedCurves,
    capacity: Revision[Capacity],
    hazus: HazusBuilding | None,
) -> tuple[list[Part], list[str]]:
    """The Hazus method has its own capacity curve."""
    costs = repair_costs(context, occupancy, choice.revision.content.asset.scheme)
    rows = rows_by_state(costs, [*structure.names, *drift.names, *acceleration.names], "occupancy")
    if set(rows) != {STRUCTURAL, DRIFT, ACCELERATION}:
        raise InputError(
            _(
                "{id} needs the rows {rows}.",
                id=costs.id,
                rows=listed([STRUCTURAL, DRIFT, ACCELERATION]),
            ),
            "occupancy",
        )
    curve, unit = capacity_curves([capacity.content]), structure.measure.scale
    to_m, to_drift = unit.factor_to(METRE), unit.factor_to(drift.measure.scale)

    def floor_acceleration(sd: Floats) -> Floats:
        return (hazus or curve).acceleration(sd * to_m) * G.factor_to(acceleration.measure.scale)

    ruin = structure if hazus or not context.follows("no-write-off") else None
    shaken = [
        Part(BUILDING, ACCELERATION, acceleration, in_order(rows[ACCELERATION], acceleration)),
        *filter(None, [_contents(context, choice, acceleration)]),
    ]
    corners = np.r_[curve.yield_sd, curve.ultimate_sd] / to_m
    parts = [
        Part(BUILDING, STRUCTURAL, structure, in_order(rows[STRUCTURAL], structure)),
        Part(
            BUILDING,
            DRIFT,
            drift,
            in_order(rows[DRIFT], drift),
            response=lambda sd: sd * to_drift,
            corners=drift.curves.knots() / to_drift,
            written_off_by=ruin,
        ),
        *(
            replace(part, response=floor_acceleration, corners=corners, written_off_by=ruin)
            for part in shaken
        ),
    ]
    return parts, [
        _(
            "Repair cost: the structure and both kinds of non-structural part, each by its "
            "own curves, with the ratios of {id}.",
            id=costs.id,
        ),
        _(
            "Acceleration-sensitive parts and contents feel the capacity curve's acceleration "
            "at that displacement. Those at ground level feel PGA instead, which can be "
            "higher and is left out."
        ),
        *([_WRITTEN_OFF] if ruin else []),
    ]


def _contents(context: Context, choice: ClassChoice, model: NamedCurves) -> Part | None:
    record = linked(context, choice, "contents", Consequence)
    if record is None:
        return None
    row = next(iter(rows_by_state(record, model.names, "class").values()))
    return Part(CONTENTS, CONTENTS, model, in_order(row, model))


def _casualties(
    context: Context, choice: ClassChoice, model: NamedCurves
) -> tuple[list[Part], list[str]]:
    record = linked(context, choice, "casualties", Consequence)
    if record is None:
        return [], []
    notes = [coded(CASUALTIES, _("Casualties: indoors, from structural damage and collapse."))]
    collapse, parts = choice.revision.content.collapse_given_complete, []
    for name, row in rows_by_state(record, model.names, "class").items():
        rates = in_order(row, model)
        if "collapse" in row and model.names[-1].casefold() != "collapse":
            if collapse is None:
                raise InputError(
                    _(
                        "{id} needs the share of complete damage that is collapse.",
                        id=choice.revision.id,
                    ),
                    "class",
                )
            rates[-1] += collapse * (row["collapse"] - rates[-1])
        parts.append(Part(CASUALTIES, name, model, rates))
        for at in np.flatnonzero(np.diff(rates) < 0)[:1]:
            said = _(
                "In {id}, the rate of {name} falls from {high:.3g} % at {milder} damage to "
                "{low:.3g} % at {worse} damage. It is used as it stands, so that figure is "
                "doubtful.",
                id=record.id,
                name=term("part", name),
                high=100 * rates[at],
                milder=model.names[at],
                low=100 * rates[at + 1],
                worse=model.names[at + 1],
            )
            notes.append(coded(FALLING_CASUALTIES, said))
    return parts, notes
