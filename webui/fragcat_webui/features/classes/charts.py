"""The charts of a lookup and of a ranking."""

from dataclasses import replace

from fragcat_catalog.text import _, joined, term
from fragcat_compute.queries.basics.curves import AnyCurve
from fragcat_compute.queries.classes.lookup import LookupResult
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.rank import RankInput, RankResult
from fragcat_compute.queries.context import Context
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import site_name, years
from fragcat_webui.features.basics.charts import curve_charts
from fragcat_webui.features.records.charts import hazard_chart
from fragcat_webui.features.risks.charts import loss_charts


def lookup_charts(context: Context, request: LookupInput, result: LookupResult) -> list[Chart]:
    *others, last = result.chosen.curves
    earlier = [curve_charts(context, curve.record, damage=result)[0] for curve in others]
    charts = [replace(chart, key=f"curves-{at}") for at, chart in enumerate(earlier, 1)]
    charts += curve_charts(
        context, last.record, damage=result, hazard=None if result.converted_hazard else request
    )
    if converted := result.converted_hazard:
        title = _("Hazard of {name}, as displacement", name=site_name(result.site, result.place))
        line = Series(_("hazard"), converted.intensity, converted.annual_rate)
        measure = context.use(last.record, AnyCurve, "id").content.measure
        charts.append(hazard_chart(title, measure, [line]))
    return [*charts, *loss_charts(result.loss_distribution, result.loss_exceedance)]


def rank_charts(_context: Context, request: RankInput, result: RankResult) -> list[Chart]:
    is_loss = all(one.annual_loss_ratio is not None for one in result.ranking)
    series = [
        Series(
            joined(" ", [one.building_class.partition("@")[0], term("code_level", one.code_level)]),
            place,
            (one.annual_loss_ratio if is_loss else one.worst_state_probability) or 0,
            mark="dots",
        )
        for place, one in enumerate(result.ranking, start=1)
    ]
    label = (
        _("Share of value lost a year")
        if is_loss
        else _("Chance in {span}", span=years(request.years))
    )
    return [Chart("ranking", _("By {what}", what=result.ranked_by), _("Rank"), label, series)]
