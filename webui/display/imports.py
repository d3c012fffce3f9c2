"""What an import adds or changes, record by record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from catalog.curation.differences import field_changes
from catalog.ids import Reference
from catalog.reading import Reader
from catalog.records import Record
from catalog.revision import Revision
from catalog.writing import NewRevision
from webui.charts.comparison import overlay
from webui.charts.records import record_chart
from webui.display.changes import changes_table
from webui.display.records import parameter_tables
from webui.display.report import Table

MAX_DRAWN = 6
_MAX_ROWS = 12


@dataclass(frozen=True)
class ChangeView:
    """Plain data, so that a job can keep it."""

    title: str
    chart: dict[str, Any] | None
    tables: list[Table]


def change_views(reader: Reader, changes: Sequence[NewRevision]) -> list[ChangeView]:
    """Changed records come before new ones, since they alter answers that people rely on."""
    first = sorted(changes, key=lambda new: new.parent is None)[:MAX_DRAWN]
    return [
        change_view(
            new.id, new.content, reader.get(Reference(new.id, new.parent)) if new.parent else None
        )
        for new in first
    ]


def change_view(record_id: str, record: Record, before: Revision[Record] | None) -> ChangeView:
    chart = before and overlay(
        [replace(before, id="before"), replace(before, id="after", content=record)]
    )
    chart = chart or record_chart(record, record_id)
    tables = (
        [changes_table(field_changes(before.content, record))]
        if before
        else parameter_tables(record)[:1]
    )
    title = f"{record_id}: {f'changed from revision {before.number}' if before else 'new'}"
    drawn = replace(chart, title=title).as_json() if chart else None
    return ChangeView(title, drawn, [*map(_shortened, tables)])


def _shortened(table: Table) -> Table:
    more = f", first {_MAX_ROWS} of {len(table.rows)} rows" if len(table.rows) > _MAX_ROWS else ""
    rows = [[str(cell) for cell in row] for row in table.rows[:_MAX_ROWS]]
    return replace(table, caption=table.caption + more, rows=rows)
