"""A portfolio's summary."""

from __future__ import annotations

import statistics
from typing import TYPE_CHECKING

from fragcat_catalog.text import _, joined, ngettext, pgettext, term
from fragcat_webui.display.numbers import MISSING, amount, percent
from fragcat_webui.display.report import Bar, Cell, Report, Table, stated
from fragcat_webui.display.words import state_name, years

if TYPE_CHECKING:
    from fragcat_compute.queries.portfolio.request import GroupSums, PortfolioResult

_LISTED_GROUPS = 15


def _share(part: float | None, whole: float | None) -> Cell:
    return Bar(percent(part / whole), part / whole) if part is not None and whole else MISSING


def portfolio_report(result: PortfolioResult) -> Report:
    totals, is_annual = result.totals, result.kind == "annual"
    loss = (
        _("Expected annual loss")
        if is_annual
        else _("Mean loss")
        if result.loss_by_event
        else _("Loss")
    )

    def yearly(label: str) -> str:
        return _("{amount} a year", amount=label) if is_annual else label

    events = list((result.loss_by_event or {}).values())
    facts = stated(
        (_("Buildings"), amount(totals.buildings) if totals.buildings != totals.assets else None),
        (pgettext("worth", "Value"), totals.value and amount(totals.value)),
        (
            loss,
            None
            if totals.loss is None
            else _(
                "{loss} ({share} of the value)",
                loss=amount(totals.loss),
                share=_share(totals.loss, totals.value),
            ),
        ),
        (
            _("Over {count:,} events", count=len(events)),
            _(
                "from {least} to {most}, with a standard deviation of {std}",
                least=amount(min(events)),
                most=amount(max(events)),
                std=amount(statistics.stdev(events)),
            )
            if events[1:]
            else None,
        ),
        (
            yearly(_("Contents loss")),
            None if totals.contents_loss is None else amount(totals.contents_loss),
        ),
        *(
            (joined(", ", [yearly(_("Casualties")), term("part", name)]), amount(n))
            for name, n in (totals.casualties or {}).items()
        ),
    )
    states = [
        [state_name(name), amount(n), _share(n, totals.buildings)]
        for name, n in (totals.buildings_by_state or {}).items()
    ]
    caption = (
        _("Worst state within {span}", span=years(result.years))
        if is_annual
        else _("Damage states")
    )
    largest = [
        [
            one.id,
            one.building_class,
            amount(one.value),
            amount(one.loss),
            _share(one.loss, totals.loss),
        ]
        for one in result.largest[:10]
    ]
    left_out = [[o.what, o.reason, f"{o.assets:,}", amount(o.value)] for o in result.left_out[:50]]
    tables = [
        Table(caption, [_("State"), _("Buildings"), _("Share")], states),
        Table(
            _("Left out"),
            [_("What"), _("Why"), _("Assets"), pgettext("worth", "Value")],
            left_out,
            2,
        ),
        *(_groups(name, groups, loss, totals.loss) for name, groups in result.by.items()),
        Table(
            _("Largest contributors"),
            [_("Asset"), _("Class"), pgettext("worth", "Value"), loss, _("Share")],
            largest,
            2,
        ),
    ]
    assets = ngettext("{count:,} asset", "{count:,} assets", result.assets)
    title = joined(": ", [assets, _("annual risk") if is_annual else _("scenario")])
    return Report(
        title,
        result.losses_cover,
        facts,
        [table for table in tables if table.rows],
    )


def _groups(name: str, groups: list[GroupSums], loss: str, total: float | None) -> Table:
    shown = groups[:_LISTED_GROUPS]
    columns: dict[str, list[Cell]] = {
        # The space keeps a user's column apart from any of ours that has the same name.
        joined("", [term("field", name), " "]): [group.group or _("(empty)") for group in shown],
        _("Buildings"): [amount(group.buildings) for group in shown],
    }
    if any(group.buildings_by_state for group in shown):
        columns[_("Damaged")] = [
            amount(sum(list((g.buildings_by_state or {}).values())[1:])) for g in shown
        ]
    if any(group.loss is not None for group in shown):
        columns[pgettext("worth", "Value")] = [amount(group.value) for group in shown]
        columns[loss] = [amount(group.loss) for group in shown]
        columns[_("Share")] = [_share(group.loss, total) for group in shown]
    caption = _("By {what}", what=term("field", name))
    if len(groups) > len(shown):
        caption = _(
            "{caption}, the first {shown} of {count:,}",
            caption=caption,
            shown=len(shown),
            count=len(groups),
        )
    return Table.of_columns(caption, columns)
