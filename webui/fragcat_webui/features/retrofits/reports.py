"""Retrofit levels, demand distributions and benefit-cost ratios."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from fragcat_catalog.text import _, bracketed, field_name, joined, term
from fragcat_compute.queries.retrofits.benefit_cost import BenefitCostResult
from fragcat_compute.queries.retrofits.demand_distribution import DistributionResult
from fragcat_compute.queries.retrofits.retrofit import Level, RetrofitResult, Sensitivity
from fragcat_compute.queries.risks.sites import SiteDescription
from fragcat_webui.display.intervals import from_to
from fragcat_webui.display.numbers import MISSING, amount, number, percent
from fragcat_webui.display.ranges import (
    SHOWN_BY_A_RANGE,
    ends_of,
    range_note,
    ranged,
    unsettled_verdict,
    why_wide,
)
from fragcat_webui.display.report import Cell, Report, Table, stated
from fragcat_webui.display.words import measure_name, place_facts, place_name, years

_SHOWN_DEMANDS = 13
_SAVINGS = {
    "repairs": _("Repairs"),
    "contents": _("Contents"),
    "deaths": _("Deaths"),
    "injuries": _("Injuries"),
}
_LEFT_OUT = {
    "contents": _("The contents are not counted without {--contents-value}."),
    "deaths": _("Casualties are not counted without {--occupants}."),
}


def _at_place(place: SiteDescription | None) -> list[tuple[str, Cell]]:
    return [(_("Place"), place_name(place)), *place_facts(place)] if place else []


def _not_settled(title: str) -> str:
    return _("{finding}: not settled", finding=title)


def _winning_range(level: Level) -> str:
    if level.wins_from is None:
        return _("never")
    if level.wins_up_to is None:
        return _("above {lower}", lower=number(level.wins_from, 3))
    return _(
        "{lower} to {upper}", lower=number(level.wins_from, 3), upper=number(level.wins_up_to, 3)
    )


def _variation(case: Sensitivity) -> str:
    value = case.value
    if isinstance(value, float):
        formats = {
            "discount_rate": f"{100 * value:g} %",
            "hazard_factor": f"× {value:g}",
            "demand_cap": number(value, 3),
        }
        value = formats.get(case.parameter, amount(value))
    return joined(
        ": ", [field_name(case.parameter.removesuffix("_factor")), term("outcome", str(value))]
    )


def retrofit_report(result: RetrofitResult) -> Report:
    level, span = bracketed(_("Level"), result.level_unit), years(result.years)

    def of_level(at: int, name: str, written: Callable[[Any], str]) -> Cell:
        def figure(one: Any) -> Any:
            own = getattr(result.levels[at], name)
            return own if one is result else getattr(one, name)[at]

        return ranged(result, figure, written)

    costs = [
        [
            f"{one.level:g}",
            *map(amount, (one.retrofit_cost, one.economic_loss, one.life_loss)),
            of_level(at, "total_cost", amount),
            _winning_range(one),
        ]
        for at, one in enumerate(result.levels)
    ]
    losses = [
        [
            f"{one.level:g}",
            of_level(at, "annual_economic_loss", number),
            number(one.largest_event_economic_loss),
            of_level(at, "annual_life_loss_ratio", number),
        ]
        for at, one in enumerate(result.levels)
    ]
    cases = [
        [_variation(case), f"{case.best_level:g}", amount(min(case.total_cost))]
        for case in result.sensitivity
    ]
    horizon = (
        _("the largest event in {span}", span=span)
        if result.horizon == "largest-event"
        else _("every year of {span}", span=span)
    )
    best, verdict = f"{result.best_level:g}", unsettled_verdict(result.warnings)
    if verdict:
        best = from_to(ends_of(result, lambda one: one.best_level), "{:g}".format)
    title = _(
        "The best level is {best_level} {level_unit}", best_level=best, level_unit=result.level_unit
    )
    others = dict.fromkeys(
        field_name(case.parameter.removesuffix("_factor"))
        for case in result.sensitivity
        if case.best_level != result.best_level
    )
    changes = _("It changes with any of these assumptions: {names}.", names=joined(", ", others))
    return Report(
        _not_settled(title) if verdict else title,
        lead=[*verdict, *([changes] if others else [])],
        folded=SHOWN_BY_A_RANGE,
        facts=[
            *_at_place(result.place),
            *stated((_("Losses count"), horizon), (_("Demand cap"), f"{result.demand_cap:g}")),
        ],
        tables=[
            Table(
                _("Total cost"),
                [
                    level,
                    _("Retrofit"),
                    _("Economic loss"),
                    _("Life loss"),
                    _("Total"),
                    _("Best at a cost of ({cost_basis})", cost_basis=result.cost_basis),
                ],
                costs,
                footnote=range_note(result.range),
            ),
            Table(
                _("With one assumption changed"),
                [_("Assumption"), bracketed(_("Best level"), result.level_unit), _("Its total")],
                cases,
            ),
            Table(
                _("Expected losses, undiscounted"),
                [
                    level,
                    bracketed(_("A year"), result.loss_unit),
                    _("Largest in {span} ({loss_unit})", span=span, loss_unit=result.loss_unit),
                    _("Life-loss ratio a year"),
                ],
                losses,
            ),
        ],
    )


def distribution_report(result: DistributionResult) -> Report:
    span, unit = years(result.largest.years), result.loss_unit
    count = len(result.demand)
    shown = range(0, count, 1 if count <= 100 else count // (_SHOWN_DEMANDS - 1))

    def chance(span: str, at: int) -> Cell:
        return ranged(result, lambda one: getattr(one, span).exceedance[at], percent)

    def expected(span: str) -> Cell | None:
        figure = attrgetter(f"{span}.expected_loss")
        return ranged(result, figure, lambda loss: f"{number(loss)} {unit}") if unit else None

    rows = [
        [
            number(result.demand[at], 3),
            chance("annual", at),
            chance("largest", at),
            number(result.fragility_median[at], 3),
            number(result.loss[at], 3) if result.loss else MISSING,
        ]
        for at in shown
    ]
    columns = [
        bracketed(measure_name(result.demand_measure), result.unit),
        _("In a year"),
        _("In {span}", span=span),
        _("Median intensity ({intensity_unit})", intensity_unit=result.intensity_unit),
        bracketed(_("Loss"), unit),
    ]
    facts = stated(
        (_("Exceeded every year"), result.lowest_demand and number(result.lowest_demand)),
        (_("β of the implied fragility"), number(result.fragility_beta, 3)),
        (_("Expected loss a year"), expected("annual")),
        (_("Of the largest in {span}", span=span), expected("largest")),
    )
    return Report(
        _("Distribution of {measure}", measure=measure_name(result.demand_measure)),
        facts=facts,
        tables=[
            Table(_("Chance of exceeding each demand"), columns, rows, 0, range_note(result.range))
        ],
    )


def _ratio(value: float) -> str:
    return number(value, 3)


def benefit_cost_report(result: BenefitCostResult) -> Report:
    def row(label: str, kind: str | None) -> list[Cell]:
        def cell(name: str, written: Callable[[float], str]) -> Cell:
            return ranged(result, lambda o: getattr(o.by_kind.get(kind, o), name), written)

        amounts = ("annual_loss_before", "annual_loss_after", "benefit")
        return [
            label,
            *(cell(name, amount) for name in amounts),
            cell("benefit_cost_ratio", _ratio),
        ]

    rows = [row(_SAVINGS[kind], kind) for kind in result.by_kind]
    if len(rows) > 1:
        rows.append(row(_("Total"), None))
    columns = [
        _("Loss"),
        _("Loss a year, before"),
        _("Loss a year, after"),
        _("Benefit, discounted"),
        _("Benefit over cost"),
    ]
    ends, verdict = (
        ends_of(result, lambda o: o.benefit_cost_ratio),
        unsettled_verdict(result.warnings),
    )
    wide = why_wide(result.range, ends)
    shown = from_to(ends, _ratio) if wide or verdict else _ratio(result.benefit_cost_ratio)
    title = _("The benefit-cost ratio is {ratio}", ratio=shown)
    lead = verdict or wide
    if ends[0] < 1:
        lead = [*lead, *(said for kind, said in _LEFT_OUT.items() if kind not in result.by_kind)]
    return Report(
        _not_settled(title) if verdict else title,
        lead=lead,
        notes=result.covers,
        facts=[*_at_place(result.place), (_("Cost"), amount(result.cost))],
        tables=[Table(_("What the retrofit saves"), columns, rows, 1, range_note(result.range))],
        folded=SHOWN_BY_A_RANGE,
    )


REPORTS = {
    "retrofit": retrofit_report,
    "demand-distribution": distribution_report,
    "benefit-cost": benefit_cost_report,
}
