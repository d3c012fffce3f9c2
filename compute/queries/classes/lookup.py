"""Damage, risk and loss by building class."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from catalog.errors import InputError
from catalog.fields import Frozen, Keyword
from catalog.measures import MeasureName
from catalog.records.building_class import STRUCTURAL
from compute.queries.basics import sampling
from compute.queries.basics.curves import curves_of
from compute.queries.basics.damage import DamageAnswer, damage_at
from compute.queries.basics.mixture import blend
from compute.queries.classes.class_choice import ClassChoice, ClassInput, choose_class
from compute.queries.classes.class_losses import LossInput, class_parts
from compute.queries.classes.conversion import (
    Conversion,
    ConversionInput,
    conversion_of,
    converted_intensity,
    converted_site,
)
from compute.queries.classes.curve_choice import (
    WeightedCurves,
    choose_curves,
    need_of_hazard,
    need_of_intensity,
    need_of_measure,
)
from compute.queries.classes.loss_parts import Part
from compute.queries.classes.loss_results import (
    LossCurve,
    Losses,
    annual_losses,
    loss_curve,
    losses_at,
)
from compute.queries.context import Context
from compute.queries.declaration import Query, QueryInput, QueryResult
from compute.queries.inputs import TypedQuantity, Years
from compute.queries.risks.risk import RiskAnswer, risk_at
from compute.queries.risks.risk_integral import RiskSettings, intensity_limits
from compute.queries.risks.sites import Site, read_site


class LookupInput(ConversionInput, LossInput, RiskSettings, ClassInput, QueryInput):
    at: TypedQuantity | None = None
    """In place of a hazard: an intensity with its measure, such as 'PGA=0.3 g'."""
    component: Keyword = STRUCTURAL
    """structural, nonstructural-drift or nonstructural-acceleration."""
    return_periods: Annotated[tuple[Years, ...], Field(min_length=1, max_length=20)] = (475, 2475)
    """At a site: the return periods, in years, at which to give the damage and the losses."""

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if (self.at is None) == (self.site is None and not self.points):
            raise InputError(
                "Give one of: an intensity such as 'PGA=0.3 g', a site, or hazard points.", "at"
            )
        for field in ("min_intensity", "max_intensity"):
            if self.at is not None and getattr(self, field) is not None:
                raise InputError(f"{field} goes with a hazard, not with one intensity.", field)
        if self.period and not self.conversion:
            raise InputError("A period is only used by a conversion. Name one.", "conversion")
        if self.rule != "exact" and self.wants_losses:
            raise InputError("Losses use the exact integral only.", "rule")
        return self

    @property
    def wants_losses(self) -> bool:
        return any([self.occupancy, self.value, self.contents_value, self.occupants])


class ChosenCurve(Frozen):
    record: str
    weight: float


class Chosen(Frozen):
    building_class: str
    name: str
    code_level: str | None = None
    curves: list[ChosenCurve]
    """One curve, unless the class is a weighted mixture."""
    why: list[str]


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


class LookupResult(RiskAnswer, DamageAnswer, QueryResult):
    """The fields of `damage` when asked at an intensity, and those of `risk` at a site."""

    chosen: Chosen
    probability: list[float] | None = None
    """At an intensity: of being in each state. At a site: of exceedance within the years."""
    damage_at_return_periods: list[ReturnPeriodDamage] | None = None
    losses: Losses | None = None
    """At the intensity."""
    annual_losses: Losses | None = None
    """Expected in a year at the site."""
    loss_exceedance: LossCurve | None = None
    losses_cover: list[str] | None = None
    converted_hazard: ConvertedHazard | None = None
    """At a site, with a conversion."""


def answer(context: Context, request: LookupInput) -> LookupResult:
    choice = choose_class(context, request)
    at = request.at
    conversion = (
        conversion_of(context, request, choice, request, at) if request.conversion else None
    )
    if conversion:
        need = need_of_measure(MeasureName("SD"), "conversion")
    else:
        need = need_of_hazard(context, request) if at is None else need_of_intensity(at)
    curves, why = choose_curves(context, choice, request.component, need)
    parts, covers = (
        class_parts(context, request, choice, curves, request.component)
        if request.wants_losses
        else ([], [])
    )
    if at is None:
        found = _at_site(context, request, curves, parts, conversion)
    else:
        found = _at_intensity(
            context,
            request,
            curves,
            parts,
            converted_intensity(context, conversion, at) if conversion else at,
        )
    if request.occupancy and request.component == STRUCTURAL:
        _warn_if_below_total_losses(context, found)
    chosen = _chosen(choice, curves, [why, conversion.why] if conversion else [why])
    return LookupResult(chosen=chosen, losses_cover=covers or None, **found)


def _warn_if_below_total_losses(context: Context, found: dict[str, Any]) -> None:
    losses = found.get("losses") or found["annual_losses"]
    worst = (found.get("exceedance") or found["annual_rate"])[-1]
    if 0 < 1.05 * losses.loss_ratio < worst:
        context.warn(
            "The components are costed separately, so a ruined structure does not write off the "
            "others. Counting its worst state as a total loss would give at least "
            f"{worst / losses.loss_ratio:.2g} times this repair cost."
        )


def _chosen(choice: ClassChoice, curves: WeightedCurves, why: list[str]) -> Chosen:
    return Chosen(
        building_class=choice.revision.pinned,
        name=choice.revision.content.name,
        code_level=choice.code_level,
        curves=[ChosenCurve(record=curve.pinned, weight=weight) for curve, weight in curves],
        why=[*choice.why, *why],
    )


def _at_intensity(
    context: Context,
    request: LookupInput,
    curves: WeightedCurves,
    parts: list[Part],
    at: str | float,
) -> dict[str, Any]:
    answers = [damage_at(context, curve, at, request.consequence) for curve, _ in curves]
    found = blend(answers, [weight for _, weight in curves])
    if parts:
        found["losses"] = losses_at(context, request, parts, found["intensity"]["value"])
    return found


def _at_site(
    context: Context,
    request: LookupInput,
    curves: WeightedCurves,
    parts: list[Part],
    conversion: Conversion | None,
) -> dict[str, Any]:
    sites: list[Site] = [
        converted_site(context, conversion, request, curve.content.measure)
        if conversion
        else read_site(context, request, curve.content.measure, curve.id)
        for curve, _ in curves
    ]
    risks = [
        risk_at(context, curve, request, request.consequence, site=site)
        for (curve, _), site in zip(curves, sites, strict=True)
    ]
    found = blend(risks, [weight for _, weight in curves])
    if len(risks) > 1 and any(risk.interval for risk in risks):
        found.pop("interval", None)
        context.warn("A mixture has no interval. Ask for the risk of each fitted curve instead.")

    if conversion:
        levels, rates = sampling.hazard_points(sites[-1])
        found["converted_hazard"] = {"intensity": levels.tolist(), "annual_rate": rates.tolist()}

    first, hazard = curves[0][0], sites[0].curve
    limits = intensity_limits(context, curves_of(first.id, first.content), sites[0], request)
    intensities = hazard.intensity_at(1 / np.array(request.return_periods)).tolist()
    found["damage_at_return_periods"] = [
        ReturnPeriodDamage(
            return_period=period,
            **_at_intensity(context, request, curves, parts, f"{x} {first.content.measure.unit}"),
        )
        if limits[0] * (1 - 1e-9) <= x <= limits[1]
        else ReturnPeriodDamage(return_period=period, out_of_range=True)
        for period, x in zip(request.return_periods, intensities, strict=True)
    ]
    if parts:
        found["annual_losses"] = annual_losses(context, request, parts, hazard, limits)
        found["loss_exceedance"] = loss_curve(context, parts, hazard, limits)
    return found


QUERY = Query(
    "Damage and loss at an intensity, or risk at a site, for a building class",
    LookupInput,
    LookupResult,
    answer,
    example={"class": "hazus.C1L", "code_level": "low", "site": "korea-harbour.pga", "years": 50},
)
