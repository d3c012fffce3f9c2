"""The result of a derivation, as a report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from webui.display.intervals import between, level
from webui.display.numbers import MISSING, number, percent, with_unit
from webui.display.report import Cell, Report, Table, stated
from webui.display.results import risk_report
from webui.display.retrofit import retrofit_report

if TYPE_CHECKING:
    from catalog.records import Record
    from compute.queries.derivations.chain import Interval
    from compute.queries.derivations.oscillator import OscillatorResult
    from compute.queries.derivations.plan import PlannedLevel, PlanResult
    from compute.queries.derivations.random_vibration import RandomVibrationResult
    from compute.queries.derivations.shaking_levels import ShakingLevel
    from compute.queries.derivations.site_response import SiteResponseResult
    from compute.queries.derivations.time_history import TimeHistoryResult
    from compute.queries.risks.risk import RiskAnswer

_SHOWN_HINGES = 8
_SHOWN_CASES = 20
_MEAN_AND_BOUNDS = (
    "The probability of failure is the mean over the capacity's uncertainty. Far out in a tail, "
    "that mean can lie outside the bounds."
)


def _short(value: float | None) -> str:
    return number(value, 3)


def _chance(probability: float) -> str:
    return percent(probability) if probability >= 1e-12 else "< 1e-10 %"


def _estimate(found: Interval | None) -> str:
    if found is None:
        return MISSING
    ends = between(found.lower, found.upper, _short).replace(" to ", "–")
    return f"{_short(found.value)} ({ends})"


def _risk_tables(risk: RiskAnswer | None) -> list[Table]:
    if risk is None:
        return []
    report = risk_report(risk)
    first, *rest = report.tables
    return [Table(report.title, first.columns, first.rows), *rest]


def _notes(record: Record, warnings: Sequence[str]) -> list[str]:
    return [caveat for caveat in record.provenance.caveats if caveat not in warnings]


def oscillator_report(result: OscillatorResult) -> Report:
    facts = stated(
        ("RMS displacement", with_unit(result.rms_displacement_m, "m")),
        ("RMS velocity", with_unit(result.rms_velocity_m_s, "m/s")),
        ("Linear, stationary RMS", with_unit(result.stationary_linear_rms_m, "m")),
        ("Largest displacement, mean", with_unit(result.mean_peak_m, "m", 3)),
        ("Its standard deviation", with_unit(result.peak_std_m, "m", 3)),
        ("Mean ductility", result.mean_ductility and _short(result.mean_ductility)),
    )
    return Report(f"Response after {result.time_s[-1]:g} s", facts=facts)


def featured_level(result: RandomVibrationResult) -> ShakingLevel:
    """The level that is shown in detail: the one nearest to an even chance of failure."""
    return min(result.levels, key=lambda one: abs(one.failure_probability - 0.5))


def _simulation_tables(result: RandomVibrationResult) -> list[Table]:
    rows = [
        [
            f"{one.pga_g:g}",
            *(
                f"{min(ratios):.2f} to {max(ratios):.2f}"
                for ratios in (check.rms_ratio, check.peak_ratio)
            ),
            f"{check.histories - check.unfinished} of {check.histories}",
        ]
        for one in result.levels
        if (check := one.simulation)
    ]
    columns = ["PGA (g)", "RMS drift", "Mean peak drift", "Histories that finished"]
    return [Table("Linearised over simulated, across the storeys", columns, rows)] if rows else []


def random_vibration_report(result: RandomVibrationResult) -> Report:
    failure = Table(
        "Probability of failure",
        ["PGA (g)", "Ductility", "Damage index", "Failure", f"{level(result.confidence)} bounds"],
        [
            [
                f"{one.pga_g:g}",
                *map(_short, (one.mean_ductility, one.damage_index)),
                _chance(one.failure_probability),
                between(one.lower_bound, one.upper_bound, _chance)
                if _chance(one.lower_bound) != _chance(one.upper_bound)
                else _chance(one.upper_bound),
            ]
            for one in result.levels
        ],
    )
    shown = featured_level(result)
    storeys = Table(
        f"Storeys at {shown.pga_g:g} g",
        ["Storey", "Highest RMS drift", "Mean peak drift", "Its deviation", "Mean peak shift (cm)"],
        [
            [
                str(one.storey),
                *map(percent, (max(one.rms_drift), one.mean_peak_drift, one.peak_drift_std)),
                _short(100 * one.mean_peak_displacement_m),
            ]
            for one in reversed(shown.storeys)
        ],
    )
    worst = sorted(shown.hinges, key=lambda one: -float(f"{one.damage_index:.6g}"))[:_SHOWN_HINGES]
    hinges = Table(
        f"The most damaged of {len(shown.hinges)} hinges at {shown.pga_g:g} g",
        ["Hinge", "Ductility", "Cycles past yield", "Share of energy", "Damage index"],
        [
            [
                one.hinge,
                *map(_short, (one.mean_peak_rotation / one.yield_rotation, one.yield_cycles)),
                percent(one.energy_share),
                _short(one.damage_index),
            ]
            for one in worst
        ],
    )
    return Report(
        result.record.name,
        [*_notes(result.record, result.warnings), _MEAN_AND_BOUNDS],
        stated(
            ("Periods", f"{', '.join(map(_short, result.periods_s[:3]))} s"),
            ("Capacity's CoV", _short(result.capacity_cov)),
        ),
        [failure, *_risk_tables(result.risk), *_simulation_tables(result), storeys, hinges],
    )


def _level_column(levels: Sequence[PlannedLevel], unit: str | None) -> dict[str, Sequence[Cell]]:
    return {f"Brace ({unit})": [f"{one.level:g}" for one in levels]} if unit else {}


def _drift_risk_tables(result: TimeHistoryResult) -> list[Table]:
    risks = [one.risk for one in result.levels if one.risk]
    if len(risks) < 2:
        return _risk_tables(risks[0] if risks else None)
    columns = _level_column(result.levels, result.level_unit)
    for at, name in enumerate(risks[0].limit_states or []):
        columns[name] = [percent(risk.probability[at]) for risk in risks if risk.probability]
    return [Table.of_columns(risk_report(risks[0]).title, columns)]


def time_history_report(result: TimeHistoryResult) -> Report:
    levels, record = result.levels, result.levels[0].record
    columns = _level_column(levels, result.level_unit) | {
        "Measure": [one.measure for one in levels],
        "a": [_estimate(one.a) for one in levels],
        "b": [_estimate(one.b) for one in levels],
        "β": [_estimate(one.beta) for one in levels],
        "Finished": [f"{one.outcome.count('finished')} of {len(one.outcome)}" for one in levels],
    }
    tables = [
        Table.of_columns(
            f"Median drift = a · (intensity in g)^b, with {level(result.confidence)} intervals",
            columns,
        )
    ]
    facts = stated(("Motions", result.motions), ("Seed", result.seed))
    if result.retrofit:
        tables.append(retrofit_report(result.retrofit).tables[0])
        facts += stated(("Best level", f"{result.retrofit.best_level:g} {result.level_unit}"))
    caveats = dict.fromkeys(note for one in levels for note in one.record.provenance.caveats)
    notes = [note for note in caveats if not any(note in warning for warning in result.warnings)]
    name = record.name.rpartition(", with ")[0] if result.level_unit else record.name
    return Report(name, notes, facts, [*tables, *_drift_risk_tables(result)])


def plan_report(result: PlanResult) -> Report:
    levels = _level_column(result.levels, result.level_unit) | {
        "Measure": [one.measure for one in result.levels],
        "First period (s)": [_short(one.period_s) for one in result.levels],
    }
    cases = [
        [
            str(case.case),
            case.motion,
            *map(_short, (case.pga_g, case.concrete_strength_mpa, case.steel_strength_mpa)),
            percent(case.damping_ratio),
        ]
        for case in result.cases[:_SHOWN_CASES]
    ]
    columns = ["Case", "Motion", "PGA (g)", "Concrete (MPa)", "Steel (MPa)", "Damping"]
    caption = "Cases" if len(cases) == len(result.cases) else f"The first {len(cases)} cases"
    family = " --family NAME" if result.level_unit else ""
    measure = result.levels[0].measure.partition("(")[0]
    return Report(
        f"Sampling plan of {len(result.cases) * len(result.levels)} runs",
        [
            "Multiply each motion by its row's scale, and put the run's largest drift in the "
            "demand column of plan.csv. Then fit it with: fragcat fit cloud plan.csv "
            f"--measure {measure} --demand-measure drift{family}"
        ],
        stated(("Motions", result.motions), ("Seed", result.seed)),
        [Table.of_columns("Levels", levels), Table(caption, columns, cases, 2)],
    )


def site_response_report(result: SiteResponseResult) -> Report:
    count, frequencies = len(result.cases), [case.frequency_hz for case in result.cases]
    rows = [
        [
            one.name,
            _short(100 * one.displacement_m),
            f"{one.exceeded} of {count}",
            *map(_estimate, (one.median_g, one.beta)),
        ]
        for one in result.limits
    ]
    columns = ["Limit", "Displacement (cm)", "Exceeded", "Median PGA (g)", "β"]
    span = " to ".join(dict.fromkeys(map(_short, (min(frequencies), max(frequencies)))))
    return Report(
        result.record.name,
        _notes(result.record, result.warnings),
        stated(
            ("Motions", result.motions),
            ("Seed", result.seed),
            ("Mean amplification", _short(result.mean_amplification)),
            ("Structure's frequency", f"{span} Hz"),
            ("Converged", f"{count - len(result.not_converged)} of {count}"),
        ),
        [
            Table(f"Fitted curves, with {level(result.confidence)} intervals", columns, rows),
            *_risk_tables(result.risk),
        ],
    )
