"""What has happened to a record, and to the catalog."""

from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, func, or_, select

from fragcat_catalog.database.tables import events, records, revisions
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import EVERY_REVISION, Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision

_WITH_EVENTS = EVERY_REVISION.join(events)
EVENT_COLUMNS = (
    *(records.c.id, revisions.c.number.label("revision"), revisions.c.reason),
    *events.c["action", "actor", "comment", "created_at"],
)
IS_NEWS = or_(
    revisions.c.seed_edition.is_(None), revisions.c.number > 1, events.c.actor != revisions.c.author
)
"""Any event but the first seeding."""


class Event(Frozen):
    id: str
    revision: int
    action: str
    """One of draft, submitted, sent back, published, discarded, commented, retired and
    restored."""
    actor: str
    comment: str | None = None
    reason: str
    """The revision's reason."""
    created_at: datetime


class RevisionSummary(Frozen):
    id: str
    revision: int
    name: str
    status: str
    parent: int | None = None
    author: str
    reason: str
    created_at: datetime
    content_hash: str


class History(Frozen):
    id: str
    retired_reason: str | None = None
    revisions: list[RevisionSummary]
    """Oldest first."""
    events: list[Event]
    """Oldest first."""


def summary_of(revision: Revision[Record]) -> RevisionSummary:
    facts = dict(revision.document()) | {"name": revision.content.name}
    return RevisionSummary(**{name: facts[name] for name in RevisionSummary.model_fields})


def history(reader: Reader, reference: str) -> History:
    record = reader.best(reference)
    this_record = records.c.id_key == id_key(record.id)
    return History(
        id=record.id,
        retired_reason=record.retired_reason,
        revisions=[summary_of(one) for one in reader.where(EVERY_REVISION, this_record)],
        events=[
            _event(row)
            for row in reader.connection.execute(_events(this_record).order_by(events.c.pk))
        ],
    )


def activity(reader: Reader, limit: int, offset: int = 0) -> tuple[int, list[Event]]:
    """How many events there are, and a page of them, newest first. First seeding is left out."""
    counting = select(func.count()).select_from(_WITH_EVENTS).where(IS_NEWS)
    page = _events(IS_NEWS).order_by(events.c.pk.desc()).limit(limit).offset(offset)
    total = reader.connection.execute(counting).scalar_one()
    return total, [_event(row) for row in reader.connection.execute(page)]


def _events(condition: ColumnElement[bool]) -> Select[Any]:
    return select(*EVENT_COLUMNS).select_from(_WITH_EVENTS).where(condition)


def _event(row: Row[Any]) -> Event:
    return Event(**row._asdict())
