"""Damage, risk and lookup results."""

from dataclasses import replace

from compute.queries.damage import DamageAnswer
from compute.queries.intensity import IntensityResult
from compute.queries.lookup import LookupResult, ReturnPeriodDamage
from compute.queries.risk import RiskAnswer
from webui.display.numbers import number, percent, return_period, scientific, whole_percent
from webui.display.report import Bar, Cell, Report, Table, stated


def _with_cover(share: float | None, covers: str | None) -> str | None:
    return None if share is None else percent(share) + (f" ({covers})" if covers else "")


def damage_report(result: DamageAnswer) -> Report:
    tables = []
    if result.states and result.probability and result.exceedance:
        rows: list[list[Cell]] = [
            [state, Bar(percent(probability), probability), percent(exceedance)]
            for state, probability, exceedance in zip(
                result.states, result.probability, [None, *result.exceedance], strict=True
            )
        ]
        tables.append(Table("Damage states", ["State", "In this state", "This or worse"], rows))
    if result.split_states:
        parts = [
            [name, ", ".join(map(percent, each))] for name, each in result.split_states.items()
        ]
        tables.append(Table("Split states", ["State", "Its parts"], parts))
    mean = _with_cover(result.mean_damage_ratio, result.mean_damage_covers)
    return Report(
        f"Damage at {result.intensity}", facts=stated(("Mean damage ratio", mean)), tables=tables
    )


def risk_report(result: RiskAnswer) -> Report:
    span = f"{result.years:g} year{'' if result.years == 1 else 's'}"
    tables = []
    if result.limit_states and result.annual_rate and result.probability:
        rows: list[list[Cell]] = [
            [state, Bar(percent(p), p), scientific(rate), return_period(rate), whole_percent(share)]
            for state, p, rate, share in zip(
                result.limit_states,
                result.probability,
                result.annual_rate,
                result.extrapolated_share or [],
                strict=True,
            )
        ]
        columns = [
            "Limit state",
            f"In {span}",
            "Annual rate",
            "Return period (years)",
            "Beyond the data",
        ]
        tables.append(Table("Chance of each state or a worse one", columns, rows))
    annual = _with_cover(result.annual_damage_ratio, result.mean_damage_covers)
    return Report(
        f"Risk in {span} at {result.site}" if tables else f"Risk at {result.site}",
        facts=stated(("Expected damage a year", annual)),
        tables=tables,
    )


def lookup_report(result: LookupResult) -> Report:
    report = damage_report(result) if result.intensity else risk_report(result)
    chosen = result.chosen
    building = stated(("Building", chosen.name), ("Code level", chosen.code_level))
    tables = [*report.tables, *_return_period_tables(result.damage_at_return_periods or [])]
    return replace(report, notes=chosen.why, facts=[*building, *report.facts], tables=tables)


def _return_period_tables(events: list[ReturnPeriodDamage]) -> list[Table]:
    reached = next((event for event in events if event.intensity), None)
    if reached is None or reached.intensity is None:
        return []
    label = f"{reached.intensity.measure} ({reached.intensity.unit})"
    rows = [
        [label, *(number(e.intensity.value, 3) if e.intensity else "out of range" for e in events)]
    ]
    for position, state in enumerate(reached.states or []):
        rows.append(
            [state, *(percent(e.probability[position] if e.probability else None) for e in events)]
        )
    if reached.mean_damage_ratio is not None:
        rows.append(["mean damage ratio", *(percent(event.mean_damage_ratio) for event in events)])
    columns = ["Return period", *(f"{number(event.return_period, 7)} years" for event in events)]
    return [Table("Damage in one event", columns, rows)]


def intensity_report(result: IntensityResult) -> Report:
    rows = [
        [state, "out of range" if value is None else number(value)]
        for state, value in zip(result.limit_states, result.intensity, strict=True)
    ]
    table = Table("Intensities", ["Limit state", f"{result.measure} ({result.unit})"], rows)
    return Report(
        f"Intensity at which each curve reaches {percent(result.probability)}", tables=[table]
    )
