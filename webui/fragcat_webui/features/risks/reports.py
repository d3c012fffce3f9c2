"""Risk and hazard results."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from fragcat_catalog.text import _, bracketed, joined
from fragcat_compute.queries.risks.figures import ServiceLife
from fragcat_compute.queries.risks.fit_hazard import FitHazardResult
from fragcat_compute.queries.risks.risk import RiskAnswer
from fragcat_compute.queries.risks.risk_interval import RiskInterval
from fragcat_webui.display.intervals import between, from_to, level
from fragcat_webui.display.numbers import (
    MISSING,
    number,
    percent,
    return_period,
    rough_amount,
    rough_percent,
    scientific,
    whole_percent,
)
from fragcat_webui.display.ranges import (
    BESIDE_THE_FIGURES,
    ends_of,
    range_note,
    ranged,
    told,
    why_wide,
)
from fragcat_webui.display.report import Bar, Cell, Report, Table, stated
from fragcat_webui.display.words import (
    measure_name,
    place_facts,
    site_name,
    state_names,
    years,
)
from fragcat_webui.features.basics.reports import loss_type_fact
from fragcat_webui.features.records.tables import parameter_tables


def by_state(
    result: RiskAnswer,
    figures: str | Callable[[Any], Any],
    written: Callable[[Any], str],
    **how: Any,
) -> list[Cell]:
    each = attrgetter(figures) if isinstance(figures, str) else figures

    def cell(at: int) -> Cell:
        return ranged(result, lambda one: each(one)[at], written, **how)

    return [cell(at) for at in range(len(result.limit_states or ()))]


def risk_in_words(
    span: float | None,
    chance: tuple[float, float],
    loss_ratio: tuple[float, float],
    loss: tuple[float, float] = (0, 0),
) -> list[str]:
    """Each pair is a figure's lowest and highest value, or zeros if it is not known."""
    sentences = []
    if any(chance):
        sentences.append(
            _(
                "The chance of heavy damage in {span} is {chance}.",
                span=years(span),
                chance=from_to(chance, rough_percent),
            )
        )
    if any(loss_ratio):
        money = from_to(loss, rough_amount) if any(loss) else None
        share = bracketed(from_to(loss_ratio, rough_percent), money)
        sentences.append(
            _("On average, repairs cost {share} of the building's value a year.", share=share)
        )
    return sentences


def rare_loss_tables(result: RiskAnswer) -> list[Table]:
    if not (losses := result.loss_at_return_periods):
        return []

    def row(label: str, name: str, written: Callable[[float], str]) -> list[Cell]:
        def cell(at: int) -> Cell:
            return ranged(
                result,
                lambda one: getattr((one.loss_at_return_periods or losses)[at], name),
                written,
            )

        return [label, *map(cell, range(len(losses)))]

    rows = [
        row(label, name, written)
        for label, name, written in [
            (_("Share of the value"), "loss_ratio", rough_percent),
            (_("Repair cost"), "loss", rough_amount),
            (_("Contents, share of their value"), "contents_ratio", rough_percent),
            (_("Contents loss"), "contents_loss", rough_amount),
        ]
        if getattr(losses[0], name) is not None
    ]
    periods = [
        _("{return_period} years", return_period=number(one.return_period, 7)) for one in losses
    ]
    note = _(
        "A greater loss comes at most once in that time, on average. These figures count the "
        "scatter of damage, so use them for rare losses."
    )
    if not result.loss_scatter_is_known:
        note = _("The curve states no spread, so these are means, which understate rare losses.")
    caption = _("Loss at each return period")
    return [Table(caption, [_("Return period"), *periods], rows, footnote=note)]


def risk_report(result: RiskAnswer) -> Report:
    span, site = years(result.years), site_name(result.site, result.place)
    tables = []
    note = range_note(result.range)
    if result.limit_states and result.annual_rate and result.probability:
        columns: dict[str, Sequence[Cell]] = {
            _("Limit state"): state_names(result.limit_states),
            _("In {span}", span=span): by_state(result, "probability", percent, drawn=Bar),
            _("Annual rate"): by_state(result, "annual_rate", scientific),
            _("Return period (years)"): [*map(return_period, result.annual_rate)],
        }
        if result.extrapolated_share:
            columns[_("Beyond the data")] = [*map(whole_percent, result.extrapolated_share)]
        tables.append(Table.of_columns(_("Chance of each state or a worse one"), columns, note))
    if result.interval and result.limit_states:
        tables.append(_interval_table(result.interval, result.limit_states, span))
    if result.by_service_life:
        tables.append(_service_life_table(result))
    annual = ranged(result, lambda one: one.annual_damage_ratio, percent)
    chance = told(result, lambda one: one.heavy_damage_probability)
    wide = why_wide(result.range, chance, ends_of(result, lambda one: one.annual_damage_ratio))
    return Report(
        _("Risk in {span} at {site}", span=span, site=site)
        if tables
        else _("Risk at {site}", site=site),
        lead=[*risk_in_words(result.years, chance, (0, 0)), *wide] if wide and tables else [],
        notes=[*(result.notes or []), *([note] if note and not tables else [])],
        facts=[
            *place_facts(result.place),
            *stated(
                loss_type_fact(result.loss_type),
                (_("Expected damage a year"), None if annual == MISSING else annual),
                (_("Damage ratios"), result.mean_damage_covers),
                *_damage_interval(result.interval),
            ),
        ],
        tables=[*tables, *rare_loss_tables(result)],
        folded=BESIDE_THE_FIGURES if tables else (),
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
    def row(at: int, life: ServiceLife) -> list[Cell]:
        chances = by_state(result, lambda one: one.by_service_life[at].probability, percent)
        return [years(life.years), *chances]

    rows = [row(at, life) for at, life in enumerate(result.by_service_life or [])]
    if result.probability_per_event:
        label = _(
            "one event, of {events_per_year} a year", events_per_year=number(result.events_per_year)
        )
        rows.insert(0, [label, *map(percent, result.probability_per_event)])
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
