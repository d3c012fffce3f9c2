"""Debris-flow charts."""

from dataclasses import replace

from fragcat_catalog.records import Record, Vulnerability
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import as_floats
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.debris.debris_flow import DebrisFlowInput, DebrisFlowResult
from fragcat_compute.queries.debris.debris_flow_curve import DebrisCurveInput, DebrisCurveResult
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.features.basics.charts import curve_charts


def flow_charts(
    context: Context, _request: DebrisFlowInput, result: DebrisFlowResult
) -> list[Chart]:
    charts = curve_charts(context, result.curve, damage=result)
    if result.class_curve and result.class_curve_damage_ratio is not None:
        (theirs,) = curve_charts(context, result.class_curve)
        record = context.use(result.class_curve, Vulnerability, "class").content
        per_mn, seen = parse_unit("MN").factor_to(record.measure.scale), result.observations or []
        ours = [per_mn * result.force_mn], [result.mean_damage_ratio or 0]
        observed = [per_mn * one.force for one in seen], [one.damage_ratio for one in seen]
        series = [
            replace(theirs.series[0], name=result.class_curve.partition("@")[0]),
            Series(_("this building"), *ours, mark="rings"),
            *([Series(_("observed"), *observed, mark="dots")] if seen else []),
        ]
        title = _("Beside the curve of its class")
        charts.insert(0, replace(theirs, key="class", title=title, series=series))
    return charts


def derived_charts(
    context: Context, _request: DebrisCurveInput, result: DebrisCurveResult
) -> list[Chart]:
    forces, seen = as_floats(result.force_mn), result.observations
    curves: dict[str, Record] = {_("fitted"): result.record}
    if result.class_curve:
        curves[result.class_curve] = context.peek(result.class_curve).content
    series = [Series(_("derived"), forces, result.mean_damage_ratio)]
    for name, record in curves.items():
        if isinstance(record, Vulnerability):
            own = forces * parse_unit("MN").factor_to(record.measure.scale)
            series.append(Series(name, forces, curves_of(name, record).curves.exceedance(own)[0]))
    if seen:
        series.append(
            Series(
                _("observed"), [o.force for o in seen], [o.damage_ratio for o in seen], mark="dots"
            )
        )
    return [
        Chart(
            "curves",
            _("Derived curve"),
            _("Impact force (MN)"),
            _("Mean damage ratio"),
            series,
            y_is_share=True,
        )
    ]
