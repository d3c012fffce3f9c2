"""Damage and loss from one debris flow (Choi, Ham & Lee 2020)."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.records.names import record_name
from fragcat_catalog.text import _, input_name, joined
from fragcat_compute.damage.states import mean_consequence
from fragcat_compute.debris import debris_flow
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.damage import DamageAnswer, damage_at, damage_of
from fragcat_compute.queries.basics.mixture import blended_damage
from fragcat_compute.queries.classes.class_choice import ClassChoice, choose_class
from fragcat_compute.queries.classes.curve_choice import choose_curves, need_of_measure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.debris.debris_building import (
    IMPACT_FORCE,
    DebrisBuilding,
    displacement_curve,
    mechanics_of,
)
from fragcat_compute.queries.debris.evidence import (
    ClassCurve,
    ObservedDamage,
    class_curve,
    warn_if_observed_otherwise,
    warn_if_unlike_class,
)
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.earthquakes.buildings import METRE
from fragcat_compute.queries.inputs import Amount, SquareMetres, in_unit

# The range that Choi, Ham & Lee give, after Wang et al. (2018).
USUAL_DENSITIES = (1500, 2100)


class DebrisFlowInput(DebrisBuilding):
    force: Annotated[
        Annotated[float, Field(ge=0, le=1e6), in_unit("MN")] | None,
        Asked(_("Force"), dimension="force"),
    ] = None
    """The impact force, in MN. You can give the flow's depth and velocity and the exposed area
    instead."""
    depth: Annotated[
        Annotated[float, Field(ge=0, le=200), in_unit("m")] | None, Asked(_("Flow depth (m)"))
    ] = None
    """The depth of the flow, in m."""
    velocity: Annotated[
        Annotated[float, Field(ge=0, le=200), in_unit("m/s")] | None, Asked(_("Velocity (m/s)"))
    ] = None
    """The velocity of the flow, in m/s."""
    area: Annotated[SquareMetres | None, Asked(_("Exposed area (m²)"))] = None
    """The area of the wall that the flow strikes, in m2."""
    density: Annotated[
        float, Field(ge=100, le=10_000), NOT_BOOLEAN, Asked(_("Density (kg/m³)"))
    ] = 1800
    """The density of the flow, in kg/m3."""
    value: Annotated[Amount | None, Asked(_("Replacement value"))] = None
    """The building's replacement value."""

    @model_validator(mode="after")
    def _one_load(self) -> Self:
        missing = [name for name in ("depth", "velocity", "area") if getattr(self, name) is None]
        if len(missing) != (0 if self.force is None else 3):
            field = missing[0] if self.force is None else "force"
            raise InputError(
                _("Give {--force}, or all of {--depth}, {--velocity} and {--area}."), field
            )
        return self


class DebrisFlowResult(DamageAnswer, QueryResult):
    building: Message
    method: Message
    curve: str
    force_mn: float
    """The static and the dynamic force together."""
    static_force_mn: float | None = None
    dynamic_force_mn: float | None = None
    period_s: float | None = None
    stiffness_mn_m: float | None = None
    displacement_mm: float | None = None
    loss: float | None = None
    class_curve: str | None = None
    class_curve_damage_ratio: float | None = None
    """With a floor area: what the class's own curve gives at the same force."""
    observations: list[ObservedDamage] | None = None
    """The damage that was observed in buildings of the class."""
    damage_at_observations: list[float] | None = None
    """With a floor area: this building's mean damage ratio at each observed force."""


def _answer(context: Context, request: DebrisFlowInput) -> DebrisFlowResult:
    choice = choose_class(context, request)
    static, dynamic, found = 0.0, 1e6 * (request.force or 0), {}
    if request.depth is not None and request.velocity is not None and request.area:
        static, dynamic = debris_flow.flow_forces(
            request.depth, request.velocity, request.area, request.density
        )
        found = {"static_force_mn": static / 1e6, "dynamic_force_mn": dynamic / 1e6}
        low, high = USUAL_DENSITIES
        if not low <= request.density <= high:
            context.warn(
                _(
                    "The density is outside the usual range of debris flow ({low} to {high} "
                    "kg/m3).",
                    low=low,
                    high=high,
                )
            )
    force_mn = (static + dynamic) / 1e6
    known = class_curve(context, choice)
    if request.floor_area is None:
        found |= _by_class_curve(context, request, choice, force_mn)
    else:
        found |= _by_displacement(context, request, choice, static, dynamic, known)
    mean = found.get("mean_damage_ratio")
    loss = None if request.value is None or mean is None else request.value * mean
    return DebrisFlowResult(
        building=record_name(choice.revision.content),
        force_mn=force_mn,
        loss=loss,
        class_curve=known.revision.pinned if known else None,
        observations=(known.observations or None) if known else None,
        **found,
    )


def _by_class_curve(
    context: Context, request: DebrisFlowInput, choice: ClassChoice, force_mn: float
) -> dict[str, Any]:
    for name in ("floor_mass", "period_coefficient", "response_modification"):
        if getattr(request, name) is not None:
            raise InputError(
                _("{input} is only used with {--floor-area}.", input=input_name(name)),
                "floor_area",
            )
    curves, __ = choose_curves(
        context, choice, STRUCTURAL, need_of_measure(IMPACT_FORCE, "floor_area")
    )
    answers = [
        damage_at(context, curve, f"{force_mn} MN", request.consequence) for curve, __ in curves
    ]
    method = _(
        "The class's curve by impact force. Give a floor area and storeys to use the building's "
        "own stiffness."
    )
    return dict(blended_damage(answers, [weight for _curve, weight in curves])) | {
        "method": method,
        "curve": curves[0][0].pinned,
    }


def _by_displacement(
    context: Context,
    request: DebrisFlowInput,
    choice: ClassChoice,
    static: float,
    dynamic: float,
    known: ClassCurve | None,
) -> dict[str, Any]:
    building = mechanics_of(request, choice)
    curve, ratios, covers = displacement_curve(context, request, choice)
    metres = debris_flow.displacement(
        static, dynamic, building.stiffness, building.response_modification
    )
    model = curves_of(curve.id, curve.content)
    damage = damage_of(
        context,
        curve.content,
        model,
        metres * METRE.factor_to(model.measure.scale),
        (ratios, covers),
    )
    method = _("The displacement of a building of this size, on the class's displacement curves.")
    all_dynamic = _("A given force is taken as all dynamic.") if request.force is not None else ""
    beside: dict[str, Any] = {}
    if known:
        force_mn = (static + dynamic) / 1e6
        warn_if_unlike_class(context, known, force_mn, damage.mean_damage_ratio or 0)
        beside["class_curve_damage_ratio"] = known.damage(np.array([force_mn]))[0]
        if seen := known.observations:
            # An observed force is taken to have this flow's share of static force.
            share = static / (static + dynamic) if static else 0.0
            per_mn = METRE.factor_to(model.measure.scale) * debris_flow.displacement(
                1e6 * share, 1e6 * (1 - share), building.stiffness, building.response_modification
            )
            at = per_mn * np.array([one.force for one in seen])
            predicted = mean_consequence(model.curves.exceedance(at), ratios)
            warn_if_observed_otherwise(context, seen, predicted)
            beside["damage_at_observations"] = predicted.tolist()
    return (
        dict(damage)
        | beside
        | {
            "method": joined(" ", [method, all_dynamic]),
            "curve": curve.pinned,
            "period_s": building.period,
            "stiffness_mn_m": building.stiffness / 1e6,
            "displacement_mm": 1000 * metres,
        }
    )


QUERY = Query(
    "Damage and loss from a debris flow",
    DebrisFlowInput,
    DebrisFlowResult,
    _answer,
    example={
        "class": "nema.URML",
        "depth": "1.5 m",
        "velocity": "5 m/s",
        "area": "12 m2",
        "storeys": 2,
        "floor_area": "100 m2",
    },
    arguments=("class",),
)
