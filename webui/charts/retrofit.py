"""Charts of retrofit costs, demand distributions, and curves before and after."""

import numpy as np

from compute.queries.context import Context
from compute.queries.retrofits.benefit_cost import BenefitCostInput, BenefitCostResult
from compute.queries.retrofits.demand_distribution import DistributionInput, DistributionResult
from compute.queries.retrofits.retrofit import RetrofitInput, RetrofitResult
from webui.charts.chart import Chart, Series
from webui.charts.comparison import overlay


def retrofit_charts(_: Context, request: RetrofitInput, result: RetrofitResult) -> list[Chart]:
    return cost_charts(result)


def cost_charts(result: RetrofitResult) -> list[Chart]:
    levels, axis = [one.level for one in result.levels], f"Retrofit level ({result.level_unit})"
    totals = [one.total_cost for one in result.levels]
    parts = [
        Series(name.replace("_", " "), levels, [getattr(one, name) for one in result.levels])
        for name in ("total_cost", "retrofit_cost", "economic_loss", "life_loss")
    ]
    hazards = [
        Series(f"hazard × {case.value}", levels, case.total_cost)
        for case in result.sensitivity
        if case.parameter == "hazard_factor"
    ]
    return [
        Chart("costs", "Cost by level", axis, "Cost", parts, rules=[result.best_level]),
        Chart(
            "sensitivity",
            "Total cost, by hazard",
            axis,
            "Cost",
            [Series("as given", levels, totals), *hazards],
        ),
    ]


def distribution_charts(
    _: Context, request: DistributionInput, result: DistributionResult
) -> list[Chart]:
    spans = {"1 year": result.annual, f"largest in {request.years:g} years": result.largest}
    axes = {"": (result.demand, f"{result.demand_measure} ({result.unit})", result.demand_measure)}
    if result.loss:
        axes["loss_"] = (result.loss, f"Loss ({result.loss_unit})", "loss")
    charts = []
    for prefix, (x, label, subject) in axes.items():
        for kind, y_label in [("cdf", "Cumulative probability"), ("pdf", "Probability density")]:
            order = np.argsort(x)
            series = [
                Series(name, np.take(x, order), np.take(getattr(span, prefix + kind), order))
                for name, span in spans.items()
            ]
            is_cdf = kind == "cdf"
            charts.append(
                Chart(
                    prefix + kind,
                    f"{kind.upper()} of {subject}",
                    label,
                    y_label,
                    series,
                    True,
                    not is_cdf,
                    is_cdf,
                )
            )
    return charts


def benefit_cost_charts(
    context: Context, request: BenefitCostInput, _: BenefitCostResult
) -> list[Chart]:
    chart = overlay([context.peek(request.before), context.peek(request.after)], "Before and after")
    return [chart] if chart else []
