"""Risk and hazard results."""

from collections.abc import Sequence

from fragcat_catalog.text import _, joined
from fragcat_compute.queries.risks.fit_hazard import FitHazardResult
from fragcat_compute.queries.risks.risk import RiskAnswer
from fragcat_compute.queries.risks.risk_interval import RiskInterval
from fragcat_webui.display.intervals import between, level
from fragcat_webui.display.numbers import number, percent, return_period, scientific, whole_percent
from fragcat_webui.display.report import Bar, Cell, Report, Table, stated
from fragcat_webui.display.words import (
    measure_name,
    place_facts,
    site_name,
    state_names,
    years,
)
from fragcat_webui.features.basics.reports import with_cover
from fragcat_webui.features.records.tables import parameter_tables


def risk_report(result: RiskAnswer) -> Report:
    span, site = years(result.years), site_name(result.site, result.place)
    tables = []
    if result.limit_states and result.annual_rate and result.probability:
        columns: dict[str, Sequence[Cell]] = {
            _("Limit state"): state_names(result.limit_states),
            _("In {span}", span=span): [Bar(percent(p), p) for p in result.probability],
            _("Annual rate"): [*map(scientific, result.annual_rate)],
            _("Return period (years)"): [*map(return_period, result.annual_rate)],
        }
        if result.extrapolated_share:
            columns[_("Beyond the data")] = [*map(whole_percent, result.extrapolated_share)]
        tables.append(Table.of_columns(_("Chance of each state or a worse one"), columns))
    if result.interval and result.limit_states:
        tables.append(_interval_table(result.interval, result.limit_states, span))
    if result.by_service_life:
        tables.append(_service_life_table(result))
    annual = with_cover(result.annual_damage_ratio, result.mean_damage_covers)
    return Report(
        _("Risk in {span} at {site}", span=span, site=site)
        if tables
        else _("Risk at {site}", site=site),
        notes=result.notes or [],
        facts=[
            *place_facts(result.place),
            *stated((_("Expected damage a year"), annual), *_damage_interval(result.interval)),
        ],
        tables=tables,
    )


def _interval_table(interval: RiskInterval, states: list[str], span: str) -> Table:
    probabilities = zip(
        interval.probability_lower or [], interval.probability_upper or [], strict=True
    )
    rates = zip(interval.annual_rate_lower or [], interval.annual_rate_upper or [], strict=True)
    columns: dict[str, Sequence[Cell]] = {
        _("Limit state"): state_names(states),
        _("In {span}", span=span): [between(*ends, percent) for ends in probabilities],
        _("Annual rate"): [between(*ends, scientific) for ends in rates],
    }
    caption = _(
        "{level} interval, from the uncertainty of the fit alone", level=level(interval.confidence)
    )
    return Table.of_columns(caption, columns)


def _damage_interval(interval: RiskInterval | None) -> list[tuple[str, str]]:
    if interval is None or interval.annual_damage_ratio_lower is None:
        return []
    ends = interval.annual_damage_ratio_lower, interval.annual_damage_ratio_upper
    return [
        (
            _("{level} interval, from the fit", level=level(interval.confidence)),
            between(*ends, percent),
        )
    ]


def _service_life_table(result: RiskAnswer) -> Table:
    spans = [(years(life.years), life.probability) for life in result.by_service_life or []]
    if result.probability_per_event:
        spans.insert(
            0,
            (
                _(
                    "one event, of {events_per_year} a year",
                    events_per_year=number(result.events_per_year),
                ),
                result.probability_per_event,
            ),
        )
    rows = [[span, *map(percent, probabilities)] for span, probabilities in spans]
    return Table(_("By service life"), [_("Span"), *state_names(result.limit_states)], rows)


def hazard_fit_report(result: FitHazardResult) -> Report:
    facts = stated(
        (_("Power law"), f"k0 = {result.k0:.6g}, k = {result.k:.6g}"),
        (_("Fréchet"), f"α = {result.k:.6g}, u = {result.scale:.6g} {result.unit}"),
        (_("R², in logarithms"), f"{result.r_squared:.4f}"),
        (_("Events a year"), result.events_per_year and f"{result.events_per_year:.6g}"),
        (
            _("Data range"),
            joined(" ", [between(min(result.data_range), max(result.data_range)), result.unit]),
        ),
    )
    tables = parameter_tables(result.record)[1:]
    if result.band:
        rows = [
            ["k0", between(result.k0_lower, result.k0_upper), number(result.k0_se, 2)],
            [_("k or α"), between(result.k_lower, result.k_upper), number(result.k_se, 2)],
        ]
        columns = [
            _("Parameter"),
            _("{level} interval", level=level(result.confidence)),
            _("Standard error"),
        ]
        tables.append(Table(_("From the points' scatter about the line"), columns, rows))
    return Report(
        _("Hazard curve on {measure}", measure=measure_name(result.measure)),
        facts=facts,
        tables=tables,
    )


REPORTS = {"risk": risk_report, "fit-hazard": hazard_fit_report}
