"""Lookups by class, their losses, and rankings."""

from collections.abc import Mapping
from dataclasses import replace

from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_compute.queries.classes.lookup import Counterpart, LookupResult, ReturnPeriodDamage
from fragcat_compute.queries.classes.loss_results import Losses
from fragcat_compute.queries.classes.outlook import heavy_state
from fragcat_compute.queries.classes.rank import RankResult
from fragcat_compute.queries.places.building import span_of
from fragcat_webui.display.numbers import MISSING, amount, number, percent, rough_percent, with_unit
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
    risk_in_words,
    soil_in_words,
    soil_table,
)
from fragcat_webui.features.risks.reports import risk_report


def _side_by_side(
    caption: str, corner: str, columns: Mapping[str, Mapping[str, str]]
) -> list[Table]:
    labels = dict.fromkeys(label for column in columns.values() for label in column)
    rows = [
        [label, *(column.get(label, MISSING) for column in columns.values())] for label in labels
    ]
    return [Table(caption, [corner, *columns], rows)] if rows else []


def _loss_column(losses: Losses | None) -> dict[str, str]:
    if losses is None:
        return {}
    parts = losses.components if len(losses.components or {}) > 1 else None
    shares = {
        _("Repair cost, share of value"): losses.loss_ratio,
        **{joined(" ", ["…", term("role", n)]): s for n, s in (parts or {}).items()},
    }
    column = {label: percent(share) for label, share in shares.items() if share is not None}
    for label, value, written in [
        (_("Repair cost"), losses.loss, amount),
        (_("Contents, share of their value"), losses.contents_ratio, percent),
        (_("Contents loss"), losses.contents_loss, amount),
    ]:
        if value is not None:
            column[label] = written(value)
    if losses.casualties:
        return column | {
            _("People, {name}", name=term("part", name)): amount(count)
            for name, count in losses.casualties.items()
        }
    return column | {
        _("Occupants, {name}", name=term("part", name)): percent(r)
        for name, r in (losses.casualty_rates or {}).items()
    }


def _damage_column(event: ReturnPeriodDamage, measure: str) -> dict[str, str]:
    if event.intensity is None:
        return {measure: _("out of range")}
    column = {measure: number(event.intensity.value, 3)}
    column |= zip(state_names(event.states), map(percent, event.probability or []), strict=True)
    if event.mean_damage_ratio is not None:
        column[state_name("mean damage ratio")] = percent(event.mean_damage_ratio)
    return column


def _in_words(result: LookupResult) -> list[str]:
    annual = result.annual_losses or Losses()
    figures = (result.heavy_damage_probability, annual.loss_ratio, annual.loss)
    chance, ratio, loss = (span_of([figure]) for figure in figures)
    on_soils = span_of(one.heavy_damage_probability for one in result.by_site_class or [])
    sentences = [
        *risk_in_words(result.years, chance, ratio, loss, result.frequent_events_add),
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
    rows = [
        PictureRow(state_name(state), rough_percent(chance), chance, chance, chance)
        for state, chance in zip(result.limit_states, result.probability, strict=True)
    ]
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
        losses = {_("A year"): _loss_column(result.annual_losses)}
        losses |= {heading: _loss_column(event.losses) for heading, event in events.items()}
    chosen, response = result.chosen, result.response
    return replace(
        report,
        lead=_in_words(result),
        picture=_picture(result),
        notes=[*chosen.why, *(result.losses_cover or [])],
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
            *_side_by_side(_("Expected losses"), _("Loss"), losses),
        ],
    )


def rank_report(result: RankResult) -> Report:
    ranking = result.ranking
    highest = max(one.annual_loss_ratio or 0 for one in ranking) or 1
    columns: dict[str, list[Cell]] = {
        _("Class"): [bracketed(one.name, term("code_level", one.code_level)) for one in ranking]
    }
    if any(one.annual_loss_ratio is not None for one in ranking):
        ratios = [one.annual_loss_ratio for one in ranking]
        columns[_("Share of value lost a year")] = [
            Bar(percent(r), (r or 0) / highest) for r in ratios
        ]
    if any(one.annual_loss is not None for one in ranking):
        columns[_("Loss a year")] = [amount(one.annual_loss) for one in ranking]
    columns[_("Worst state in {span}", span=years(result.years))] = [
        percent(one.worst_state_probability) for one in ranking
    ]
    table = Table.of_columns(_("By {what}", what=result.ranked_by), columns)
    return Report(
        _("Ranking at {site}", site=site_name(result.site, result.place)),
        facts=place_facts(result.place),
        notes=result.notes,
        tables=[table],
    )


REPORTS = {"lookup": lookup_report, "rank": rank_report}
