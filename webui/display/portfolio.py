"""A portfolio's summary."""

from __future__ import annotations

import statistics
from typing import TYPE_CHECKING

from webui.display.numbers import MISSING, number, percent
from webui.display.report import Bar, Cell, Report, Table, stated

if TYPE_CHECKING:
    from compute.queries.portfolio.request import GroupSums, PortfolioResult

_LISTED_GROUPS = 15


def _amount(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.0f}" if value >= 1000 else number(value)


def _share(part: float | None, whole: float | None) -> Cell:
    return Bar(percent(part / whole), part / whole) if part is not None and whole else MISSING


def portfolio_report(result: PortfolioResult) -> Report:
    totals, is_annual = result.totals, result.kind == "annual"
    loss = "Expected annual loss" if is_annual else "Mean loss" if result.loss_by_event else "Loss"
    a_year = " a year" * is_annual
    events = list((result.loss_by_event or {}).values())
    facts = stated(
        ("Buildings", _amount(totals.buildings) if totals.buildings != totals.assets else None),
        ("Value", totals.value and _amount(totals.value)),
        (
            loss,
            None
            if totals.loss is None
            else f"{_amount(totals.loss)} ({_share(totals.loss, totals.value)} of the value)",
        ),
        (
            f"Over {len(events):,} events",
            f"from {_amount(min(events))} to {_amount(max(events))}, with a standard deviation of "
            f"{_amount(statistics.stdev(events))}"
            if events[1:]
            else None,
        ),
        (
            f"Contents loss{a_year}",
            None if totals.contents_loss is None else _amount(totals.contents_loss),
        ),
        *(
            (f"Casualties{a_year}, {name}", _amount(n))
            for name, n in (totals.casualties or {}).items()
        ),
    )
    states = [
        [name, _amount(n), _share(n, totals.buildings)]
        for name, n in (totals.buildings_by_state or {}).items()
    ]
    caption = f"Worst state within {result.years:g} years" if is_annual else "Damage states"
    largest = [
        [
            one.id,
            one.building_class,
            _amount(one.value),
            _amount(one.loss),
            _share(one.loss, totals.loss),
        ]
        for one in result.largest[:10]
    ]
    left_out = [[o.what, o.reason, f"{o.assets:,}", _amount(o.value)] for o in result.left_out[:50]]
    tables = [
        Table(caption, ["State", "Buildings", "Share"], states),
        Table("Left out", ["What", "Why", "Assets", "Value"], left_out, 2),
        *(_groups(name, groups, loss, totals.loss) for name, groups in result.by.items()),
        Table("Largest contributors", ["Asset", "Class", "Value", loss, "Share"], largest, 2),
    ]
    title = (
        f"{result.assets:,} asset{'s' * (result.assets != 1)}: "
        f"{'annual risk' if is_annual else 'scenario'}"
    )
    return Report(title, result.losses_cover, facts, [table for table in tables if table.rows])


def _groups(name: str, groups: list[GroupSums], loss: str, total: float | None) -> Table:
    shown = groups[:_LISTED_GROUPS]
    columns: dict[str, list[Cell]] = {
        f"{name} ": [group.group or "(empty)" for group in shown],
        "Buildings": [_amount(group.buildings) for group in shown],
    }
    if any(group.buildings_by_state for group in shown):
        columns["Damaged"] = [
            _amount(sum(list((g.buildings_by_state or {}).values())[1:])) for g in shown
        ]
    if any(group.loss is not None for group in shown):
        columns["Value"] = [_amount(group.value) for group in shown]
        columns[loss] = [_amount(group.loss) for group in shown]
        columns["Share"] = [_share(group.loss, total) for group in shown]
    more = f", the first {len(shown)} of {len(groups):,}" if len(groups) > len(shown) else ""
    return Table.of_columns(f"By {name}{more}", columns)
