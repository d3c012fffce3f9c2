"""Damage, risk and hazard results."""

from collections.abc import Sequence

from compute.queries.basics.damage import DamageAnswer
from compute.queries.basics.intensity import IntensityResult
from compute.queries.risks.fit_hazard import FitHazardResult
from compute.queries.risks.risk import RiskAnswer
from compute.queries.risks.risk_interval import RiskInterval
from webui.display.intervals import between, level
from webui.display.numbers import number, percent, return_period, scientific, whole_percent
from webui.display.records import parameter_tables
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
        columns: dict[str, Sequence[Cell]] = {
            "Limit state": result.limit_states,
            f"In {span}": [Bar(percent(p), p) for p in result.probability],
            "Annual rate": [*map(scientific, result.annual_rate)],
            "Return period (years)": [*map(return_period, result.annual_rate)],
        }
        if result.extrapolated_share:
            columns["Beyond the data"] = [*map(whole_percent, result.extrapolated_share)]
        tables.append(Table.of_columns("Chance of each state or a worse one", columns))
    if result.interval and result.limit_states:
        tables.append(_interval_table(result.interval, result.limit_states, span))
    if result.by_service_life:
        tables.append(_service_life_table(result))
    annual = _with_cover(result.annual_damage_ratio, result.mean_damage_covers)
    return Report(
        f"Risk in {span} at {result.site}" if tables else f"Risk at {result.site}",
        facts=stated(("Expected damage a year", annual), *_damage_interval(result.interval)),
        tables=tables,
    )


def _interval_table(interval: RiskInterval, states: list[str], span: str) -> Table:
    probabilities = zip(
        interval.probability_lower or [], interval.probability_upper or [], strict=True
    )
    rates = zip(interval.annual_rate_lower or [], interval.annual_rate_upper or [], strict=True)
    columns: dict[str, Sequence[Cell]] = {
        "Limit state": states,
        f"In {span}": [between(*ends, percent) for ends in probabilities],
        "Annual rate": [between(*ends, scientific) for ends in rates],
    }
    caption = f"{level(interval.confidence)} interval, from the uncertainty of the fit alone"
    return Table.of_columns(caption, columns)


def _damage_interval(interval: RiskInterval | None) -> list[tuple[str, str]]:
    if interval is None or interval.annual_damage_ratio_lower is None:
        return []
    ends = interval.annual_damage_ratio_lower, interval.annual_damage_ratio_upper
    return [(f"{level(interval.confidence)} interval, from the fit", between(*ends, percent))]


def _service_life_table(result: RiskAnswer) -> Table:
    spans = [(f"{life.years:g} years", life.probability) for life in result.by_service_life or []]
    if result.probability_per_event:
        spans.insert(
            0,
            (
                f"one event, of {number(result.events_per_year)} a year",
                result.probability_per_event,
            ),
        )
    rows = [[span, *map(percent, probabilities)] for span, probabilities in spans]
    return Table("By service life", ["Span", *(result.limit_states or [])], rows)


def hazard_fit_report(result: FitHazardResult) -> Report:
    facts = stated(
        ("Power law", f"k0 = {result.k0:.6g}, k = {result.k:.6g}"),
        ("Fréchet", f"α = {result.k:.6g}, u = {result.scale:.6g} {result.unit}"),
        ("R², in logarithms", f"{result.r_squared:.4f}"),
        ("Events a year", result.events_per_year and f"{result.events_per_year:.6g}"),
        ("Data range", f"{between(min(result.data_range), max(result.data_range))} {result.unit}"),
    )
    tables = parameter_tables(result.record)[1:]
    if result.band:
        rows = [
            ["k0", between(result.k0_lower, result.k0_upper), number(result.k0_se, 2)],
            ["k or α", between(result.k_lower, result.k_upper), number(result.k_se, 2)],
        ]
        columns = ["Parameter", f"{level(result.confidence)} interval", "Standard error"]
        tables.append(Table("From the points’ scatter about the line", columns, rows))
    return Report(f"Hazard curve on {result.measure}", facts=facts, tables=tables)


def intensity_report(result: IntensityResult) -> Report:
    rows = [
        [state, "out of range" if value is None else number(value)]
        for state, value in zip(result.limit_states, result.intensity, strict=True)
    ]
    table = Table("Intensities", ["Limit state", f"{result.measure} ({result.unit})"], rows)
    return Report(
        f"Intensity at which each curve reaches {percent(result.probability)}", tables=[table]
    )
