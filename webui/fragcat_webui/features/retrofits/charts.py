"""Charts of retrofit costs, demand distributions, and curves before and after."""

from dataclasses import replace

import numpy as np

from fragcat_catalog.text import _, bracketed, field_name
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.retrofits.annual_costs import BenefitCostInput
from fragcat_compute.queries.retrofits.benefit_cost import BenefitCostResult
from fragcat_compute.queries.retrofits.demand_distribution import (
    DistributionInput,
    DistributionResult,
)
from fragcat_compute.queries.retrofits.retrofit import RetrofitResult
from fragcat_compute.queries.retrofits.retrofit_input import RetrofitInput
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import measure_name, years
from fragcat_webui.features.records.comparison import overlay


def retrofit_charts(
    _context: Context, request: RetrofitInput, result: RetrofitResult
) -> list[Chart]:
    return cost_charts(result)


def cost_charts(result: RetrofitResult) -> list[Chart]:
    levels, axis = (
        [one.level for one in result.levels],
        bracketed(_("Retrofit level"), result.level_unit),
    )
    totals = [one.total_cost for one in result.levels]
    parts = [
        Series(field_name(name), levels, [getattr(one, name) for one in result.levels])
        for name in ("total_cost", "retrofit_cost", "economic_loss", "life_loss")
    ]
    hazards = [
        Series(_("hazard × {value}", value=case.value), levels, case.total_cost)
        for case in result.sensitivity
        if case.parameter == "hazard_factor"
    ]
    return [
        Chart("costs", _("Cost by level"), axis, _("Cost"), parts, rules=[result.best_level]),
        Chart(
            "sensitivity",
            _("Total cost, by hazard"),
            axis,
            _("Cost"),
            [Series(_("as given"), levels, totals), *hazards],
        ),
    ]


def distribution_charts(
    _context: Context, request: DistributionInput, result: DistributionResult
) -> list[Chart]:
    spans = {
        years(1): result.annual,
        _("largest in {span}", span=years(request.years)): result.largest,
    }
    axes = {"": (result.demand, measure_name(result.demand_measure), result.unit)}
    if result.loss:
        axes["loss_"] = (result.loss, _("loss"), result.loss_unit or "")
    charts = []
    for prefix, (x, subject, unit) in axes.items():
        order, x_label = np.argsort(x), bracketed(_("Loss") if prefix else subject, unit)
        for kind, title, y_label in [
            ("cdf", _("CDF of {what}", what=subject), _("Cumulative probability")),
            ("pdf", _("PDF of {what}", what=subject), _("Probability density")),
        ]:
            series = [
                Series(name, np.take(x, order), np.take(getattr(span, prefix + kind), order))
                for name, span in spans.items()
            ]
            chart = Chart(prefix + kind, title, x_label, y_label, series, log_x=True)
            charts.append(replace(chart, log_y=kind == "pdf", y_is_share=kind == "cdf"))
    return charts


def benefit_cost_charts(
    context: Context, request: BenefitCostInput, _result: BenefitCostResult
) -> list[Chart]:
    chart = overlay(
        [context.peek(request.before), context.peek(request.after)], _("Before and after")
    )
    return [chart] if chart else []
