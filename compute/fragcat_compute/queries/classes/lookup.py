"""Damage, risk and loss by building class."""

from typing import Any

import numpy as np

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import DemandModel
from fragcat_catalog.records.names import record_name
from fragcat_catalog.text import _
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.damage import DamageAnswer, damage_at
from fragcat_compute.queries.basics.mixture import blended_damage
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.classes.class_model import ClassModel, class_model
from fragcat_compute.queries.classes.conversion import converted_intensity
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.loss_parts import Part, curve_parts, mixed
from fragcat_compute.queries.classes.loss_results import (
    Losses,
    annual_losses,
    losses_at,
    mean_loss_curve,
)
from fragcat_compute.queries.classes.loss_spread import LossCurve, LossSpread, spread_at
from fragcat_compute.queries.classes.outlook import (
    Outlook,
    frequent_events_add,
    outlook_by_soil,
)
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.earthquakes.hazus_response import hazus_response
from fragcat_compute.queries.earthquakes.response import Response
from fragcat_compute.queries.risks.figures import heavy_state
from fragcat_compute.queries.risks.mixture import blended_risk
from fragcat_compute.queries.risks.risk import RiskAnswer, risk_at, with_rare_losses
from fragcat_compute.queries.risks.risk_integral import counted_events
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE


class ChosenCurve(Frozen):
    record: str
    weight: float


class Chosen(Frozen):
    building_class: str
    name: Message
    code_level: str | None = None
    """For a class that borrows a capacity curve, the level of that curve."""
    code_level_why: list[Message] | None = None
    """When the level was not given."""
    curves: list[ChosenCurve]
    """One curve, unless the class is a weighted mixture."""
    why: list[Message]


class ReturnPeriodDamage(DamageAnswer):
    """Damage and mean losses at the site's intensity for a return period."""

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
    name: Message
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
    frequent_events_add: float | None = None
    """What events more frequent than the hazard's data could add to the rate of heavy damage, as a
    share of it."""
    damage_at_return_periods: list[ReturnPeriodDamage] | None = None
    losses: Losses | None = None
    """At the intensity."""
    loss_spread: LossSpread | None = None
    """At the intensity: about the repair cost, or else about the mean damage ratio."""
    loss_exceedance: LossCurve | None = None
    """How often each mean loss is exceeded. `loss_distribution` counts the scatter too."""
    losses_cover: list[Message] | None = None
    converted_hazard: ConvertedHazard | None = None
    """At a site, with a conversion or the Hazus method."""
    response: Response | None = None
    """The performance point under one spectrum."""
    counterpart: Counterpart | None = None
    by_site_class: list[Outlook] | None = None
    """At a place whose site class was not given."""


def answer(context: Context, request: LookupInput, *, alone: bool = False) -> LookupResult:
    """`alone` leaves out the results on other soils, the counterpart's, and the rare losses."""
    model = class_model(context, request)
    if request.has_hazard:
        found = _at_site(context, request, model, alone=alone)
    else:
        found = _in_one_event(context, request, model)
        found["loss_spread"] = spread_at(_priced(context, request, model), found["intensity"].value)
    if request.occupancy and found.get("mean_damage_covers"):
        found["mean_damage_covers"] = _(
            "{covers}. The repair cost differs, because it prices the same damage with the ratios "
            "of the occupancy {occupancy}",
            covers=found["mean_damage_covers"],
            occupancy=request.occupancy,
        )
    if not alone and found.get("place") and found["place"].is_site_class_assumed:
        losses = [found["annual_losses"], *(one.annual_losses for one in found["range"].steps)]
        repairs = [one.loss_ratio for one in losses if one]
        found["by_site_class"] = outlook_by_soil(
            context.aside(), request, model, repairs, warns=False
        )
    if not alone and model.building.counterpart:
        found["counterpart"] = _counterpart(context, request, model.building.counterpart)
    return LookupResult(chosen=_chosen(model), losses_cover=model.covers or None, **found)


def _priced(context: Context, request: LookupInput, model: ClassModel) -> list[Part]:
    """The parts of the repair cost, or else those of the curves' own mean damage ratio."""
    if request.wants_losses:
        return model.parts
    each = [
        []
        if isinstance(curve.content, DemandModel)
        else curve_parts(context, curve, None, request.consequence)[0]
        for curve, __ in model.curves
    ]
    return mixed(model.curves, each) if all(each) else []


def _chosen(model: ClassModel) -> Chosen:
    building = model.building
    return Chosen(
        building_class=building.choice.revision.pinned,
        name=record_name(building.choice.revision.content),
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


def _at_site(
    context: Context, request: LookupInput, model: ClassModel, *, alone: bool
) -> dict[str, Any]:
    sites = model.sites(context, request)
    risks = [
        risk_at(context, curve, request, request.consequence, site=site)
        for (curve, __), site in zip(model.curves, sites, strict=True)
    ]
    risk, first = blended_risk(risks, model.weights), model.curves[0][0]
    if len(risks) > 1 and any(one.interval for one in risks):
        context.warn(_("A mixture has no interval. Ask for the risk of each fitted curve instead."))
    events = counted_events(context, curves_of(first.id, first.content), sites[0], request)
    if model.parts:
        each = annual_losses(context, request, model.parts, events)
        risk = risk.with_figures([{"annual_losses": one} for one in each])
    if not alone:
        parts, values = _priced(context, request, model), (request.value, request.contents_value)
        periods = request.return_periods
        risk = with_rare_losses(context, risk, parts, sites[0], request, periods, values)
    found = dict(vars(risk))
    heavy = heavy_state(risk.limit_states or [""])
    found["frequent_events_add"] = frequent_events_add(
        [
            one.annual_rate[heavy] if one.annual_rate else one.annual_damage_ratio or 0
            for one in risk.columns
        ]
    )

    if model.conversion or model.hazus:
        levels, rates = sampling.hazard_points(sites[-1])
        found["converted_hazard"] = {"intensity": levels.tolist(), "annual_rate": rates.tolist()}

    intensities = events.hazard.intensity_at(1 / np.array(request.return_periods)).tolist()
    found["damage_at_return_periods"] = [
        ReturnPeriodDamage(
            return_period=period,
            **_at_intensity(context, request, model, f"{x} {first.content.measure.unit}"),
        )
        if events.lowest * (1 - 1e-9) <= x <= events.highest
        else ReturnPeriodDamage(return_period=period, out_of_range=True)
        for period, x in zip(request.return_periods, intensities, strict=True)
    ]
    if model.parts:
        found["loss_exceedance"] = mean_loss_curve(context, model.parts, events)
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
