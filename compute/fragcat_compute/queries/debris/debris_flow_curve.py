"""Deriving a debris-flow vulnerability curve for a class and a geometry."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Fraction
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.records.names import record_name
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _
from fragcat_compute.damage.states import mean_consequence
from fragcat_compute.debris import debris_flow
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.classes.class_choice import ClassChoice, choose_class
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.debris.debris_building import (
    DebrisBuilding,
    displacement_curve,
    mechanics_of,
)
from fragcat_compute.queries.debris.evidence import (
    ObservedDamage,
    class_curve,
    warn_if_observed_otherwise,
    warn_if_unlike_class,
)
from fragcat_compute.queries.declaration import Query, RecordMaker
from fragcat_compute.queries.earthquakes.buildings import METRE
from fragcat_compute.queries.inputs import Amount, in_unit, or_text

_POINTS = 200
_POOR_FIT = 0.05


def _observation_from_text(value: str) -> dict[str, Any]:
    force, __, ratio = value.partition("=")
    return {"force": force, "damage_ratio": ratio}


Observation = Annotated[
    ObservedDamage,
    or_text(ObservedDamage, _observation_from_text),
]


class DebrisCurveInput(DebrisBuilding):
    flexibility: Annotated[Amount | None, Asked(_("Flexibility (mm/MN)"))] = None
    """The displacement in mm per MN of impact force, to use in place of a floor area."""
    static_share: Annotated[Fraction, Asked(_("Static share of the force"))] = 0
    """The share of the impact force that is static, and so is not multiplied by R."""
    max_force: Annotated[
        float, Field(ge=1e-3, le=1e6), in_unit("MN"), Asked(_("Largest force (MN)"))
    ] = 20
    """The largest force, in MN, up to which the curve is fitted."""
    observations: Annotated[
        tuple[Observation, ...],
        Field(max_length=1000),
        Asked(_("Observations"), flag="observation"),
    ] = ()
    """Observed forces with their damage ratios, such as '1.67 MN=0.6'. The default is those in the
    class's own debris-flow record."""


class DebrisCurveResult(RecordMaker):
    building: Message
    flexibility_mm_mn: float
    log_mean: float
    """The paper's m_R: the mean of ln(force in MN)."""
    median_mn: float
    beta: float
    largest_fit_error: float
    force_mn: list[float]
    mean_damage_ratio: list[float]
    """Before the fit, at each force."""
    observations: list[ObservedDamage]
    rmse: float | None = None
    """Of the fitted curve against the observations."""
    class_curve: str | None = None
    class_curve_rmse: float | None = None


def _flexibility(request: DebrisCurveInput, choice: ClassChoice) -> float:
    if (request.flexibility is None) == (request.floor_area is None):
        raise InputError(
            _("Give {--floor-area} and {--storeys}, or else {--flexibility}."), "floor_area"
        )
    if request.flexibility:
        return request.flexibility
    building, static = mechanics_of(request, choice), 1e6 * request.static_share
    return 1000 * debris_flow.displacement(
        static, 1e6 - static, building.stiffness, building.response_modification
    )


def _comparison(
    context: Context, request: DebrisCurveInput, choice: ClassChoice, fitted: Lognormal
) -> dict[str, Any]:
    shipped = class_curve(context, choice)
    observations = list(request.observations) or (shipped.observations if shipped else [])
    found: dict[str, Any] = {"class_curve": shipped and shipped.revision.pinned}
    if observations:
        forces, ratios = np.array([(seen.force, seen.damage_ratio) for seen in observations]).T
        found["rmse"] = debris_flow.rmse(fitted.value(forces), ratios)
        warn_if_observed_otherwise(context, observations, fitted.value(forces))
        if shipped:
            found["class_curve_rmse"] = debris_flow.rmse(shipped.damage(forces), ratios)
    if shipped:
        warn_if_unlike_class(context, shipped, fitted.median, 0.5)
    return found | {"observations": observations}


def _record(
    context: Context,
    request: DebrisCurveInput,
    choice: ClassChoice,
    fitted: Lognormal,
    flexibility: float,
) -> Record:
    building = choice.revision.content
    return parse_record(
        {
            "kind": "vulnerability",
            "name": f"{building.asset.code}: debris-flow damage at {flexibility:.4g} mm/MN",
            "hazard": "debris flow",
            "asset": building.asset,
            "measure": {"name": "impact force", "unit": "MN"},
            "curve": {
                "form": "lognormal",
                "median": rounded(fitted.median, 6),
                "beta": rounded(fitted.beta, 6),
            },
            "valid_range": {"lower": 0, "upper": request.max_force},
            "observations": [
                {"intensity": o.force, "damage_ratio": o.damage_ratio} for o in request.observations
            ],
            "provenance": {
                "source": "Derived by the method of Choi, Ham & Lee 2020",
                "approach": "analytical",
                "caveats": [
                    "The building is one elastic oscillator, with limits set for earthquakes."
                ],
            },
            "derivation": context.derivation("debris-flow-curve", request),
        }
    )


def _answer(context: Context, request: DebrisCurveInput) -> DebrisCurveResult:
    choice = choose_class(context, request)
    flexibility = _flexibility(request, choice)
    curve, ratios, __ = displacement_curve(context, request, choice)
    model = curves_of(curve.id, curve.content)
    forces = np.linspace(request.max_force / _POINTS, request.max_force, _POINTS)
    displacements = forces * flexibility / 1000 * METRE.factor_to(model.measure.scale)
    model.warn_outside_range(context, displacements)
    damage = mean_consequence(model.curves.exceedance(displacements), ratios)
    fitted = debris_flow.fit_lognormal(forces, damage)
    error = float(np.abs(fitted.value(forces) - damage).max())
    if error > _POOR_FIT:
        context.warn(
            _(
                "A lognormal fits this building's damage poorly: it is off by up to {error:.2f}.",
                error=error,
            )
        )
    return DebrisCurveResult(
        building=record_name(choice.revision.content),
        flexibility_mm_mn=flexibility,
        log_mean=math.log(fitted.median),
        median_mn=fitted.median,
        beta=fitted.beta,
        largest_fit_error=error,
        force_mn=forces.tolist(),
        mean_damage_ratio=damage.tolist(),
        **_comparison(context, request, choice, fitted),
        record=_record(context, request, choice, fitted, flexibility),
    )


QUERY = Query(
    "Derive a debris-flow vulnerability curve for a class and a geometry",
    DebrisCurveInput,
    DebrisCurveResult,
    _answer,
    example={"class": "nema.URML", "storeys": 2, "floor_area": "60 m2"},
    arguments=("class",),
)
