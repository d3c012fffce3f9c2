"""The charts that go with damage, risk and lookup results."""

from dataclasses import replace

from fragcat_catalog.measures import Intensity
from fragcat_catalog.units import parse_unit
from fragcat_compute.fitting.estimates import DEFAULT_INTERVALS
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import AnyCurve, named_curves
from fragcat_compute.queries.basics.damage import DamageAnswer, DamageInput
from fragcat_compute.queries.basics.intensity import IntensityInput, IntensityResult
from fragcat_compute.queries.classes.hazus_route import site_for_curve
from fragcat_compute.queries.classes.lookup import LookupResult
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.rank import RankInput, RankResult
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.fit_hazard import FitHazardInput, FitHazardResult
from fragcat_compute.queries.risks.risk import RiskInput, RiskResult
from fragcat_compute.queries.risks.risk_integral import RiskSettings
from fragcat_compute.queries.risks.sites import SiteInput
from fragcat_webui.charts.bands import with_bands
from fragcat_webui.charts.chart import Chart, Series
from fragcat_webui.charts.records import curves_chart, hazard_chart, record_chart
from fragcat_webui.display import intervals
from fragcat_webui.display.words import site_name, years
from fragcat_webui.language.text import _, joined, relayed, term


def curve_charts(
    context: Context,
    reference: str,
    demands: tuple[str | float, ...] = (),
    damage: DamageAnswer | None = None,
    hazard: SiteInput | None = None,
) -> list[Chart]:
    revision = context.use(reference, AnyCurve, "id")
    model = named_curves(context, revision, demands)

    level = hazard.confidence if isinstance(hazard, RiskSettings) else DEFAULT_INTERVALS.level

    def curves(at: float | None = None) -> Chart:
        return with_bands(curves_chart(model, at), revision.content, level)

    if damage and damage.intensity:
        typed = Intensity(damage.intensity.value, parse_unit(damage.intensity.unit))
        return [curves(typed.value_in(model.measure))]
    if hazard is None:
        return [curves()]
    site, _route = site_for_curve(context, hazard, revision)
    title = _("Hazard curve of {name}", name=site_name(site.name, site.about))
    return [
        curves(),
        hazard_chart(title, model.measure, [Series(_("hazard"), *sampling.hazard_points(site))]),
    ]


def damage_charts(context: Context, request: DamageInput, result: DamageAnswer) -> list[Chart]:
    return curve_charts(context, request.id, request.demand, damage=result)


def intensity_charts(
    context: Context, request: IntensityInput, _result: IntensityResult
) -> list[Chart]:
    return curve_charts(context, request.id, request.demand)


def risk_charts(context: Context, request: RiskInput, _result: RiskResult) -> list[Chart]:
    return curve_charts(context, request.id, request.demand, hazard=request)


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
    if losses := result.loss_exceedance:
        series = [Series(_("loss"), losses.loss_ratio, losses.annual_rate)]
        axes = _("Mean repair cost, as a share of value"), _("Annual rate of exceedance")
        charts.append(Chart("losses", _("Loss-exceedance curve"), *axes, series, log_y=True))
    return charts


def rank_charts(_context: Context, request: RankInput, result: RankResult) -> list[Chart]:
    is_loss = result.ranked_by == "expected annual loss"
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
    return [
        Chart("ranking", _("By {what}", what=relayed(result.ranked_by)), _("Rank"), label, series)
    ]


def hazard_fit_charts(
    _context: Context, request: FitHazardInput, result: FitHazardResult
) -> list[Chart]:
    chart = record_chart(result.record, site_name(request.name))
    if chart and (band := result.band):
        name = _("{level} band", level=intervals.level(result.confidence))
        shade = Series(name, band.intensity, band.lower, "band", 0, upper=band.upper)
        chart = replace(chart, series=[*chart.series, shade])
    return [chart] if chart else []
