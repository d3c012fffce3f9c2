"""The retrofit level with the lowest total cost (Park & Choi 2008)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fragcat_catalog.errors import InputError, Message, NotFoundError, blaming, listed, quoted
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import id_key
from fragcat_catalog.records import DemandModel
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_quantity, parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryResult
from fragcat_compute.queries.places.site_choice import described_site
from fragcat_compute.queries.retrofits.demand_losses import (
    LossFunction,
    demand_hazard,
    loss_function,
)
from fragcat_compute.queries.retrofits.retrofit_costs import (
    Assumptions,
    CostModel,
    variations,
)
from fragcat_compute.queries.retrofits.retrofit_input import RetrofitInput
from fragcat_compute.queries.risks.hazard_range import (
    LOW,
    Ends,
    Events,
    HazardRange,
    settling_return_period,
)
from fragcat_compute.queries.risks.sites import SiteDescription
from fragcat_compute.risk.demand_hazard import LossIntegral
from fragcat_compute.risk.economics import winning_ranges


class Level(Frozen):
    record: str
    level: float
    annual_economic_loss: float
    """In the loss function's unit."""
    largest_event_economic_loss: float
    annual_life_loss_ratio: float | None = None
    retrofit_cost: float
    economic_loss: float
    life_loss: float
    total_cost: float
    wins_from: float | None = None
    """The lowest `cost_basis` at which this level is best. Absent if it never is."""
    wins_up_to: float | None = None
    """Absent too if there is no upper end."""


class Sensitivity(Frozen):
    parameter: str
    value: float | str
    best_level: float
    total_cost: list[float]


class RetrofitFigures(Frozen):
    """A list has one value per level."""

    best_level: float
    total_cost: list[float]
    annual_economic_loss: list[float]
    annual_life_loss_ratio: list[float] | None = None


class RetrofitRange(HazardRange):
    best_level: Ends[float]
    total_cost: Ends[list[float]]
    annual_economic_loss: Ends[list[float]]
    annual_life_loss_ratio: Ends[list[float]] | None = None


class RetrofitResult(QueryResult):
    best_level: float
    best_record: str
    level_unit: str
    loss_unit: str
    horizon: str
    years: float
    demand_cap: float
    cost_basis: Message
    levels: list[Level]
    sensitivity: list[Sensitivity]
    place: SiteDescription | None = None
    range: RetrofitRange


def _family(
    context: Context, name: str, chosen: Sequence[str]
) -> tuple[list[Revision[DemandModel]], Floats, str]:
    """The family's models from the lowest level up, their levels, and the levels' unit."""
    named = [context.use(reference, DemandModel, "model") for reference in chosen]
    models = named or context.pinned(DemandModel) or context.reader.all_of_kind("demand model")
    retrofits = [(model, model.content.retrofit) for model in models if model.content.retrofit]
    members = [
        (model, retrofit.level)
        for model, retrofit in retrofits
        if id_key(retrofit.family) == id_key(name)
    ]
    if len(members) < len(named):
        raise InputError(
            _("Some of these models are not in the family {name}.", name=quoted(name)), "model"
        )
    if not members:
        families = sorted({retrofit.family for __, retrofit in retrofits})
        raise NotFoundError(
            _("No demand model is in the family {name}.", name=quoted(name)),
            "family",
            families[:10],
        )
    unit = members[0][1].unit
    with blaming("family"):
        levels = np.array(
            [
                level.value * parse_unit(level.unit).factor_to(parse_unit(unit))
                for __, level in members
            ]
        )
    order = np.argsort(levels)
    used = [context.use(members[at][0].pinned, DemandModel, "family") for at in order]
    if len(set(levels)) < len(levels):
        raise InputError(
            _(
                "Two models of {name} have the same level: {ids}.",
                name=name,
                ids=listed([m.id for m in used]),
            ),
            "family",
        )
    return used, levels[order], unit


def _economic_scale(request: RetrofitInput, loss: LossFunction) -> tuple[float, float]:
    """What multiplies the loss function, and what multiplies the unit cost."""
    if loss.unit == "ratio":
        if request.value is None:
            raise InputError(
                _("{id} is a share of the building's value. Set {--value}.", id=loss.id), "value"
            )
        return request.value, 1.0
    if "/" not in loss.unit:
        return 1.0, 1.0
    with blaming("floor_area"):
        area, unit = (
            parse_quantity(request.floor_area) if request.floor_area is not None else (0, None)
        )
        if unit is None or not 0 < area < 1e12:
            raise InputError(
                _(
                    "{id} is in {unit}. Give {--floor-area} with its unit, as in '5000 m2'.",
                    id=loss.id,
                    unit=loss.unit,
                )
            )
        area *= unit.factor_to(parse_unit(loss.unit.partition("/")[2]))
    return area, area


def _reference(model: Revision[DemandModel]) -> str:
    return model.pinned if model.number else model.id


def _loss_integrals(
    context: Context, request: RetrofitInput, models: Sequence[Revision[DemandModel]]
) -> tuple[LossFunction, list[LossIntegral], list[LossIntegral], Events]:
    """The economic loss function, each level's economic loss and life loss, and the events."""
    economic, life = [], []
    for model in models:
        reference = request.economic_loss or f"{request.family}.economic-loss"
        money = loss_function(
            context, reference, "economic_loss", model.content, request.demand_cap
        )
        demands, events = demand_hazard(
            context, model, request, money.cap if model is models[0] else None
        )
        economic.append(money.integral(demands, events))
        if request.occupants:
            reference = request.life_loss or f"{request.family}.life-loss"
            lives = loss_function(
                context, reference, "life_loss", model.content, request.demand_cap
            )
            if lives.unit != "ratio":
                raise InputError(
                    _(
                        "{id} must be a share of the occupants, but is in {unit}.",
                        id=lives.id,
                        unit=lives.unit,
                    ),
                    "life_loss",
                )
            life.append(lives.integral(demands, events))
    return money, economic, life, events


def _sensitivity(costs: CostModel, assumed: Assumptions, levels: Floats) -> list[Sensitivity]:
    found = []
    for name, value, changed in variations(assumed):
        totals = costs.totals(changed)
        best = levels[totals.argmin()]
        found.append(
            Sensitivity(parameter=name, value=value, best_level=best, total_cost=totals.tolist())
        )
    return found


def _range(
    context: Context, costs: CostModel, assumed: Assumptions, levels: Floats, events: Events
) -> RetrofitRange:
    def figures(start: int) -> RetrofitFigures:
        totals = costs.totals(replace(assumed, start=start))
        return RetrofitFigures(
            best_level=levels[totals.argmin()],
            total_cost=totals.tolist(),
            annual_economic_loss=[one.expected(start=start) for one in costs.economic],
            annual_life_loss_ratio=[one.expected(start=start) for one in costs.life] or None,
        )

    steps = [figures(start) for start in range(LOW, len(events.starts))]
    best = [one.best_level for one in steps]
    period = settling_return_period(context, _("The best level"), best, events.first_return_period)
    return RetrofitRange.over(steps, events.first_return_period, settling_return_period=period)


def _answer(context: Context, request: RetrofitInput) -> RetrofitResult:
    return compare_levels(context, request, *_family(context, request.family, request.model))


def compare_levels(
    context: Context,
    request: RetrofitInput,
    models: Sequence[Revision[DemandModel]],
    levels: Floats,
    level_unit: str,
) -> RetrofitResult:
    """The models run from the lowest level up, and need not have been saved."""
    if request.costs and len(request.costs) != len(models):
        raise InputError(
            _(
                "There are {costs} costs for {levels} levels.",
                costs=len(request.costs),
                levels=len(models),
            ),
            "costs",
        )
    money, economic, life, events = _loss_integrals(context, request, models)
    scale, area = _economic_scale(request, money)
    slopes = np.array(request.costs) if request.costs else levels * area
    costs = CostModel(
        slopes * (1 if request.unit_cost is None else request.unit_cost),
        economic,
        scale,
        life,
        request.occupants,
        money.cap,
    )
    assumed = Assumptions(
        request.horizon, request.years, request.discount_rate, request.value_of_life, money.cap
    )
    economic_loss, life_loss = costs.losses(assumed)
    totals, ranges = costs.totals(assumed), winning_ranges(economic_loss + life_loss, slopes)
    best = int(totals.argmin())
    if best == len(models) - 1 > 0:
        context.warn(
            _(
                "The best level is the highest that was analysed, so a higher one might be better "
                "still."
            )
        )
    per_area = money.unit if "/" in money.unit else _("cost")
    per_level = _("{amount} per {unit}", amount=per_area, unit=level_unit)
    return RetrofitResult(
        best_level=levels[best],
        best_record=_reference(models[best]),
        level_unit=level_unit,
        loss_unit=money.unit,
        horizon=request.horizon,
        years=request.years,
        demand_cap=money.cap,
        cost_basis=_("times the given costs") if request.costs else per_level,
        levels=[
            Level(
                record=_reference(model),
                level=levels[at],
                annual_economic_loss=economic[at].expected(),
                largest_event_economic_loss=economic[at].expected(request.years),
                annual_life_loss_ratio=life[at].expected() if life else None,
                retrofit_cost=costs.retrofit_costs[at],
                economic_loss=economic_loss[at],
                life_loss=life_loss[at],
                total_cost=totals[at],
                wins_from=wins[0] if wins else None,
                wins_up_to=wins[1] if wins and wins[1] < math.inf else None,
            )
            for at, (model, wins) in enumerate(zip(models, ranges, strict=True))
        ],
        sensitivity=_sensitivity(costs, assumed, levels),
        place=described_site(context, request),
        range=_range(context, costs, assumed, levels, events),
    )


QUERY = Query(
    "The retrofit level with the lowest total cost",
    RetrofitInput,
    RetrofitResult,
    _answer,
    # Illustrative: the paper gives no floor area, occupancy or cost.
    example={
        "family": "memphis-hospital",
        "site": "memphis.sa",
        "floor_area": "50000 ft2",
        "occupants": 100,
        "unit_cost": 2.5,
    },
    arguments=("family",),
)
