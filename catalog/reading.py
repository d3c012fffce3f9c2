"""Reading revisions."""

import json
from typing import Any

from sqlalchemy import Connection, FromClause, Row, Select, and_, exists, func, select

from catalog.database.tables import events, records, revisions
from catalog.errors import NotFoundError, quoted
from catalog.ids import Reference, id_key
from catalog.records import Record, parse_record
from catalog.revision import Revision
from catalog.suggestions import near_matches

_PUBLISHED = records.join(
    revisions,
    and_(revisions.c.record_pk == records.c.pk, revisions.c.number == records.c.published_number),
)


class Reader:
    """The catalog as one transaction sees it."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.visible: FromClause = _PUBLISHED
        """The records joined to the revision that an unpinned id means."""

    def get(self, reference: str | Reference) -> Revision[Record]:
        if isinstance(reference, str):
            reference = Reference.parse(reference)
        query = _revision_rows().where(records.c.id_key == id_key(reference.id))
        if reference.revision is None:
            query = query.select_from(self.visible)
        else:
            query = query.select_from(records.join(revisions))
            query = query.where(revisions.c.number == reference.revision)
        row = self.connection.execute(query).first()
        if row is None:
            raise self._not_found(reference)
        return _revision(row)

    def all_of_kind(self, kind: str) -> list[Revision[Any]]:
        query = _revision_rows().select_from(self.visible).where(revisions.c.kind == kind)
        return [_revision(row) for row in self.connection.execute(query.order_by(records.c.id_key))]

    def latest_number(self, record_id: str) -> int | None:
        """The number of the record's newest revision, published or not."""
        number: int | None = self.connection.scalar(
            select(func.max(revisions.c.number))
            .select_from(records.join(revisions))
            .where(records.c.id_key == id_key(record_id))
        )
        return number

    def near_ids(self, typed: str) -> list[str]:
        """The ids that `typed` is the start or the end of, or else those spelt like it."""
        ids = sorted(self.connection.scalars(select(records.c.id).select_from(self.visible)))
        key = id_key(typed)
        longer = [
            i for i in ids if id_key(i).startswith(f"{key}.") or id_key(i).endswith(f".{key}")
        ]
        return longer[:5] or near_matches(typed, ids)

    def _not_found(self, reference: Reference) -> NotFoundError:
        latest = self.latest_number(reference.id)
        if latest is None:
            near = self.near_ids(reference.id)
            remedy = "" if near else " Search the catalog to find its id."
            return NotFoundError(
                f"No record has the id {quoted(reference.id)}.{remedy}", "id", near
            )
        return NotFoundError(
            f"{reference.id} has no revision {reference.revision}. Its newest is {latest}.", "id"
        )


def _revision_rows() -> Select[Any]:
    was_published = exists().where(
        events.c.revision_pk == revisions.c.pk, events.c.action == "published"
    )
    return select(
        *records.c["id", "published_number"],
        *revisions.c["number", "parent_number", "author", "reason", "created_at"],
        *revisions.c["content", "content_hash"],
        was_published.label("was_published"),
    )


def _revision(row: Row[Any]) -> Revision[Record]:
    return Revision(
        id=row.id,
        number=row.number,
        content=parse_record(json.loads(row.content)),
        content_hash=row.content_hash,
        parent=row.parent_number,
        author=row.author,
        reason=row.reason,
        created_at=row.created_at,
        was_published=row.was_published,
        published_number=row.published_number,
    )
