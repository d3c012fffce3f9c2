"""Damage, risk and loss by building class."""

from typing import Any

import numpy as np

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.text import _
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.damage import DamageAnswer, damage_at
from fragcat_compute.queries.basics.mixture import blended_damage
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.classes.class_model import ClassModel, class_model
from fragcat_compute.queries.classes.conversion import converted_intensity
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.loss_results import (
    LossCurve,
    Losses,
    annual_losses,
    loss_curve,
    losses_at,
)
from fragcat_compute.queries.classes.outlook import (
    Outlook,
    frequent_events_add,
    heavy_state,
    outlook_by_soil,
)
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.earthquakes.hazus_response import hazus_response
from fragcat_compute.queries.earthquakes.response import Response
from fragcat_compute.queries.risks.mixture import blended_risk
from fragcat_compute.queries.risks.risk import RiskAnswer, risk_at
from fragcat_compute.queries.risks.risk_integral import intensity_limits
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE


class ChosenCurve(Frozen):
    record: str
    weight: float


class Chosen(Frozen):
    building_class: str
    name: str
    code_level: str | None = None
    """For a class that borrows a capacity curve, the level of that curve."""
    code_level_why: list[Message] | None = None
    """When the level was not given."""
    curves: list[ChosenCurve]
    """One curve, unless the class is a weighted mixture."""
    why: list[Message]


class ReturnPeriodDamage(DamageAnswer):
    """Damage at the site's intensity for a return period."""

    return_period: float
    out_of_range: bool = False
    """The hazard does not reach this return period, so nothing else is given."""
    losses: Losses | None = None


class ConvertedHazard(Frozen):
    """Points along the site's hazard, in the measure and unit of the last chosen curve."""

    intensity: list[float]
    annual_rate: list[float]


class Counterpart(Frozen):
    """The own result of the class that lends its capacity curve. Its fields are the lookup's."""

    building_class: str
    name: str
    code_level: str | None = None
    states: list[str] | None = None
    limit_states: list[str] | None = None
    probability: list[float] | None = None
    exceedance: list[float] | None = None
    annual_rate: list[float] | None = None
    heavy_damage_probability: float | None = None
    losses: Losses | None = None
    annual_losses: Losses | None = None


class LookupResult(RiskAnswer, DamageAnswer, QueryResult):
    """The fields of `damage` when asked at an intensity, and those of `risk` at a site."""

    chosen: Chosen
    probability: list[float] | None = None
    """At an intensity: of being in each state. At a site: of exceedance within the years."""
    heavy_damage_probability: float | None = None
    """At a site, within the years: of extensive damage or worse, or else of the worst state."""
    frequent_events_add: float | None = None
    """What events more frequent than the hazard's data could add to that, as a share of it."""
    damage_at_return_periods: list[ReturnPeriodDamage] | None = None
    losses: Losses | None = None
    """At the intensity."""
    annual_losses: Losses | None = None
    """Expected in a year at the site."""
    loss_exceedance: LossCurve | None = None
    losses_cover: list[Message] | None = None
    converted_hazard: ConvertedHazard | None = None
    """At a site, with a conversion or the Hazus method."""
    response: Response | None = None
    """The performance point under one spectrum."""
    counterpart: Counterpart | None = None
    by_site_class: list[Outlook] | None = None
    """At a place whose site class was not given."""


def answer(context: Context, request: LookupInput, *, alone: bool = False) -> LookupResult:
    """`alone` leaves out the results on other soils, and the counterpart's."""
    model = class_model(context, request)
    if request.has_hazard:
        found = _at_site(context, request, model)
    else:
        found = _in_one_event(context, request, model)
    if request.occupancy and request.component == STRUCTURAL:
        _warn_if_below_total_losses(context, found)
    if not alone and found.get("place") and found["place"].is_site_class_assumed:
        found["by_site_class"] = outlook_by_soil(context.aside(), request, model)
    if not alone and model.building.counterpart:
        found["counterpart"] = _counterpart(context, request, model.building.counterpart)
    return LookupResult(chosen=_chosen(model), losses_cover=model.covers or None, **found)


def _warn_if_below_total_losses(context: Context, found: dict[str, Any]) -> None:
    losses = found.get("losses") or found["annual_losses"]
    worst = (found.get("exceedance") or found["annual_rate"])[-1]
    if 0 < 1.05 * losses.loss_ratio < worst:
        context.warn(
            _(
                "The components are costed separately, so a ruined structure does not write off "
                "the others. Counting its worst state as a total loss would give at least "
                "{worst:.2g} times this repair cost.",
                worst=worst / losses.loss_ratio,
            )
        )


def _chosen(model: ClassModel) -> Chosen:
    building = model.building
    return Chosen(
        building_class=building.choice.revision.pinned,
        name=building.choice.revision.content.name,
        code_level=building.code_level,
        code_level_why=list(building.level_why) or None,
        curves=[ChosenCurve(record=curve.pinned, weight=weight) for curve, weight in model.curves],
        why=[*building.choice.why, *model.why],
    )


def _counterpart(context: Context, request: LookupInput, lender: ClassChoice) -> Counterpart:
    described = ("scheme", "material", "system", "storeys", "year_built", "consequence")
    amounts = () if request.occupancy else ("value", "contents_value", "occupants")
    named = {"building_class": lender.revision.pinned, "code_level": lender.code_level}
    own_request = request.model_copy(update=dict.fromkeys([*described, *amounts]) | named)
    own = answer(context.aside(), own_request, alone=True)
    fields = dict(own) | dict(own.chosen)
    return Counterpart(**{name: fields[name] for name in Counterpart.model_fields})


def _in_one_event(context: Context, request: LookupInput, model: ClassModel) -> dict[str, Any]:
    if model.hazus is None:
        at = request.at or 0
        at = converted_intensity(context, model.conversion, at) if model.conversion else at
        return _at_intensity(context, request, model, at)
    response = hazus_response(
        context,
        model.hazus.capacity_id,
        model.hazus.model,
        request.sa_short or 0,
        request.sa_1s or 0,
    )
    is_on_pfa = model.curves[0][0].content.measure.name == "PFA"
    at = f"{response.sa_g} g" if is_on_pfa else f"{response.sd_cm} cm"
    return _at_intensity(context, request, model, at) | {"response": response}


def _at_intensity(
    context: Context, request: LookupInput, model: ClassModel, at: str | float
) -> dict[str, Any]:
    answers = [damage_at(context, curve, at, request.consequence) for curve, __ in model.curves]
    damage = blended_damage(answers, model.weights)
    if model.parts and damage.intensity:
        return dict(damage) | {
            "losses": losses_at(context, request, model.parts, damage.intensity.value)
        }
    return dict(damage)


def _at_site(context: Context, request: LookupInput, model: ClassModel) -> dict[str, Any]:
    sites = model.sites(context, request)
    risks = [
        risk_at(context, curve, request, request.consequence, site=site)
        for (curve, __), site in zip(model.curves, sites, strict=True)
    ]
    found = dict(blended_risk(risks, model.weights))
    if len(risks) > 1 and any(risk.interval for risk in risks):
        context.warn(_("A mixture has no interval. Ask for the risk of each fitted curve instead."))
    if states := found.get("limit_states"):
        found["heavy_damage_probability"] = found["probability"][heavy_state(states)]
    found["frequent_events_add"] = frequent_events_add(request, model, sites)

    if model.conversion or model.hazus:
        levels, rates = sampling.hazard_points(sites[-1])
        found["converted_hazard"] = {"intensity": levels.tolist(), "annual_rate": rates.tolist()}

    first, hazard = model.curves[0][0], sites[0].curve
    limits = intensity_limits(context, curves_of(first.id, first.content), sites[0], request)
    intensities = hazard.intensity_at(1 / np.array(request.return_periods)).tolist()
    found["damage_at_return_periods"] = [
        ReturnPeriodDamage(
            return_period=period,
            **_at_intensity(context, request, model, f"{x} {first.content.measure.unit}"),
        )
        if limits[0] * (1 - 1e-9) <= x <= limits[1]
        else ReturnPeriodDamage(return_period=period, out_of_range=True)
        for period, x in zip(request.return_periods, intensities, strict=True)
    ]
    if model.parts:
        found["annual_losses"] = annual_losses(context, request, model.parts, hazard, limits)
        found["loss_exceedance"] = loss_curve(context, model.parts, hazard, limits)
    return found


QUERY = Query(
    "Damage and loss at an intensity, or risk at a place or a site, for a building class",
    LookupInput,
    LookupResult,
    answer,
    example={
        "class": "hazus.C1L",
        "code_level": "low",
        "place": EXAMPLE_PLACE,
        "occupancy": "RES3",
    },
    arguments=("class",),
)
