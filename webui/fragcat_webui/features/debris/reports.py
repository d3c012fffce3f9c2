"""Debris-flow results."""

from dataclasses import replace

from fragcat_catalog.text import _, code_of
from fragcat_compute.queries.debris.debris_flow import DebrisFlowResult
from fragcat_compute.queries.debris.debris_flow_curve import DebrisCurveResult
from fragcat_compute.queries.debris.evidence import DISAGREEMENT
from fragcat_webui.display.numbers import amount, number, percent, whole_percent, with_unit
from fragcat_webui.display.report import Report, Table, stated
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
    theirs = result.class_curve_damage_ratio
    beside = stated((_("By the curve of its class"), None if theirs is None else percent(theirs)))
    return replace(
        report,
        title=title,
        lead=[one for one in result.warnings if code_of(one) == DISAGREEMENT],
        facts=[*facts, *report.facts, *beside, *loss],
        tables=[*report.tables, *_observed(result)],
        notes=[result.method],
    )


def _observed(result: DebrisFlowResult) -> list[Table]:
    if not (seen := result.observations):
        return []
    columns = {
        _("Impact force (MN)"): [number(one.force, 3) for one in seen],
        _("Observed"): [whole_percent(one.damage_ratio) for one in seen],
    }
    if result.damage_at_observations:
        columns[_("This building")] = [*map(whole_percent, result.damage_at_observations)]
    return [Table.of_columns(_("Damage observed in this class"), columns)]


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
