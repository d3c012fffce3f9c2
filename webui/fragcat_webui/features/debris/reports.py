"""Debris-flow results."""

from dataclasses import replace

from fragcat_catalog.text import _
from fragcat_compute.queries.debris.debris_flow import DebrisFlowResult
from fragcat_compute.queries.debris.debris_flow_curve import DebrisCurveResult
from fragcat_webui.display.numbers import amount, number, with_unit
from fragcat_webui.display.report import Report, stated
from fragcat_webui.features.basics.reports import damage_report


def flow_report(result: DebrisFlowResult) -> Report:
    report = damage_report(result)
    facts = stated(
        (_("Building"), result.building),
        (_("Static force"), with_unit(result.static_force_mn, "MN")),
        (_("Dynamic force"), with_unit(result.dynamic_force_mn, "MN")),
        (_("Period"), with_unit(result.period_s, "s")),
        (_("Stiffness"), with_unit(result.stiffness_mn_m, "MN/m")),
        (_("Displacement"), with_unit(result.displacement_mm, "mm")),
    )
    loss = stated((_("Loss"), None if result.loss is None else amount(result.loss)))
    title = _("Damage from an impact force of {force_mn} MN", force_mn=number(result.force_mn))
    return replace(report, title=title, facts=[*facts, *report.facts, *loss], notes=[result.method])


def curve_report(result: DebrisCurveResult) -> Report:
    def against(rmse: float | None) -> str | None:
        if rmse is None:
            return None
        count = len(result.observations)
        return _("{rmse} against {count} observations", rmse=number(rmse, 2), count=count)

    facts = stated(
        (_("Building"), result.building),
        (_("Flexibility"), with_unit(result.flexibility_mm_mn, "mm/MN")),
        (_("Median"), with_unit(result.median_mn, "MN")),
        (_("Mean of ln(force in MN)"), number(result.log_mean)),
        ("β", number(result.beta)),
        (_("Largest error of the fit"), number(result.largest_fit_error, 2)),
        ("RMSE", against(result.rmse)),
        (_("RMSE of the class's curve"), against(result.class_curve_rmse)),
    )
    return Report(_("Derived vulnerability curve"), facts=facts)


REPORTS = {"debris-flow": flow_report, "debris-flow-curve": curve_report}
