"""The charts of a risk, and of a fitted hazard."""

from dataclasses import replace

from fragcat_catalog.text import _
from fragcat_compute.queries.classes.loss_spread import LossCurve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.fit_hazard import FitHazardInput, FitHazardResult
from fragcat_compute.queries.risks.risk import RiskInput, RiskResult
from fragcat_webui.display import intervals
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import site_name
from fragcat_webui.features.basics.charts import curve_charts
from fragcat_webui.features.records.charts import record_chart

_RAREST_RATE_DRAWN = 1e-6


def risk_charts(context: Context, request: RiskInput, result: RiskResult) -> list[Chart]:
    curves = curve_charts(context, request.id, request.demand, hazard=request)
    return [*curves, *loss_charts(result.loss_distribution)]


def loss_charts(whole: LossCurve | None, means: LossCurve | None = None) -> list[Chart]:
    series = []
    for name, curve in [(_("loss"), whole), (_("mean loss at each intensity"), means)]:
        if curve:
            pairs = zip(curve.loss_ratio, curve.annual_rate, strict=True)
            kept = [pair for pair in pairs if pair[1] >= _RAREST_RATE_DRAWN]
            series.append(Series(name, [x for x, __ in kept], [y for __, y in kept]))
    axes = _("Loss, as a share of the value"), _("Annual rate of exceedance")
    return [Chart("losses", _("Loss-exceedance curve"), *axes, series, log_y=True)] * bool(series)


def hazard_fit_charts(
    _context: Context, request: FitHazardInput, result: FitHazardResult
) -> list[Chart]:
    chart = record_chart(result.record, site_name(request.name))
    if chart and (band := result.band):
        name = _("{level} band", level=intervals.level(result.confidence))
        shade = Series(name, band.intensity, band.lower, "band", 0, upper=band.upper)
        chart = replace(chart, series=[*chart.series, shade])
    return [chart] if chart else []
