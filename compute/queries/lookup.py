"""Damage or risk by building class."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from catalog.errors import InputError
from catalog.fields import Frozen, Keyword
from catalog.ids import RecordReference
from catalog.records.building_class import STRUCTURAL
from compute.queries.class_choice import ClassInput, choose_class
from compute.queries.context import Context
from compute.queries.curve_choice import choose_curves, need_of_hazard, need_of_intensity
from compute.queries.damage import DamageAnswer, DamageResult, damage_at
from compute.queries.declaration import Query, QueryInput, QueryResult
from compute.queries.inputs import TypedQuantity
from compute.queries.risk import RiskAnswer, RiskResult, risk_at
from compute.queries.risk_integral import RiskSettings


class LookupInput(RiskSettings, ClassInput, QueryInput):
    at: TypedQuantity | None = None
    """In place of a hazard: an intensity with its measure, such as 'PGA=0.3 g'."""
    component: Keyword = STRUCTURAL
    """structural, nonstructural-drift or nonstructural-acceleration."""
    consequence: RecordReference | None = None
    """Damage ratios by state, for the mean damage ratio."""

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


class LookupResult(RiskAnswer, DamageAnswer, QueryResult):
    """The fields of `damage` when asked at an intensity, and those of `risk` at a site."""

    chosen: Chosen
    probability: list[float] | None = None
    """At an intensity: of being in each state. At a site: of exceedance within the years."""


def _answer(context: Context, request: LookupInput) -> LookupResult:
    choice = choose_class(context, request)
    at = request.at
    need = need_of_hazard(context, request) if at is None else need_of_intensity(at)
    curves, why = choose_curves(context, choice, request.component, need)
    answers = [
        risk_at(context, curve, request, request.consequence)
        if at is None
        else damage_at(context, curve, at, request.consequence)
        for curve, _ in curves
    ]
    chosen = Chosen(
        building_class=choice.revision.pinned,
        name=choice.revision.content.name,
        code_level=choice.code_level,
        curves=[ChosenCurve(record=curve.pinned, weight=weight) for curve, weight in curves],
        why=[*choice.why, why],
    )
    return LookupResult(chosen=chosen, **_blend(answers, [weight for _, weight in curves]))


def _blend(answers: Sequence[DamageResult | RiskResult], weights: list[float]) -> dict[str, Any]:
    """A mixture's answer: that of a building drawn at random from it."""
    each = [answer.model_dump(exclude_none=True) for answer in answers]
    blended = dict(each[0])
    if len(each) == 1:
        return blended
    if len({(*e.get("states", []), *e.get("limit_states", [])) for e in each}) > 1:
        raise InputError("The curves of this mixture have different states.", "class")

    def mean(key: str, by: Any = weights) -> Any:
        return np.average([e[key] for e in each], axis=0, weights=by).tolist()

    for key in (
        "probability",
        "exceedance",
        "annual_rate",
        "mean_damage_ratio",
        "annual_damage_ratio",
    ):
        blended[key] = mean(key) if all(key in e for e in each) else None
    if "tail_share" in blended:
        rates = [e.get("annual_rate") or [e["annual_damage_ratio"]] for e in each]
        by_rate = np.array(rates) * np.array(weights)[:, None] + np.finfo(float).tiny
        blended |= {key: mean(key, by_rate) for key in ("tail_share", "extrapolated_share")}
    covers = dict.fromkeys(e["mean_damage_covers"] for e in each if "mean_damage_covers" in e)
    return blended | {"split_states": None, "mean_damage_covers": "; ".join(covers) or None}


QUERY = Query(
    "Damage at an intensity, or risk at a site, for a building class",
    LookupInput,
    LookupResult,
    _answer,
    example={"class": "hazus.C1L", "code_level": "low", "site": "korea-harbour.pga", "years": 50},
)
