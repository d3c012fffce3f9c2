"""The charts of a risk, and of a fitted hazard."""

from dataclasses import replace

from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.fit_hazard import FitHazardInput, FitHazardResult
from fragcat_compute.queries.risks.risk import RiskInput, RiskResult
from fragcat_webui.display import intervals
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import site_name
from fragcat_webui.features.basics.charts import curve_charts
from fragcat_webui.features.records.charts import record_chart


def risk_charts(context: Context, request: RiskInput, _result: RiskResult) -> list[Chart]:
    return curve_charts(context, request.id, request.demand, hazard=request)


def hazard_fit_charts(
    _context: Context, request: FitHazardInput, result: FitHazardResult
) -> list[Chart]:
    chart = record_chart(result.record, site_name(request.name))
    if chart and (band := result.band):
        name = _("{level} band", level=intervals.level(result.confidence))
        shade = Series(name, band.intensity, band.lower, "band", 0, upper=band.upper)
        chart = replace(chart, series=[*chart.series, shade])
    return [chart] if chart else []
