"""A curve, with the intensity or the hazard that a result is for."""

from fragcat_catalog.measures import Intensity
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute.fitting.estimates import DEFAULT_INTERVALS
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import AnyCurve, named_curves
from fragcat_compute.queries.basics.damage import DamageAnswer, DamageInput
from fragcat_compute.queries.basics.intensity import IntensityInput, IntensityResult
from fragcat_compute.queries.classes.hazus_route import site_for_curve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.risk_integral import RiskSettings
from fragcat_compute.queries.risks.sites import SiteInput
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import site_name
from fragcat_webui.features.records.bands import with_bands
from fragcat_webui.features.records.charts import curves_chart, hazard_chart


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
