"""Debris-flow results."""

from dataclasses import replace

from compute.queries.debris.debris_flow import DebrisFlowResult
from compute.queries.debris.debris_flow_curve import DebrisCurveResult
from webui.display.numbers import amount, number, with_unit
from webui.display.report import Report, stated
from webui.display.results import damage_report


def flow_report(result: DebrisFlowResult) -> Report:
    report = damage_report(result)
    facts = stated(
        ("Building", result.building),
        ("Static force", with_unit(result.static_force_mn, "MN")),
        ("Dynamic force", with_unit(result.dynamic_force_mn, "MN")),
        ("Period", with_unit(result.period_s, "s")),
        ("Stiffness", with_unit(result.stiffness_mn_m, "MN/m")),
        ("Displacement", with_unit(result.displacement_mm, "mm")),
    )
    loss = stated(("Loss", None if result.loss is None else amount(result.loss)))
    title = f"Damage from an impact force of {number(result.force_mn)} MN"
    return replace(report, title=title, facts=[*facts, *report.facts, *loss], notes=[result.method])


def curve_report(result: DebrisCurveResult) -> Report:
    against = f"against {len(result.observations)} observations"
    facts = stated(
        ("Building", result.building),
        ("Flexibility", with_unit(result.flexibility_mm_mn, "mm/MN")),
        ("Median", with_unit(result.median_mn, "MN")),
        ("Mean of ln(force in MN)", number(result.log_mean)),
        ("β", number(result.beta)),
        ("Largest error of the fit", number(result.largest_fit_error, 2)),
        ("RMSE", with_unit(result.rmse, against, 2)),
        ("RMSE of the class's curve", with_unit(result.class_curve_rmse, against, 2)),
    )
    return Report("Derived vulnerability curve", facts=facts)
