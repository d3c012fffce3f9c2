"""Adding revisions and events. Everything here runs inside a write transaction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Literal

from sqlalchemy import Connection, func, literal, select

from fragcat_catalog.database import tables
from fragcat_catalog.database.bulk import among, insert_rows
from fragcat_catalog.database.tables import batch_members, batches, events, records, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.records import Record
from fragcat_catalog.search import bitmaps

Status = Literal["draft", "submitted", "published"]

DETAILS = (tables.limit_states, tables.search_order, tables.links, tables.revision_figures)
"""The tables that hold what is worked out from each revision's content."""
STAGING = "staging"
"""The status of a batch whose import is under way. See `curation.staging`."""
IS_STAGED = batches.c.status == STAGING
ABANDONED = datetime(1970, 1, 1, tzinfo=UTC)
"""As a staging batch's time, it tells that its import can no longer finish."""

_CURRENT, _RETIRED = (bitmaps.facet_term("standing", name) for name in ("current", "retired"))


@dataclass(frozen=True)
class NewRevision:
    id: str
    given: Record | Prepared
    author: str
    reason: str
    number: int = 1
    parent: int | None = None
    status: Status = "published"
    seed_edition: int | None = None

    @property
    def content(self) -> Record:
        return self.given.record if isinstance(self.given, Prepared) else self.given

    @cached_property
    def prepared(self) -> Prepared:
        return self.given if isinstance(self.given, Prepared) else Prepared.of(self.id, self.given)


def add_revisions(connection: Connection, batch: Sequence[NewRevision]) -> list[int]:
    """Add the revisions, and create the record of each that is numbered 1. Returns their keys."""
    pks, terms, alike = store(connection, batch), defaultdict(list), defaultdict(list)
    for new, pk in zip(batch, pks, strict=True):
        alike[new.status, new.author].append(pk)
        for term in new.prepared.indexed.terms:
            terms[term].append(pk)
    bitmaps.change(connection, terms)
    for (status, author), same in alike.items():
        reveal(connection, same, status, author)
    return pks


def store(connection: Connection, batch: Sequence[NewRevision]) -> list[int]:
    """Write the rows, which nobody sees yet. They displace what an import has staged there."""
    now, keys = datetime.now(UTC), [id_key(new.id) for new in batch]
    staged = select(revisions.c.pk).join(records).where(among(connection, records.c.id_key, keys))
    staged = staged.where(revisions.c.number > records.c.newest_number)
    unstage(connection, connection.scalars(staged).all())
    fresh = [{"id": new.id, "id_key": id_key(new.id)} for new in batch if new.number == 1]
    insert_rows(connection, records, fresh)
    record_pks = _record_pks(connection, keys)
    rows = [_revision_row(new, record_pks[key], now) for new, key in zip(batch, keys, strict=True)]
    pks = _insert_revisions(connection, rows)
    store_details(connection, zip(pks, keys, (new.prepared for new in batch), strict=True))
    return pks


def store_details(connection: Connection, stored: Iterable[tuple[int, str, Prepared]]) -> None:
    """Each item is a revision's key, its record's key, and its content."""
    states, order, links, figures = [], [], [], []
    for pk, key, prepared in stored:
        own = {"revision_pk": pk}
        states += [own | state for state in prepared.indexed.limit_states]
        order.append(own | {"id_key": key})
        links += [own | {"target_key": target} for target in prepared.indexed.links]
        figures.append(own | {"digest": prepared.figures})
    for table, rows in zip(DETAILS, (states, order, links, figures), strict=True):
        insert_rows(connection, table, rows)


def reveal(connection: Connection, pks: Sequence[int], status: Status, author: str) -> None:
    """Make each stored revision the newest of its record, with its first event."""
    theirs = among(connection, records.c.pk, _owners(connection, pks))
    newer = records.update().where(theirs).values(newest_number=records.c.newest_number + 1)
    connection.execute(newer)
    add_events(connection, pks, status, author)


def unstage(connection: Connection, pks: Sequence[int]) -> None:
    """Take back revisions that were never revealed. Triggers refuse this for any other."""
    if not pks:
        return
    owners = _owners(connection, pks)
    theirs = select(batch_members.c.batch_pk).where(
        among(connection, batch_members.c.revision_pk, pks)
    )
    spoilt = batches.update().where(IS_STAGED, batches.c.pk.in_(theirs))
    connection.execute(spoilt.values(created_at=ABANDONED))
    for table in (batch_members, *DETAILS):
        connection.execute(table.delete().where(among(connection, table.c.revision_pk, pks)))
    connection.execute(revisions.delete().where(among(connection, revisions.c.pk, pks)))
    unborn = among(connection, records.c.pk, owners), records.c.newest_number == 0
    connection.execute(records.delete().where(*unborn))


def add_events(
    connection: Connection, pks: Sequence[int], action: str, actor: str, comment: str = ""
) -> None:
    """Note what happened to revisions, and move their records along if that follows.

    Only a record's newest revision can be published. `curation.rules` says who may do that.
    """
    if not pks:
        return
    event = {"action": action, "actor": actor, "comment": comment or None}
    values = event | {"created_at": datetime.now(UTC)}
    columns = [literal(value, events.c[name].type) for name, value in values.items()]
    rows = select(revisions.c.pk, *columns).where(among(connection, revisions.c.pk, pks))
    connection.execute(
        events.insert().from_select(["revision_pk", *values], rows.order_by(revisions.c.pk))
    )
    if action == "published":
        _change_records(connection, pks, published_number=records.c.newest_number)
    elif action in ("retired", "restored"):
        _change_records(connection, pks, retired_reason=comment if action == "retired" else None)


def standing_term(retired_reason: str | None) -> str:
    """The search term of a record's published revision."""
    return _CURRENT if retired_reason is None else _RETIRED


def _owners(connection: Connection, pks: Sequence[int]) -> Sequence[int]:
    owning = select(revisions.c.record_pk).where(among(connection, revisions.c.pk, pks))
    return connection.scalars(owning).all()


def _change_records(connection: Connection, pks: Sequence[int], **values: Any) -> None:
    """Change the records of these revisions, and keep the search index in step."""
    owners = _owners(connection, pks)
    theirs = among(connection, records.c.pk, owners)
    # Joined here, because PostgreSQL's plans are poor for tables that have just grown.
    rows = select(*revisions.c["record_pk", "number", "pk"])
    rows = rows.where(among(connection, revisions.c.record_pk, owners))
    keys = {(record_pk, number): pk for record_pk, number, pk in connection.execute(rows).all()}

    def published() -> Iterator[tuple[int, str]]:
        standings = select(*records.c["pk", "published_number", "retired_reason"]).where(theirs)
        standings = standings.where(records.c.published_number.is_not(None))
        for record_pk, number, retired_reason in connection.execute(standings).all():
            yield keys[record_pk, number], standing_term(retired_reason)

    before = [pk for pk, _ in published()]
    connection.execute(records.update().where(theirs).values(values))
    after = defaultdict(list)
    for pk, term in published():
        after[term].append(pk)
    bitmaps.change(connection, after, {_CURRENT: before, _RETIRED: before})


def _revision_row(new: NewRevision, record_pk: int, now: datetime) -> dict[str, Any]:
    return {
        "record_pk": record_pk,
        "number": new.number,
        "parent_number": new.parent,
        "author": new.author,
        "reason": new.reason,
        "created_at": now,
        "seed_edition": new.seed_edition,
        "content": new.prepared.text,
        "content_hash": new.prepared.content_hash,
        **new.prepared.indexed.columns,
    }


def _record_pks(connection: Connection, keys: Sequence[str]) -> dict[str, int]:
    query = select(records.c.id_key, records.c.pk).where(among(connection, records.c.id_key, keys))
    return {row.id_key: row.pk for row in connection.execute(query)}


def _insert_revisions(connection: Connection, rows: list[dict[str, Any]]) -> list[int]:
    # Writers take turns, so every key above the present highest is one of these rows'.
    highest = connection.scalar(select(func.max(revisions.c.pk))) or 0
    insert_rows(connection, revisions, rows)
    added = select(*revisions.c["record_pk", "number", "pk"]).where(revisions.c.pk > highest)
    pks = {(row.record_pk, row.number): row.pk for row in connection.execute(added)}
    return [pks[row["record_pk"], row["number"]] for row in rows]
