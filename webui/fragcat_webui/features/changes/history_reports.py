"""Histories and releases."""

from collections.abc import Sequence

from fragcat_catalog.curation.batches import Batch
from fragcat_catalog.curation.history import History
from fragcat_catalog.curation.releases import Release, ReleaseComparison
from fragcat_webui.display.numbers import moment
from fragcat_webui.display.report import Report, Table, stated


def history_report(history: History) -> Report:
    revisions = [
        [str(one.revision), one.status, one.author, moment(one.created_at), one.reason]
        for one in history.revisions
    ]
    comments = [
        [str(event.revision), event.action, event.actor, moment(event.created_at), event.comment]
        for event in history.events
        if event.comment
    ]
    tables = [
        Table("Revisions", ["Revision", "Status", "Author", "Time", "Reason"], revisions, 5),
        Table("Comments", ["Revision", "Action", "By", "Time", "Comment"], comments, 5),
    ]
    return Report(
        f"History of {history.id}",
        facts=stated(("Retired", history.retired_reason)),
        tables=[table for table in tables if table.rows],
    )


def releases_table(releases: Sequence[Release]) -> Table:
    rows = [
        [r.tag, moment(r.created_at), r.author, r.content_hash[:12], r.note, f"{r.record_count:,}"]
        for r in releases
    ]
    return Table("Releases", ["Tag", "Time", "Author", "Content hash", "Note", "Records"], rows, 5)


def comparison_table(comparison: ReleaseComparison) -> Table:
    rows = [
        *([change.after, f"changed from {change.before}"] for change in comparison.changed),
        *([record, "added"] for record in comparison.added),
        *([record, "removed"] for record in comparison.removed),
    ]
    caption = f"{len(rows):,} different, {comparison.unchanged:,} unchanged"
    return Table(caption, ["Record", "Difference"], rows, 2)


def batches_table(batches: Sequence[Batch]) -> Table:
    rows = [
        [
            str(b.number),
            b.status,
            b.author,
            moment(b.created_at),
            b.reason,
            f"{b.size:,}",
            f"{b.waiting:,}",
        ]
        for b in batches
    ]
    return Table(
        "Batches", ["Batch", "Status", "By", "When", "Reason", "Revisions", "Waiting"], rows, 5
    )
