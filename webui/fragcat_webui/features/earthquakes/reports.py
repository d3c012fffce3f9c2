"""Performance points and sequences of earthquakes."""

from fragcat_catalog.text import _, ngettext, term
from fragcat_compute.queries.earthquakes.performance_point import PerformanceResult
from fragcat_compute.queries.earthquakes.sequence import SequenceResult, SequenceStep
from fragcat_webui.display.numbers import MISSING, number, with_unit
from fragcat_webui.display.report import Report, Table, stated
from fragcat_webui.display.words import intensity_text
from fragcat_webui.features.basics.reports import damage_report


def performance_report(result: PerformanceResult) -> Report:
    facts = stated(
        (_("Method"), "Hazus" if result.method == "hazus" else "ATC-40"),
        (_("Shaking"), result.shaking),
        (_("Outcome"), term("outcome", result.outcome)),
        (_("Displacement at least"), with_unit(result.sd_at_least_cm, "cm")),
        (_("Acceleration"), with_unit(result.sa_g, "g", 3)),
        (_("Secant period"), with_unit(result.period_s, "s", 3)),
        (_("Effective damping"), with_unit(result.damping_pct, "%", 3)),
    )
    title = (
        _("There is no performance point")
        if result.sd_cm is None
        else _("The performance point is at {sd_cm} cm", sd_cm=number(result.sd_cm))
    )
    return Report(title, facts=facts, tables=damage_report(result).tables)


def _event_row(count: int, step: SequenceStep) -> list[str]:
    response = step.response
    if response is None:
        return [str(count), intensity_text(step.intensity)]
    sd = (
        number(response.sd_cm)
        if response.sd_at_least_cm is None
        else f"≥ {number(response.sd_at_least_cm)}"
    )
    return [
        str(count),
        term("outcome", response.outcome),
        sd,
        number(response.residual_cm) if response.residual_cm else MISSING,
    ]


def sequence_report(result: SequenceResult) -> Report:
    steps = list(enumerate(result.steps, start=1))
    by_spectrum = result.steps[0].response is not None
    columns = (
        [_("Event"), _("Outcome"), _("SD (cm)"), _("Of which residual (cm)")]
        if by_spectrum
        else [_("Event"), _("Intensity")]
    )
    return Report(
        ngettext("Damage after {count} event", "Damage after {count} events", len(steps)),
        notes=[
            _("Event {count}: {shaking}.", count=count, shaking=step.shaking)
            for count, step in steps
            if step.shaking
        ],
        facts=stated(
            (_("Damage carried forward"), _("yes") if result.carry_damage else _("no")),
            (
                _("Rule for later events"),
                _("The paper's")
                if result.aftershock_rule == "paper"
                else _("Only the added damage counts"),
            ),
        ),
        tables=[
            *damage_report(result).tables,
            Table(_("Events"), columns, [_event_row(*step) for step in steps], 2),
        ],
    )


REPORTS = {"performance-point": performance_report, "sequence": sequence_report}
