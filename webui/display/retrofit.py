"""Retrofit levels, demand distributions and benefit-cost ratios."""

from compute.queries.retrofits.benefit_cost import BenefitCostResult
from compute.queries.retrofits.demand_distribution import DistributionResult
from compute.queries.retrofits.retrofit import Level, RetrofitResult, Sensitivity
from webui.display.numbers import MISSING, amount, number, percent
from webui.display.report import Report, Table, stated

_SHOWN_DEMANDS = 13


def _winning_range(level: Level) -> str:
    if level.wins_from is None:
        return "never"
    if level.wins_up_to is None:
        return f"above {number(level.wins_from, 3)}"
    return f"{number(level.wins_from, 3)} to {number(level.wins_up_to, 3)}"


def _variation(case: Sensitivity) -> str:
    value = case.value
    if isinstance(value, float):
        formats = {"discount_rate": f"{100 * value:g} %", "hazard_factor": f"× {value:g}"}
        value = formats.get(case.parameter, amount(value))
    return f"{case.parameter.replace('_', ' ').removesuffix(' factor')}: {value}"


def retrofit_report(result: RetrofitResult) -> Report:
    level, span = f"Level ({result.level_unit})", f"{result.years:g} years"
    costs = [
        [
            f"{one.level:g}",
            *map(amount, (one.retrofit_cost, one.economic_loss, one.life_loss, one.total_cost)),
            _winning_range(one),
        ]
        for one in result.levels
    ]
    losses = [
        [
            f"{one.level:g}",
            *map(
                number,
                (
                    one.annual_economic_loss,
                    one.largest_event_economic_loss,
                    one.annual_life_loss_ratio,
                ),
            ),
        ]
        for one in result.levels
    ]
    cases = [
        [_variation(case), f"{case.best_level:g}", amount(min(case.total_cost))]
        for case in result.sensitivity
    ]
    horizon = (
        f"the largest event in {span}"
        if result.horizon == "largest-event"
        else f"every year of {span}"
    )
    return Report(
        f"The best level is {result.best_level:g} {result.level_unit}",
        facts=stated(("Losses count", horizon), ("Demand cap", f"{result.demand_cap:g}")),
        tables=[
            Table(
                "Total cost",
                [
                    level,
                    "Retrofit",
                    "Economic loss",
                    "Life loss",
                    "Total",
                    f"Best at a cost of ({result.cost_basis})",
                ],
                costs,
            ),
            Table(
                "With one assumption changed",
                ["Assumption", f"Best level ({result.level_unit})", "Its total"],
                cases,
            ),
            Table(
                "Expected losses, undiscounted",
                [
                    level,
                    f"A year ({result.loss_unit})",
                    f"Largest in {span} ({result.loss_unit})",
                    "Life-loss ratio a year",
                ],
                losses,
            ),
        ],
    )


def distribution_report(result: DistributionResult) -> Report:
    span, unit = f"{result.largest.years:g} years", result.loss_unit
    count = len(result.demand)
    shown = range(0, count, 1 if count <= 100 else count // (_SHOWN_DEMANDS - 1))
    rows = [
        [
            number(result.demand[at], 3),
            percent(result.annual.exceedance[at]),
            percent(result.largest.exceedance[at]),
            number(result.fragility_median[at], 3),
            number(result.loss[at], 3) if result.loss else MISSING,
        ]
        for at in shown
    ]
    columns = [
        f"{result.demand_measure} ({result.unit})",
        "In a year",
        f"In {span}",
        f"Median intensity ({result.intensity_unit})",
        f"Loss ({unit})" if unit else "Loss",
    ]
    facts = stated(
        ("Exceeded every year", result.lowest_demand and number(result.lowest_demand)),
        ("β of the implied fragility", number(result.fragility_beta, 3)),
        ("Expected loss a year", unit and f"{number(result.annual.expected_loss)} {unit}"),
        (f"Of the largest in {span}", unit and f"{number(result.largest.expected_loss)} {unit}"),
    )
    return Report(
        f"Distribution of {result.demand_measure}",
        facts=facts,
        tables=[Table("Chance of exceeding each demand", columns, rows, 0)],
    )


def benefit_cost_report(result: BenefitCostResult) -> Report:
    amounts = {
        "Loss a year, before": result.annual_loss_before,
        "Loss a year, after": result.annual_loss_after,
        "Benefit, discounted": result.benefit,
        "Cost": result.cost,
    }
    table = Table(
        "Benefit and cost",
        ["Item", "Amount"],
        [[name, amount(value)] for name, value in amounts.items()],
    )
    return Report(
        f"The benefit-cost ratio is {number(result.benefit_cost_ratio, 3)}",
        notes=result.covers,
        tables=[table],
    )
