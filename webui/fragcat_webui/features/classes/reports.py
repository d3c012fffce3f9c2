"""Lookups by class, their losses, and rankings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from operator import attrgetter

from fragcat_catalog.text import _, bracketed, code_of, joined, term
from fragcat_compute.queries.classes.class_losses import FALLING_CASUALTIES
from fragcat_compute.queries.classes.lookup import Counterpart, LookupResult, ReturnPeriodDamage
from fragcat_compute.queries.classes.loss_results import Losses
from fragcat_compute.queries.classes.rank import RankResult
from fragcat_compute.queries.places.building import span_of
from fragcat_compute.queries.risks.figures import heavy_state
from fragcat_webui.display.intervals import from_to
from fragcat_webui.display.numbers import MISSING, amount, number, percent, rough_percent, with_unit
from fragcat_webui.display.ranges import (
    BESIDE_THE_FIGURES,
    range_note,
    ranged,
    told,
    unsettled_verdict,
    why_wide,
)
from fragcat_webui.display.report import Bar, Cell, Picture, PictureRow, Report, Table, stated
from fragcat_webui.display.words import (
    measure_name,
    place_facts,
    site_name,
    state_name,
    state_names,
    years,
)
from fragcat_webui.features.basics.reports import damage_report
from fragcat_webui.features.places.reports import (
    code_level_facts,
    soil_in_words,
    soil_table,
)
from fragcat_webui.features.risks.reports import risk_in_words, risk_report

_MEANS = _(
    "A mean at a return period is the average loss at that return period's intensity. It leaves "
    "out the scatter, so it understates a rare loss."
)


def _side_by_side(
    caption: str, corner: str, columns: Mapping[str, Mapping[str, Cell]], footnote: str = ""
) -> list[Table]:
    labels = dict.fromkeys(label for column in columns.values() for label in column)
    rows = [
        [label, *(column.get(label, MISSING) for column in columns.values())] for label in labels
    ]
    return [Table(caption, [corner, *columns], rows, footnote=footnote)] if rows else []


def _loss_figures(losses: Losses | None) -> dict[str, tuple[float, Callable[[float], str]]]:
    """Each figure by its label, and how it is written."""
    if losses is None:
        return {}
    parts = losses.components if len(losses.components or {}) > 1 else None
    people = losses.casualties or losses.casualty_rates or {}
    found = [
        (_("Repair cost, share of value"), losses.loss_ratio, percent),
        *((joined(" ", ["…", term("role", n)]), s, percent) for n, s in (parts or {}).items()),
        (_("Repair cost"), losses.loss, amount),
        (_("Contents, share of their value"), losses.contents_ratio, percent),
        (_("Contents loss"), losses.contents_loss, amount),
        *(
            (_("People, {name}", name=term("part", name)), value, amount)
            if losses.casualties
            else (_("Occupants, {name}", name=term("part", name)), value, percent)
            for name, value in people.items()
        ),
    ]
    return {label: (value, written) for label, value, written in found if value is not None}


def _loss_column(losses: Losses | None) -> dict[str, Cell]:
    return {label: written(value) for label, (value, written) in _loss_figures(losses).items()}


def _annual_column(result: LookupResult) -> dict[str, Cell]:
    def cell(label: str, written: Callable[[float], str]) -> Cell:
        return ranged(result, lambda one: _loss_figures(one.annual_losses)[label][0], written)

    figures = _loss_figures(result.annual_losses)
    return {label: cell(label, written) for label, (__, written) in figures.items()}


def _damage_column(event: ReturnPeriodDamage, measure: str) -> dict[str, str]:
    if event.intensity is None:
        return {measure: _("out of range")}
    column = {measure: number(event.intensity.value, 3)}
    column |= zip(state_names(event.states), map(percent, event.probability or []), strict=True)
    if event.mean_damage_ratio is not None:
        column[state_name("mean damage ratio")] = percent(event.mean_damage_ratio)
    return column


def _in_words(result: LookupResult) -> list[str]:
    chance = told(result, lambda one: one.heavy_damage_probability)
    ratio = told(result, lambda one: one.annual_losses and one.annual_losses.loss_ratio)
    loss = told(result, lambda one: one.annual_losses and one.annual_losses.loss)
    on_soils = span_of(one.heavy_damage_probability for one in result.by_site_class or [])
    sentences = [
        *risk_in_words(result.years, chance, ratio, loss),
        *why_wide(result.range, chance, ratio),
        *soil_in_words(on_soils),
    ]
    if (other := result.counterpart) and other.heavy_damage_probability is not None:
        sentences.append(
            _(
                "The curves of its counterpart, {counterpart}, give a chance of {chance}.",
                counterpart=other.building_class.partition("@")[0],
                chance=rough_percent(other.heavy_damage_probability),
            )
        )
    return sentences


def _picture(result: LookupResult) -> Picture | None:
    if not (result.limit_states and result.probability):
        return None

    def row(at: int, state: str) -> PictureRow:
        chance, ends = (result.probability or [])[at], told(result, lambda o: o.probability[at])
        return PictureRow(state_name(state), from_to(ends, rough_percent), chance, *ends)

    rows = [row(at, state) for at, state in enumerate(result.limit_states)]
    heavy = state_name(result.limit_states[heavy_state(result.limit_states)])
    return Picture(
        _("Chance of each state or a worse one in {span}", span=years(result.years)),
        rows,
        _("Heavy damage is the state {state}, or worse.", state=heavy),
    )


def _beside_counterpart(result: LookupResult) -> list[Table]:
    def column(one: LookupResult | Counterpart) -> dict[str, str]:
        states = state_names(one.limit_states or (one.states or [])[1:])
        found = dict(
            zip(states, map(percent, one.exceedance or one.probability or []), strict=True)
        )
        if one.annual_losses:
            found[_("Share of value lost a year")] = percent(one.annual_losses.loss_ratio)
        if one.losses:
            found[_("Repair cost, share of value")] = percent(one.losses.loss_ratio)
        return found

    if (other := result.counterpart) is None:
        return []
    pairs = [(result.chosen.building_class, column(result)), (other.building_class, column(other))]
    columns = {name.partition("@")[0]: own for name, own in pairs}
    return _side_by_side(_("Beside its counterpart"), _("This or worse"), columns)


def lookup_report(result: LookupResult) -> Report:
    report = damage_report(result) if result.intensity else risk_report(result)
    events = {
        _("{return_period} years", return_period=number(e.return_period, 7)): e
        for e in result.damage_at_return_periods or []
    }
    reached = next((event.intensity for event in events.values() if event.intensity), None)
    measure = bracketed(measure_name(reached.measure), reached.unit) if reached else _("Intensity")
    damage = {heading: _damage_column(event, measure) for heading, event in events.items()}
    losses = {_("Mean"): _loss_column(result.losses)}
    if result.annual_losses:
        losses = {_("A year"): _annual_column(result)}
        losses |= {
            _("Mean at {period}", period=heading): _loss_column(event.losses)
            for heading, event in events.items()
            if event.losses
        }
    covers = result.losses_cover or []
    doubts = [one for one in covers if code_of(one) == FALLING_CASUALTIES]
    footnote = joined(" ", [_MEANS if len(losses) > 1 else None, *doubts])
    chosen, response = result.chosen, result.response
    return replace(
        report,
        lead=_in_words(result),
        picture=_picture(result),
        notes=[*chosen.why, *(one for one in covers if one not in doubts)],
        facts=[
            (_("Building"), chosen.name),
            *code_level_facts(term("code_level", chosen.code_level), chosen.code_level_why),
            *stated(
                (_("Outcome"), response and term("outcome", response.outcome)),
                (_("Acceleration"), response and with_unit(response.sa_g, "g", 3)),
            ),
            *report.facts,
        ],
        tables=[
            *report.tables,
            *_beside_counterpart(result),
            *([soil_table(result.by_site_class, result.years)] if result.by_site_class else []),
            *_side_by_side(_("Damage in one event"), _("Return period"), damage),
            *_side_by_side(_("Mean losses"), _("Loss"), losses, footnote),
        ],
    )


def rank_report(result: RankResult) -> Report:
    ranking = result.ranking
    highest = max(one.annual_loss_ratio or 0 for one in ranking) or 1
    columns: dict[str, list[Cell]] = {
        _("Class"): [bracketed(one.name, term("code_level", one.code_level)) for one in ranking]
    }
    if any(one.annual_loss_ratio is not None for one in ranking):
        columns[_("Share of value lost a year")] = [
            ranged(one, attrgetter("annual_loss_ratio"), percent, lambda t, r: Bar(t, r / highest))
            for one in ranking
        ]
    if any(one.annual_loss is not None for one in ranking):
        columns[_("Loss a year")] = [ranged(o, attrgetter("annual_loss"), amount) for o in ranking]
    columns[_("Worst state in {span}", span=years(result.years))] = [
        ranged(one, attrgetter("worst_state_probability"), percent) for one in ranking
    ]
    if verdict := unsettled_verdict(result.warnings):
        places = [one.range.places for one in ranking]
        columns[_("Possible places")] = [from_to((first, last), number) for first, last in places]
    caption = _("By {what}", what=result.ranked_by)
    table = Table.of_columns(caption, columns, range_note(result.range))
    site = site_name(result.site, result.place)
    return Report(
        _("The ranking at {site} is not settled", site=site)
        if verdict
        else _("Ranking at {site}", site=site),
        lead=verdict,
        folded=BESIDE_THE_FIGURES,
        facts=place_facts(result.place),
        notes=result.notes,
        tables=[table],
    )


REPORTS = {"lookup": lookup_report, "rank": rank_report}
