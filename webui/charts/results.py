"""The charts that go with damage, risk and lookup results."""

from dataclasses import replace

from catalog.measures import Intensity
from catalog.units import parse_unit
from compute.queries.context import Context
from compute.queries.curves import AnyCurve, named_curves
from compute.queries.damage import DamageAnswer, DamageInput
from compute.queries.intensity import IntensityInput, IntensityResult
from compute.queries.lookup import LookupInput, LookupResult
from compute.queries.risk import RiskInput, RiskResult
from compute.queries.sites import SiteInput, read_site
from webui.charts.chart import Chart
from webui.charts.records import curves_chart, hazard_chart


def _charts(
    context: Context,
    reference: str,
    demands: tuple[str | float, ...] = (),
    damage: DamageAnswer | None = None,
    hazard: SiteInput | None = None,
) -> list[Chart]:
    model = named_curves(context, context.use(reference, AnyCurve, "id"), demands)
    if damage and damage.intensity:
        typed = Intensity(damage.intensity.value, parse_unit(damage.intensity.unit))
        return [curves_chart(model, typed.value_in(model.measure))]
    if hazard is None:
        return [curves_chart(model)]
    site = read_site(context, hazard, model.measure, model.id)
    title = f"Hazard curve of {site.name}"
    return [curves_chart(model), hazard_chart(title, model.measure, {"hazard": site})]


def damage_charts(context: Context, request: DamageInput, result: DamageAnswer) -> list[Chart]:
    return _charts(context, request.id, request.demand, damage=result)


def intensity_charts(context: Context, request: IntensityInput, _: IntensityResult) -> list[Chart]:
    return _charts(context, request.id, request.demand)


def risk_charts(context: Context, request: RiskInput, _: RiskResult) -> list[Chart]:
    return _charts(context, request.id, request.demand, hazard=request)


def lookup_charts(context: Context, request: LookupInput, result: LookupResult) -> list[Chart]:
    *others, last = result.chosen.curves
    earlier = [_charts(context, curve.record, damage=result)[0] for curve in others]
    return [
        *(replace(chart, key=f"curves-{position}") for position, chart in enumerate(earlier, 1)),
        *_charts(context, last.record, damage=result, hazard=request),
    ]
