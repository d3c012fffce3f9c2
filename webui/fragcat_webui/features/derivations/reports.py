"""The result of a derivation, as a report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, bracketed, joined
from fragcat_webui.display.intervals import between, level
from fragcat_webui.display.numbers import MISSING, number, percent, with_unit
from fragcat_webui.display.ranges import range_note
from fragcat_webui.display.report import Cell, Report, Table, stated
from fragcat_webui.display.words import some_of, state_name
from fragcat_webui.features.retrofits.reports import retrofit_report
from fragcat_webui.features.risks.reports import by_state, risk_report

if TYPE_CHECKING:
    from fragcat_catalog.records import Record
    from fragcat_compute.queries.derivations.chain import Interval
    from fragcat_compute.queries.derivations.oscillator import OscillatorResult
    from fragcat_compute.queries.derivations.plan import PlannedLevel, PlanResult
    from fragcat_compute.queries.derivations.random_vibration import RandomVibrationResult
    from fragcat_compute.queries.derivations.shaking_levels import ShakingLevel
    from fragcat_compute.queries.derivations.site_response import SiteResponseResult
    from fragcat_compute.queries.derivations.time_history import TimeHistoryResult
    from fragcat_compute.queries.risks.risk import RiskAnswer

_SHOWN_HINGES = 8
_SHOWN_CASES = 20
_MEAN_AND_BOUNDS = _(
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
    ends = between(found.lower, found.upper, _short)
    if found.upper is not None:
        ends = f"{_short(found.lower or 0)}–{_short(found.upper)}"
    return bracketed(_short(found.value), ends)


def _risk_tables(risk: RiskAnswer | None) -> list[Table]:
    if risk is None:
        return []
    report = risk_report(risk)
    first, *rest = report.tables
    return [replace(first, caption=report.title), *rest]


def _notes(record: Record, warnings: Sequence[str]) -> list[str]:
    return [caveat for caveat in record.provenance.caveats if caveat not in warnings]


def oscillator_report(result: OscillatorResult) -> Report:
    facts = stated(
        (_("RMS displacement"), with_unit(result.rms_displacement_m, "m")),
        (_("RMS velocity"), with_unit(result.rms_velocity_m_s, "m/s")),
        (_("Linear, stationary RMS"), with_unit(result.stationary_linear_rms_m, "m")),
        (_("Largest displacement, mean"), with_unit(result.mean_peak_m, "m", 3)),
        (_("Its standard deviation"), with_unit(result.peak_std_m, "m", 3)),
        (_("Mean ductility"), result.mean_ductility and _short(result.mean_ductility)),
    )
    return Report(_("Response after {time_s:g} s", time_s=result.time_s[-1]), facts=facts)


def featured_level(result: RandomVibrationResult) -> ShakingLevel:
    """The level that is shown in detail: the one nearest to an even chance of failure."""
    return min(result.levels, key=lambda one: abs(one.failure_probability - 0.5))


def _simulation_tables(result: RandomVibrationResult) -> list[Table]:
    rows = [
        [
            f"{one.pga_g:g}",
            *(
                between(min(ratios), max(ratios), "{:.2f}".format)
                for ratios in (check.rms_ratio, check.peak_ratio)
            ),
            some_of(check.histories - check.unfinished, check.histories),
        ]
        for one in result.levels
        if (check := one.simulation)
    ]
    columns = ["PGA (g)", _("RMS drift"), _("Mean peak drift"), _("Histories that finished")]
    return (
        [Table(_("Linearised over simulated, across the storeys"), columns, rows)] if rows else []
    )


def random_vibration_report(result: RandomVibrationResult) -> Report:
    failure = Table(
        _("Probability of failure"),
        [
            "PGA (g)",
            _("Ductility"),
            _("Damage index"),
            _("Failure"),
            _("{level} bounds", level=level(result.confidence)),
        ],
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
        _("Storeys at {pga_g:g} g", pga_g=shown.pga_g),
        [
            _("Storey"),
            _("Highest RMS drift"),
            _("Mean peak drift"),
            _("Its deviation"),
            _("Mean peak shift (cm)"),
        ],
        [
            [
                str(one.storey),
                *map(percent, (max(one.rms_drift), one.mean_peak_drift, one.peak_drift_std)),
                _short(100 * one.mean_peak_displacement_m),
            ]
            for one in reversed(shown.storeys)
        ],
    )
    worst = sorted(shown.hinges, key=lambda one: -rounded(one.damage_index, 6))[:_SHOWN_HINGES]
    hinges = Table(
        _(
            "The most damaged of {count} hinges at {pga_g:g} g",
            count=len(shown.hinges),
            pga_g=shown.pga_g,
        ),
        [
            _("Hinge"),
            _("Ductility"),
            _("Cycles past yield"),
            _("Share of energy"),
            _("Damage index"),
        ],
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
            (_("Periods"), f"{', '.join(map(_short, result.periods_s[:3]))} s"),
            (_("Capacity's CoV"), _short(result.capacity_cov)),
        ),
        [failure, *_risk_tables(result.risk), *_simulation_tables(result), storeys, hinges],
    )


def _level_column(levels: Sequence[PlannedLevel], unit: str | None) -> dict[str, Sequence[Cell]]:
    return {_("Brace ({unit})", unit=unit): [f"{one.level:g}" for one in levels]} if unit else {}


def _drift_risk_tables(result: TimeHistoryResult) -> list[Table]:
    risks = [one.risk for one in result.levels if one.risk]
    if len(risks) < 2:
        return _risk_tables(risks[0] if risks else None)
    columns = _level_column(result.levels, result.level_unit)
    for at, name in enumerate(risks[0].limit_states or []):
        columns[state_name(name)] = [by_state(risk, "probability", percent)[at] for risk in risks]
    return [Table.of_columns(risk_report(risks[0]).title, columns, range_note(risks[0].range))]


def time_history_report(result: TimeHistoryResult) -> Report:
    levels, record = result.levels, result.levels[0].record
    columns = _level_column(levels, result.level_unit) | {
        _("Measure"): [one.measure for one in levels],
        "a": [_estimate(one.a) for one in levels],
        "b": [_estimate(one.b) for one in levels],
        "β": [_estimate(one.beta) for one in levels],
        _("Finished"): [some_of(one.outcome.count("finished"), len(one.outcome)) for one in levels],
    }
    tables = [
        Table.of_columns(
            _(
                "Median drift = a · (intensity in g)^b, with {level} intervals",
                level=level(result.confidence),
            ),
            columns,
        )
    ]
    facts = stated((_("Motions"), result.motions), (_("Seed"), result.seed))
    if result.retrofit:
        tables.append(retrofit_report(result.retrofit).tables[0])
        facts += stated((_("Best level"), f"{result.retrofit.best_level:g} {result.level_unit}"))
    caveats = dict.fromkeys(note for one in levels for note in one.record.provenance.caveats)
    warned = [part for warning in result.warnings for part in getattr(warning, "parts", [warning])]
    notes = [note for note in caveats if note not in warned]
    name = record.name.rpartition(", with ")[0] if result.level_unit else record.name
    return Report(name, notes, facts, [*tables, *_drift_risk_tables(result)])


def plan_report(result: PlanResult) -> Report:
    levels = _level_column(result.levels, result.level_unit) | {
        _("Measure"): [one.measure for one in result.levels],
        _("First period (s)"): [_short(one.period_s) for one in result.levels],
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
    columns = [
        _("Case"),
        _("Motion"),
        "PGA (g)",
        _("Concrete (MPa)"),
        _("Steel (MPa)"),
        _("Damping"),
    ]
    caption = (
        _("Cases")
        if len(cases) == len(result.cases)
        else _("The first {count} cases", count=len(cases))
    )
    family = " --family NAME" if result.level_unit else ""
    measure = result.levels[0].measure.partition("(")[0]
    command = f"fragcat fit cloud plan.csv --measure {measure} --demand-measure drift{family}"
    return Report(
        _("Sampling plan of {count} runs", count=len(result.cases) * len(result.levels)),
        [
            _(
                "Multiply each motion by its row's scale, and put the run's largest drift in the "
                "demand column of plan.csv. Then fit it with: {command}",
                command=command,
            )
        ],
        stated((_("Motions"), result.motions), (_("Seed"), result.seed)),
        [Table.of_columns(_("Retrofit levels"), levels), Table(caption, columns, cases, 2)],
    )


def site_response_report(result: SiteResponseResult) -> Report:
    count, frequencies = len(result.cases), [case.frequency_hz for case in result.cases]
    rows = [
        [
            state_name(one.name),
            _short(100 * one.displacement_m),
            some_of(one.exceeded, count),
            *map(_estimate, (one.median_g, one.beta)),
        ]
        for one in result.limits
    ]
    columns = [_("Limit state"), _("Displacement (cm)"), _("Exceeded"), _("Median PGA (g)"), "β"]
    lowest, highest = min(frequencies), max(frequencies)
    span = _short(lowest) if _short(lowest) == _short(highest) else between(lowest, highest, _short)
    return Report(
        result.record.name,
        _notes(result.record, result.warnings),
        stated(
            (_("Motions"), result.motions),
            (_("Seed"), result.seed),
            (_("Mean amplification"), _short(result.mean_amplification)),
            (_("Structure's frequency"), joined(" ", [span, "Hz"])),
            (_("Converged"), some_of(count - len(result.not_converged), count)),
        ),
        [
            Table(
                _("Fitted curves, with {level} intervals", level=level(result.confidence)),
                columns,
                rows,
            ),
            *_risk_tables(result.risk),
        ],
    )


REPORTS = {
    "derive-oscillator": oscillator_report,
    "derive-random-vibration": random_vibration_report,
    "derive-time-history": time_history_report,
    "derive-plan": plan_report,
    "derive-site-response": site_response_report,
}
