"""Damage or risk by building class."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from catalog.errors import InputError
from catalog.fields import Frozen, Keyword
from catalog.ids import RecordReference
from catalog.records.building_class import STRUCTURAL
from compute.queries.class_choice import ClassInput, choose_class
from compute.queries.context import Context
from compute.queries.curve_choice import (
    WeightedCurves,
    choose_curves,
    need_of_hazard,
    need_of_intensity,
)
from compute.queries.damage import DamageAnswer, damage_at
from compute.queries.declaration import Query, QueryInput, QueryResult
from compute.queries.inputs import TypedQuantity, Years
from compute.queries.mixture import blend
from compute.queries.risk import RiskAnswer, risk_at
from compute.queries.risk_integral import RiskSettings
from compute.queries.sites import read_site


class LookupInput(RiskSettings, ClassInput, QueryInput):
    at: TypedQuantity | None = None
    """In place of a hazard: an intensity with its measure, such as 'PGA=0.3 g'."""
    component: Keyword = STRUCTURAL
    """structural, nonstructural-drift or nonstructural-acceleration."""
    consequence: RecordReference | None = None
    """Damage ratios by state, for the mean damage ratio."""
    return_periods: Annotated[tuple[Years, ...], Field(min_length=1, max_length=20)] = (475, 2475)
    """At a site: the return periods, in years, at which to give the damage."""

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if (self.at is None) == (self.site is None and not self.points):
            raise InputError(
                "Give one of: an intensity such as 'PGA=0.3 g', a site, or hazard points.", "at"
            )
        for field in ("min_intensity", "max_intensity"):
            if self.at is not None and getattr(self, field) is not None:
                raise InputError(f"{field} goes with a hazard, not with one intensity.", field)
        return self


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
    """Damage at the site's intensity for a return period. Only the period, when out of range."""

    return_period: float


class LookupResult(RiskAnswer, DamageAnswer, QueryResult):
    """The fields of `damage` when asked at an intensity, and those of `risk` at a site."""

    chosen: Chosen
    probability: list[float] | None = None
    """At an intensity: of being in each state. At a site: of exceedance within the years."""
    damage_at_return_periods: list[ReturnPeriodDamage] | None = None


def _answer(context: Context, request: LookupInput) -> LookupResult:
    choice = choose_class(context, request)
    at = request.at
    need = need_of_hazard(context, request) if at is None else need_of_intensity(at)
    curves, why = choose_curves(context, choice, request.component, need)
    chosen = Chosen(
        building_class=choice.revision.pinned,
        name=choice.revision.content.name,
        code_level=choice.code_level,
        curves=[ChosenCurve(record=curve.pinned, weight=weight) for curve, weight in curves],
        why=[*choice.why, why],
    )
    if at is not None:
        return LookupResult(chosen=chosen, **_damage(context, request, curves, at))
    risks = [risk_at(context, curve, request, request.consequence) for curve, _ in curves]
    return LookupResult(
        chosen=chosen,
        **blend(risks, [weight for _, weight in curves]),
        damage_at_return_periods=_at_return_periods(context, request, curves),
    )


def _damage(
    context: Context, request: LookupInput, curves: WeightedCurves, at: str | float
) -> dict[str, Any]:
    answers = [damage_at(context, curve, at, request.consequence) for curve, _ in curves]
    return blend(answers, [weight for _, weight in curves])


def _at_return_periods(
    context: Context, request: LookupInput, curves: WeightedCurves
) -> list[ReturnPeriodDamage]:
    first, _ = curves[0]
    measure = first.content.measure
    site = read_site(context, request, measure, first.id)
    intensities = site.curve.intensity_at(1 / np.array(request.return_periods))
    found = []
    for period, intensity in zip(request.return_periods, intensities.tolist(), strict=True):
        at = f"{intensity} {measure.unit}"
        damage = {} if math.isnan(intensity) else _damage(context, request, curves, at)
        found.append(ReturnPeriodDamage(return_period=period, **damage))
    return found


QUERY = Query(
    "Damage at an intensity, or risk at a site, for a building class",
    LookupInput,
    LookupResult,
    _answer,
    example={"class": "hazus.C1L", "code_level": "low", "site": "korea-harbour.pga", "years": 50},
)
