"""What an import adds or changes, record by record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from fragcat_catalog.curation.differences import field_changes
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined
from fragcat_catalog.writing import NewRevision
from fragcat_webui.display.chart import Chart
from fragcat_webui.display.report import Table
from fragcat_webui.features.changes.differences import changes_table
from fragcat_webui.features.records.charts import record_chart
from fragcat_webui.features.records.comparison import overlay
from fragcat_webui.features.records.tables import parameter_tables

Change = TypeVar("Change", NewRevision, Revision[Record])

_MAX_DRAWN = 6
_MAX_ROWS = 12


@dataclass(frozen=True)
class ChangeView:
    title: str
    chart: Chart | None
    tables: list[Table]


def worth_drawing(changes: Sequence[Change]) -> list[Change]:
    """Changed records come before new ones, since they alter answers that people rely on."""
    return sorted(changes, key=lambda one: one.parent is None)[:_MAX_DRAWN]


def change_view(record_id: str, record: Record, before: Revision[Record] | None) -> ChangeView:
    chart = before and overlay(
        [replace(before, id=_("before")), replace(before, id=_("after"), content=record)]
    )
    chart = chart or record_chart(record, record_id)
    tables = (
        [changes_table(field_changes(before.content, record))]
        if before
        else parameter_tables(record)[:1]
    )
    what = _("changed from revision {number}", number=before.number) if before else _("new")
    title = joined(": ", [record_id, what])
    return ChangeView(title, chart and replace(chart, title=title), [*map(_shortened, tables)])


def _shortened(table: Table) -> Table:
    if len(table.rows) <= _MAX_ROWS:
        return table
    caption = _(
        "{caption}, the first {shown} of {count:,}",
        caption=table.caption,
        shown=_MAX_ROWS,
        count=len(table.rows),
    )
    return replace(table, caption=caption, rows=table.rows[:_MAX_ROWS])
