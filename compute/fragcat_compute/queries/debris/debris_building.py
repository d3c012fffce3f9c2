"""A building that debris flow strikes: its stiffness, and its curves."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.fields import Positive
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.records import Fragility
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, input_name
from fragcat_compute.arrays import Floats
from fragcat_compute.debris import debris_flow
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.classes.class_choice import ClassChoice, ClassInput
from fragcat_compute.queries.classes.curve_choice import choose_curves, need_of_measure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.inputs import Amount, Metres, SquareMetres

IMPACT_FORCE = MeasureName("impact force")


class DebrisBuilding(ClassInput, QueryInput):
    floor_area: Annotated[
        SquareMetres | None, Asked(_("Area of one floor"), dimension="area", alias="storey_area")
    ] = None
    """The floor area of one storey, in m2. With the number of storeys, it gives the building's own
    stiffness."""
    storey_height: Annotated[Metres, Asked(_("Storey height (m)"))] = 3
    """The height of one storey, in m."""
    floor_mass: Annotated[Amount | None, Asked(_("Floor mass (kg/m²)"))] = None
    """The mass per floor area, in kg/m2. The default is the class's value."""
    period_coefficient: Annotated[
        Annotated[Positive, Field(ge=0.001, le=1)] | None, Asked(_("Period coefficient"))
    ] = None
    """The coefficient C_T in the period T = C_T * height^0.75. The default is the class's value."""
    response_modification: Annotated[
        Annotated[Positive, Field(le=100)] | None, Asked(_("Response modification R"))
    ] = None
    """The response modification factor R, which multiplies the dynamic force. The default is the
    class's value."""
    consequence: Annotated[
        RecordReference | None,
        Asked(_("Damage ratios"), kinds=("consequence",), blank=_("the curve's own, if any")),
    ] = None
    """A record of damage ratios by state. The default is the one that the displacement curve
    names."""


@dataclass(frozen=True)
class Mechanics:
    period: float
    stiffness: float
    """In N/m."""
    response_modification: float


def mechanics_of(request: DebrisBuilding, choice: ClassChoice) -> Mechanics:
    building = choice.revision.content
    values: dict[str, Any] = {
        "storeys": request.storeys,
        "floor_area": request.floor_area,
        "floor_mass": request.floor_mass or building.floor_mass_kg_m2,
        "period_coefficient": request.period_coefficient or building.period_coefficient,
        "response_modification": request.response_modification or building.response_modification,
    }
    if missing := [name for name, value in values.items() if value is None]:
        raise InputError(
            _(
                "The building's stiffness also needs: {missing}.",
                missing=listed([*map(input_name, missing)]),
            ),
            missing[0],
        )
    period = debris_flow.natural_period(
        values["storeys"] * request.storey_height, values["period_coefficient"]
    )
    mass = values["floor_mass"] * values["floor_area"] * values["storeys"]
    return Mechanics(
        period, debris_flow.lateral_stiffness(mass, period), values["response_modification"]
    )


def displacement_curve(
    context: Context, request: DebrisBuilding, choice: ClassChoice
) -> tuple[Revision[Fragility], Floats, str]:
    """The class's curve on displacement, its damage ratios, and whose they are."""
    curves, __ = choose_curves(
        context, choice, STRUCTURAL, need_of_measure(MeasureName("SD"), "class")
    )
    curve: Revision[Any] = curves[0][0]
    if len(curves) > 1 or not isinstance(curve.content, Fragility):
        raise InputError(
            _("{id} needs one fragility curve on SD for this.", id=choice.revision.id), "class"
        )
    ratios = damage_ratios(context, curve, request.consequence, hazard="debris flow")
    if ratios is None:
        raise InputError(
            _(
                "{id} has no damage ratios of its own. Set {--consequence} to a record such as "
                "debris-flow.damage-ratios.",
                id=curve.id,
            ),
            "consequence",
        )
    return curve, *ratios
