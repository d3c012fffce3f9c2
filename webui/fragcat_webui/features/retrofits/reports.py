"""Retrofit levels, demand distributions and benefit-cost ratios."""

from fragcat_catalog.text import _, bracketed, field_name, joined, term
from fragcat_compute.queries.retrofits.benefit_cost import BenefitCostResult
from fragcat_compute.queries.retrofits.demand_distribution import DistributionResult
from fragcat_compute.queries.retrofits.retrofit import Level, RetrofitResult, Sensitivity
from fragcat_compute.queries.risks.sites import SiteDescription
from fragcat_webui.display.numbers import MISSING, amount, number, percent
from fragcat_webui.display.report import Cell, Report, Table, stated
from fragcat_webui.display.words import measure_name, place_facts, place_name, years

_SHOWN_DEMANDS = 13


def _at_place(place: SiteDescription | None) -> list[tuple[str, Cell]]:
    return [(_("Place"), place_name(place)), *place_facts(place)] if place else []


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
        formats = {"discount_rate": f"{100 * value:g} %", "hazard_factor": f"× {value:g}"}
        value = formats.get(case.parameter, amount(value))
    return joined(
        ": ", [field_name(case.parameter.removesuffix("_factor")), term("outcome", str(value))]
    )


def retrofit_report(result: RetrofitResult) -> Report:
    level, span = bracketed(_("Level"), result.level_unit), years(result.years)
    costs = [
        [
            f"{one.level:g}",
            *map(amount, (one.retrofit_cost, one.economic_loss, one.life_loss, one.total_cost)),
            _winning_range(one),
        ]
        for one in result.levels
    ]
    losses = [
        [
            f"{one.level:g}",
            *map(
                number,
                (
                    one.annual_economic_loss,
                    one.largest_event_economic_loss,
                    one.annual_life_loss_ratio,
                ),
            ),
        ]
        for one in result.levels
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
    return Report(
        _(
            "The best level is {best_level:g} {level_unit}",
            best_level=result.best_level,
            level_unit=result.level_unit,
        ),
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
    rows = [
        [
            number(result.demand[at], 3),
            percent(result.annual.exceedance[at]),
            percent(result.largest.exceedance[at]),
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
        (_("Expected loss a year"), unit and f"{number(result.annual.expected_loss)} {unit}"),
        (
            _("Of the largest in {span}", span=span),
            unit and f"{number(result.largest.expected_loss)} {unit}",
        ),
    )
    return Report(
        _("Distribution of {measure}", measure=measure_name(result.demand_measure)),
        facts=facts,
        tables=[Table(_("Chance of exceeding each demand"), columns, rows, 0)],
    )


def benefit_cost_report(result: BenefitCostResult) -> Report:
    amounts = {
        _("Loss a year, before"): result.annual_loss_before,
        _("Loss a year, after"): result.annual_loss_after,
        _("Benefit, discounted"): result.benefit,
        _("Cost"): result.cost,
    }
    table = Table(
        _("Benefit and cost"),
        [_("Item"), _("Amount")],
        [[name, amount(value)] for name, value in amounts.items()],
    )
    return Report(
        _("The benefit-cost ratio is {ratio}", ratio=number(result.benefit_cost_ratio, 3)),
        notes=result.covers,
        facts=_at_place(result.place),
        tables=[table],
    )


REPORTS = {
    "retrofit": retrofit_report,
    "demand-distribution": distribution_report,
    "benefit-cost": benefit_cost_report,
}
