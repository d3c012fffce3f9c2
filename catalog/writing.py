"""Adding revisions. Everything here runs inside a write transaction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from sqlalchemy import Connection, Table, bindparam, select

from catalog.database import tables
from catalog.ids import id_key
from catalog.records import Record, canonical_json, content_hash
from catalog.revision import Revision
from catalog.search.indexing import facet_columns, limit_state_rows, linked_keys, search_terms

Status = Literal["draft", "submitted", "published"]


@dataclass(frozen=True)
class NewRevision:
    id: str
    content: Record
    author: str
    reason: str
    number: int = 1
    parent: int | None = None
    status: Status = "published"
    seed_edition: int | None = None


def add_revisions(connection: Connection, batch: Sequence[NewRevision]) -> None:
    """Store the revisions, and create the record of each that is numbered 1."""
    now = datetime.now(UTC)
    firsts = [{"id": new.id, "id_key": id_key(new.id)} for new in batch if new.number == 1]
    _insert(connection, tables.records, firsts)
    record_pks = _record_pks(connection, [new.id for new in batch])
    rows = [_revision_row(new, record_pks[id_key(new.id)], now) for new in batch]
    revision_pks = _insert_revisions(connection, rows)

    states, terms, links, events, pointers = [], [], [], [], []
    for new, row in zip(batch, rows, strict=True):
        own = {"revision_pk": revision_pks[row["record_pk"], new.number]}
        states += [own | state for state in limit_state_rows(new.content)]
        terms += [own | {"term": term} for term in search_terms(new.id, new.content)]
        links += [own | {"target_key": key} for key in linked_keys(new.content)]
        events.append(own | {"action": new.status, "actor": new.author, "created_at": now})
        if new.status == "published":
            pointers.append({"record": row["record_pk"], "published_number": new.number})
    _insert(connection, tables.limit_states, states)
    _insert(connection, tables.search_terms, terms)
    _insert(connection, tables.links, links)
    _insert(connection, tables.events, events)
    if pointers:
        records = tables.records
        connection.execute(records.update().where(records.c.pk == bindparam("record")), pointers)


def add_event(
    connection: Connection, revision: Revision[Record], action: str, actor: str, comment: str = ""
) -> None:
    """Note what happened to a revision, and move its record along if that follows."""
    records, revisions = tables.records, tables.revisions
    this_record = records.c.id_key == id_key(revision.id)
    revision_pk = (
        select(revisions.c.pk)
        .join(records)
        .where(this_record, revisions.c.number == revision.number)
    )
    connection.execute(
        tables.events.insert().values(
            revision_pk=revision_pk.scalar_subquery(),
            action=action,
            actor=actor,
            comment=comment or None,
            created_at=datetime.now(UTC),
        )
    )
    effects: dict[str, dict[str, Any]] = {
        "published": {"published_number": revision.number},
        "retired": {"retired_reason": comment},
        "restored": {"retired_reason": None},
    }
    if action in effects:
        connection.execute(records.update().where(this_record).values(effects[action]))


def _revision_row(new: NewRevision, record_pk: int, now: datetime) -> dict[str, Any]:
    content = canonical_json(new.content)
    return {
        "record_pk": record_pk,
        "number": new.number,
        "parent_number": new.parent,
        "author": new.author,
        "reason": new.reason,
        "created_at": now,
        "seed_edition": new.seed_edition,
        "content": content,
        "content_hash": content_hash(content),
        **facet_columns(new.content),
    }


def _record_pks(connection: Connection, ids: Sequence[str]) -> dict[str, int]:
    records = tables.records
    found: dict[str, int] = {}
    for start in range(0, len(ids), 500):
        keys = [id_key(record_id) for record_id in ids[start : start + 500]]
        for row in connection.execute(records.select().where(records.c.id_key.in_(keys))):
            found[row.id_key] = row.pk
    return found


def _insert_revisions(
    connection: Connection, rows: list[dict[str, Any]]
) -> dict[tuple[int, int], int]:
    if not rows:
        return {}
    statement = tables.revisions.insert().returning(
        *tables.revisions.c["record_pk", "number", "pk"]
    )
    return {(row.record_pk, row.number): row.pk for row in connection.execute(statement, rows)}


def _insert(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    if rows:
        connection.execute(table.insert(), rows)
