"""A portfolio's summary."""

from __future__ import annotations

import statistics
from collections.abc import Mapping
from typing import TYPE_CHECKING

from fragcat_catalog.text import _, bracketed, field_name, joined, ngettext, pgettext, term
from fragcat_webui.display.numbers import MISSING, amount, percent
from fragcat_webui.display.ranges import SHOWN_BY_A_RANGE
from fragcat_webui.display.report import Bar, Cell, Report, Table, stated
from fragcat_webui.display.words import state_name, years

if TYPE_CHECKING:
    from fragcat_compute.queries.portfolio.request import GroupSums, PortfolioResult

_LISTED_GROUPS = 15


def _share(part: float | None, whole: float | None) -> Cell:
    return Bar(percent(part / whole), part / whole) if part is not None and whole else MISSING


def _short(label: str) -> str:
    """A rule's mixture lists its classes from the largest share down."""
    parts = label.split(" + ")
    return " + ".join([*parts[:2], "…"]) if len(parts) > 2 and "%" in parts[0] else label


def read_as(meaning: str | None) -> str:
    if meaning is None:
        return _("left out")
    return field_name(meaning) if meaning.islower() else meaning


def columns_table(columns: Mapping[str, str | None]) -> Table:
    """Those that are left out share one row, since a register has dozens."""
    rows = [[heading, read_as(meaning)] for heading, meaning in columns.items() if meaning]
    if unread := [heading for heading, meaning in columns.items() if not meaning]:
        rows.append([", ".join(unread), read_as(None)])
    return Table(_("How the columns are read"), [_("Heading"), _("Read as")], rows, 2)


def columns_in_words(columns: Mapping[str, str | None]) -> list[str]:
    """For the command line."""
    read = [h if h == as_ else f"{h} as {as_}" for h, as_ in columns.items() if as_]
    unread = [heading for heading, meaning in columns.items() if not meaning]
    return [
        f"Columns {what}: {', '.join(own)}."
        for what, own in (("read", read), ("left out", unread))
        if own
    ]


def _facts(result: PortfolioResult, loss: str) -> list[tuple[str, Cell]]:
    totals, ends = result.totals, result.range or {}

    def yearly(label: str) -> str:
        return _("{amount} a year", amount=label) if result.kind == "annual" else label

    def figure(name: str, size: float | None, detail: str | None = None) -> str | None:
        if size is None:
            return None
        said = bracketed(joined(" ", [amount(size), result.units.get(name)]), detail)
        if name not in ends or amount(ends[name].low) == amount(ends[name].high):
            return said
        low, high = amount(ends[name].low), amount(ends[name].high)
        return _("{figure}; its range is {low} to {high}", figure=said, low=low, high=high)

    events, quantiles = list((result.loss_by_event or {}).values()), result.loss_quantiles or {}
    of_value = _("{share} of the value", share=_share(totals.loss, totals.value))
    others = {
        "nonstructural_loss": (_("Non-structural loss"), totals.nonstructural_loss),
        "contents_loss": (_("Contents loss"), totals.contents_loss),
        **{name: (field_name(name), size) for name, size in (totals.other_losses or {}).items()},
        "deaths": (_("Deaths"), totals.deaths),
        **{
            f"casualties_{name}": (joined(", ", [_("Casualties"), term("part", name)]), size)
            for name, size in (totals.casualties or {}).items()
            if size != totals.deaths
        },
    }
    return stated(
        (_("Buildings"), amount(totals.buildings) if totals.buildings != totals.assets else None),
        (pgettext("worth", "Value"), figure("value", totals.value)),
        (loss, figure("loss", totals.loss, of_value)),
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
            _("Quantiles of the loss"),
            "; ".join(f"{100 * float(at):g} %: {amount(size)}" for at, size in quantiles.items()),
        ),
        *((yearly(label), figure(name, size)) for name, (label, size) in others.items()),
    )


def _about_the_spread(result: PortfolioResult) -> list[str]:
    ends = _(
        "A range's low end leaves out the events that are more frequent than the hazard's data. "
        "Its high end continues the hazard's first slope to once a year."
    )
    quantiles = _(
        "The quantiles are those of each event's mean loss. They hold the scatter of the ground "
        "motion, and not that of the damage."
    )
    return [ends] * bool(result.range) + [quantiles] * bool(result.loss_quantiles)


def portfolio_report(result: PortfolioResult) -> Report:
    totals, is_annual = result.totals, result.kind == "annual"
    loss = (
        _("Expected annual loss")
        if is_annual
        else _("Mean loss")
        if result.loss_by_event
        else _("Loss")
    )
    if totals.nonstructural_loss is not None:
        loss = bracketed(loss, term("loss_type", "structure"))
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
            _short(one.building_class),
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
        [*result.notes, *result.losses_cover, *_about_the_spread(result)],
        _facts(result, loss),
        [table for table in tables if table.rows],
        folded=SHOWN_BY_A_RANGE if result.range else (),
    )


def _groups(name: str, groups: list[GroupSums], loss: str, total: float | None) -> Table:
    shown = groups[:_LISTED_GROUPS]
    columns: dict[str, list[Cell]] = {
        # The space keeps a user's column apart from any of ours that has the same name.
        joined("", [term("field", name), " "]): [
            _short(group.group) or _("(empty)") for group in shown
        ],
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
