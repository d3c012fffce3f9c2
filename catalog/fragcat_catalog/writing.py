"""Adding revisions and events. Everything here runs inside a write transaction."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Literal

from sqlalchemy import Connection, func, select

from fragcat_catalog.database import tables
from fragcat_catalog.database.bulk import among, in_parts, insert_rows
from fragcat_catalog.database.tables import records, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.records import Record
from fragcat_catalog.search import bitmaps

Status = Literal["draft", "submitted", "published"]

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
    """Store the revisions, and create the record of each that is numbered 1. Returns their keys."""
    now, keys = datetime.now(UTC), [id_key(new.id) for new in batch]
    insert_rows(connection, records, [_record_row(new) for new in batch if new.number == 1])
    record_pks = _record_pks(connection, keys)
    rows = [_revision_row(new, record_pks[key], now) for new, key in zip(batch, keys, strict=True)]
    pks = _insert_revisions(connection, rows)

    states, order, links, events, terms = [], [], [], [], defaultdict(list)
    superseding: list[int] = []
    for new, key, pk in zip(batch, keys, pks, strict=True):
        own = {"revision_pk": pk}
        states += [own | state for state in new.prepared.indexed.limit_states]
        order.append(own | {"id_key": key})
        links += [own | {"target_key": target} for target in new.prepared.indexed.links]
        events.append(own | {"action": new.status, "actor": new.author, "created_at": now})
        for term in new.prepared.indexed.terms:
            terms[term].append(pk)
        if new.status == "published":
            (terms[_CURRENT] if new.number == 1 else superseding).append(pk)
    insert_rows(connection, tables.limit_states, states)
    insert_rows(connection, tables.search_order, order)
    insert_rows(connection, tables.links, links)
    insert_rows(connection, tables.events, events)
    bitmaps.change(connection, terms)
    _publish(connection, superseding)
    return pks


def add_events(
    connection: Connection, pks: Sequence[int], action: str, actor: str, comment: str = ""
) -> None:
    """Note what happened to revisions, and move their records along if that follows."""
    event = {"action": action, "actor": actor, "comment": comment or None}
    now = datetime.now(UTC)
    rows = [event | {"revision_pk": pk, "created_at": now} for pk in pks]
    insert_rows(connection, tables.events, rows)
    if action == "published":
        _publish(connection, pks)
    elif action in ("retired", "restored"):
        _change_records(connection, pks, retired_reason=comment if action == "retired" else None)


def _publish(connection: Connection, pks: Sequence[int]) -> None:
    for part in in_parts(pks):
        numbers = select(revisions.c.number, revisions.c.pk)
        numbers = numbers.where(among(connection, revisions.c.pk, part))
        by_number = defaultdict(list)
        for number, pk in connection.execute(numbers):
            by_number[number].append(pk)
        for number, same in by_number.items():
            _change_records(connection, same, published_number=number)


def _change_records(connection: Connection, pks: Sequence[int], **values: Any) -> None:
    """Change the records of these revisions, and keep the search index in step."""
    owning = select(revisions.c.record_pk).where(among(connection, revisions.c.pk, pks))
    owners = connection.scalars(owning).all()
    theirs = among(connection, records.c.pk, owners)
    # Joined here, because PostgreSQL's plans are poor for tables that have just grown.
    rows = select(*revisions.c["record_pk", "number", "pk"])
    rows = rows.where(among(connection, revisions.c.record_pk, owners))
    keys = {(record_pk, number): pk for record_pk, number, pk in connection.execute(rows)}

    def published() -> Iterator[tuple[int, str]]:
        standings = select(*records.c["pk", "published_number", "retired_reason"]).where(theirs)
        for record_pk, number, retired_reason in connection.execute(standings):
            if number is not None:
                yield keys[record_pk, number], _CURRENT if retired_reason is None else _RETIRED

    before = [pk for pk, _ in published()]
    connection.execute(records.update().where(theirs).values(values))
    after = defaultdict(list)
    for pk, term in published():
        after[term].append(pk)
    bitmaps.change(connection, after, {_CURRENT: before, _RETIRED: before})


def _record_row(new: NewRevision) -> dict[str, Any]:
    published_number = 1 if new.status == "published" else None
    return {"id": new.id, "id_key": id_key(new.id), "published_number": published_number}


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
    query = select(records.c.id_key, records.c.pk)
    parts = (query.where(among(connection, records.c.id_key, part)) for part in in_parts(keys))
    return {key: pk for part in parts for key, pk in connection.execute(part)}


def _insert_revisions(connection: Connection, rows: list[dict[str, Any]]) -> list[int]:
    # Writers take turns, so every key above the present highest is one of these rows'.
    highest = connection.scalar(select(func.max(revisions.c.pk))) or 0
    insert_rows(connection, revisions, rows)
    added = select(*revisions.c["record_pk", "number", "pk"]).where(revisions.c.pk > highest)
    pks = {(row.record_pk, row.number): row.pk for row in connection.execute(added)}
    return [pks[row["record_pk"], row["number"]] for row in rows]
