"""Whether revisions, events, pointers, releases and batches tell one story."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, get_args

from sqlalchemy import Connection, Row, func, select

from fragcat_catalog.curation.releases import release_hash
from fragcat_catalog.database.tables import (
    batch_members,
    batches,
    events,
    records,
    release_members,
    releases,
    revisions,
)
from fragcat_catalog.ids import id_key
from fragcat_catalog.integrity.report import Findings
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, REVIEW_STEPS
from fragcat_catalog.writing import IS_STAGED, STAGING, Status

Rows = Sequence[Row[*tuple[Any, ...]]]

_RETIREMENTS = ("retired", "restored")
_ACTIONS = (*REVIEW_STEPS, *_RETIREMENTS, "commented")


def check_history(connection: Connection, found: Findings) -> None:
    report_progress("Checking the history", 0, 0)
    query = select(
        *records.c["pk", "id", "id_key", "published_number", "retired_reason", "newest_number"],
        *revisions.c["number", "parent_number", "seed_edition"],
        *events.c["action", "comment"],
        events.c.pk.label("event"),
    ).select_from(records.outerjoin(revisions).outerjoin(events))
    staged = select(batch_members.c.revision_pk).join(batches).where(IS_STAGED)
    query = query.where(~staged.where(batch_members.c.revision_pk == revisions.c.pk).exists())
    ordered = query.order_by(records.c.pk, revisions.c.number, events.c.pk)
    with connection.execute(ordered.execution_options(yield_per=5000)) as result:
        for _, own in groupby(result, lambda row: row.pk):
            _check_record(list(own), found)
    for release in connection.execute(releases.select().order_by(releases.c.pk)).all():
        _check_release(connection, release, found)
    _check_batches(connection, found)


def _check_record(rows: Rows, found: Findings) -> None:
    """A row for each event of one record."""
    record = rows[0]
    if record.id_key != id_key(record.id):
        found.add("derived", record.id, f"It is filed under the key {record.id_key}.")
    if record.number is None:
        found.add("chain", record.id, "It has no revision.")
        return
    numbers = {row.number for row in rows}
    if max(numbers) != len(numbers):
        gap = min(set(range(1, len(numbers) + 1)) - numbers, default=1)
        found.add("chain", record.id, f"Its revision {gap} is missing.")
    if record.newest_number != max(numbers):
        detail = f"Its newest revision is {max(numbers)}, but is noted as {record.newest_number}."
        found.add("pointer", record.id, detail)
    discarded = {row.number for row in rows if row.action == "discarded"}
    for _, own in groupby(rows, lambda row: row.number):
        _check_revision(list(own), numbers, discarded, found)

    in_order = sorted((row for row in rows if row.event is not None), key=lambda row: row.event)
    published = [None, *(row.number for row in in_order if row.action == "published")][-1]
    if record.published_number != published:
        stored, told = (number or "none" for number in (record.published_number, published))
        detail = f"Its published revision is {stored}, but by its events it is {told}."
        found.add("pointer", record.id, detail)
    last = [None, *(row for row in in_order if row.action in _RETIREMENTS)][-1]
    if record.retired_reason != (last.comment if last and last.action == "retired" else None):
        found.add("pointer", record.id, "Whether or why it is retired differs from its events.")


def _check_revision(rows: Rows, numbers: set[int], discarded: set[int], found: Findings) -> None:
    first = rows[0]
    pinned, parent = f"{first.id}@{first.number}", first.parent_number
    # A shipped record that arrives under an id in use has no parent, and nor has a fresh start.
    is_fresh = first.number == 1 or first.seed_edition is not None or first.number - 1 in discarded
    if parent is None and not is_fresh:
        found.add("chain", pinned, "It has no parent.")
    elif parent is not None and (parent not in numbers or parent >= first.number):
        found.add("chain", pinned, f"Its parent {parent} is not an earlier revision.")
    if first.action not in get_args(Status):
        found.add("event", pinned, "The event of its creation is missing.")
    for row in rows:
        if row.event is not None and row.action not in _ACTIONS:
            found.add("event", pinned, f"It has the unknown event {row.action!r}.")


def _check_release(connection: Connection, release: Row[Any], found: Findings) -> None:
    query = select(records.c.id, *revisions.c["number", "content_hash"], LAST_STEP.label("step"))
    query = query.select_from(EVERY_REVISION.join(release_members))
    members = connection.execute(query.where(release_members.c.release_pk == release.pk)).all()
    if len(members) != release.record_count:
        detail = f"It has {len(members):,} records, but was made with {release.record_count:,}."
        found.add("release", release.tag, detail)
    elif release_hash({one.id: one.content_hash for one in members}) != release.content_hash:
        found.add("release", release.tag, "Its records do not give its content hash.")
    for pinned in (f"{one.id}@{one.number}" for one in members if one.step != "published"):
        found.add("release", release.tag, f"It holds {pinned}, which was never published.")


def _check_batches(connection: Connection, found: Findings) -> None:
    for batch in connection.execute(batches.select().where(batches.c.status.not_in(REVIEW_STEPS))):
        if batch.status == STAGING:
            found.warn(
                f"An import by {batch.author} is under way, or was cut short. Nobody sees its "
                "records. If it was cut short, a later import or a repair frees their space."
            )
        else:
            found.add("batch", f"Batch {batch.pk}", f"It has the unknown status {batch.status!r}.")
    # Publishing a batch passes over what is replaced, discarded or retired at the time.
    once_retired = select(revisions.c.record_pk).join(events).where(events.c.action == "retired")
    left = (
        select(batches.c.pk, func.count(), func.min(records.c.id))
        .select_from(EVERY_REVISION.join(batch_members).join(batches))
        .where(batches.c.status == "published", LAST_STEP.not_in(["published", "discarded"]))
        .where(revisions.c.number == NEWEST_NUMBER)
        .where(records.c.pk.not_in(once_retired.correlate(None)))
    )
    for number, count, example in connection.execute(left.group_by(batches.c.pk)):
        detail = f"It is published, but {count:,} of its revisions are not, such as {example}'s."
        found.add("batch", f"Batch {number}", detail)
