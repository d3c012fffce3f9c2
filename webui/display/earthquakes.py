"""Performance points and sequences of earthquakes."""

from compute.queries.earthquakes.performance_point import PerformanceResult
from compute.queries.earthquakes.sequence import SequenceResult, SequenceStep
from webui.display.numbers import MISSING, number, with_unit
from webui.display.report import Report, Table, stated
from webui.display.results import damage_report


def performance_report(result: PerformanceResult) -> Report:
    facts = stated(
        ("Shaking", result.shaking),
        ("Outcome", result.outcome),
        ("Displacement at least", with_unit(result.sd_at_least_cm, "cm")),
        ("Acceleration", with_unit(result.sa_g, "g", 3)),
        ("Secant period", with_unit(result.period_s, "s", 3)),
        ("Effective damping", with_unit(result.damping_pct, "%", 3)),
    )
    title = (
        "There is no performance point"
        if result.sd_cm is None
        else f"The performance point is at {number(result.sd_cm)} cm"
    )
    return Report(title, facts=facts, tables=damage_report(result).tables)


def _event_row(count: int, step: SequenceStep) -> list[str]:
    response = step.response
    if response is None:
        return [str(count), str(step.intensity)]
    sd = (
        number(response.sd_cm)
        if response.sd_at_least_cm is None
        else f"≥ {number(response.sd_at_least_cm)}"
    )
    return [
        str(count),
        response.outcome,
        sd,
        number(response.residual_cm) if response.residual_cm else MISSING,
    ]


def sequence_report(result: SequenceResult) -> Report:
    steps = list(enumerate(result.steps, start=1))
    by_spectrum = result.steps[0].response is not None
    columns = (
        ["Event", "Outcome", "SD (cm)", "Of which residual (cm)"]
        if by_spectrum
        else ["Event", "Intensity"]
    )
    return Report(
        f"Damage after {len(steps)} event{'s' * (len(steps) > 1)}",
        notes=[f"Event {count}: {step.shaking}." for count, step in steps if step.shaking],
        facts=stated(("Damage carried forward", "yes" if result.carry_damage else "no")),
        tables=[
            *damage_report(result).tables,
            Table("Events", columns, [_event_row(*step) for step in steps], 2),
        ],
    )
