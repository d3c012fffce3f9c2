"""The revisions of one import, reviewed and published as one."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, func, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import review
from fragcat_catalog.database.bulk import among, in_parts, insert_rows
from fragcat_catalog.database.tables import batch_members, batches, events, records, revisions
from fragcat_catalog.errors import ConflictError, FragcatError, NotFoundError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.writing import Status, add_events

_MEMBERS = EVERY_REVISION.join(batch_members)
_IS_OPEN = and_(
    revisions.c.number > func.coalesce(records.c.published_number, 0),
    revisions.c.number == NEWEST_NUMBER,
    records.c.retired_reason.is_(None),
)


class BatchComment(Frozen):
    actor: str
    action: str
    comment: str
    created_at: datetime


class Batch(Frozen):
    number: int
    reason: str
    author: str
    status: str
    """One of draft, submitted, sent back and published."""
    created_at: datetime
    size: int
    waiting: int
    """How many of its revisions are neither published nor replaced by a later edit."""


def add_batch(
    connection: Connection, actor: Actor, status: Status, reason: str, pks: Sequence[int]
) -> int:
    """A revision that waits in an earlier batch moves to this one."""
    new = {"reason": reason, "author": actor.name, "status": status}
    statement = batches.insert().values(**new, created_at=datetime.now(UTC))
    number: int = connection.execute(statement.returning(batches.c.pk)).scalar_one()
    for part in in_parts(pks):
        moving = among(connection, batch_members.c.revision_pk, part)
        connection.execute(batch_members.delete().where(moving))
    insert_rows(connection, batch_members, [{"revision_pk": pk, "batch_pk": number} for pk in pks])
    return number


def get_batch(connection: Connection, number: int) -> Batch:
    is_a_key = 0 < number < 2**31
    row = is_a_key and connection.execute(batches.select().where(batches.c.pk == number)).first()
    if not row:
        raise NotFoundError(_("There is no batch {number}.", number=number), "batch")
    size = select(func.count()).where(batch_members.c.batch_pk == number)
    waiting = select(func.count()).select_from(_MEMBERS).where(_in(number), _IS_OPEN)
    return Batch(
        number=number,
        reason=row.reason,
        author=row.author,
        status=row.status,
        created_at=row.created_at,
        size=connection.execute(size).scalar_one(),
        waiting=0 if row.status == "published" else connection.execute(waiting).scalar_one(),
    )


def open_batches(connection: Connection) -> list[Batch]:
    """Those with something left to publish, oldest first."""
    numbers = select(batches.c.pk).where(batches.c.status != "published").order_by(batches.c.pk)
    found = [get_batch(connection, number) for number in connection.scalars(numbers).all()]
    return [batch for batch in found if batch.waiting]


def batch_of(connection: Connection, revision: Revision[Record]) -> int | None:
    its = select(batch_members.c.batch_pk).where(batch_members.c.revision_pk == revision.pk)
    return connection.scalar(its)


def members(reader: Reader, number: int, limit: int, offset: int = 0) -> list[Revision[Record]]:
    page = _keys(number).limit(limit).offset(offset)
    return reader.where(EVERY_REVISION, revisions.c.pk.in_(reader.connection.scalars(page).all()))


def comments(connection: Connection, number: int) -> list[BatchComment]:
    """A step on the batch notes its comment on every member, so a few members show them all."""
    said = select(*events.c["actor", "action", "comment", "created_at"]).distinct()
    some = events.c.revision_pk.in_(connection.scalars(_keys(number).limit(100)).all())
    query = said.where(some, events.c.comment.is_not(None)).order_by(events.c.created_at)
    return [BatchComment(**row._asdict()) for row in connection.execute(query)]


def review_batch(
    connection: Connection, actor: Actor, number: int, step: review.ReviewStep
) -> Batch:
    """Take the step on every revision that still waits, or on none."""
    batch = get_batch(connection, number)
    if refusal := why_not(connection, actor, batch, step.action):
        raise refusal
    review.require_comment(step)
    event = review.EVENTS[step.action]
    query = _keys(number)
    if step.action != "comment":
        query = select(revisions.c.pk).select_from(_MEMBERS)
        query = query.where(_in(number), _IS_OPEN, LAST_STEP.not_in([event]))
        connection.execute(batches.update().where(batches.c.pk == number).values(status=event))
    add_events(connection, connection.scalars(query).all(), event, actor.name, step.comment)
    return get_batch(connection, number)


def why_not(
    connection: Connection, actor: Actor, batch: Batch, action: review.Action
) -> FragcatError | None:
    if action == "comment":
        return None
    name = _("batch {number}", number=batch.number)
    is_author = actor.in_team and id_key(actor.name) in _authors(connection, batch)
    if refusal := review.rule_against(actor, action, name, batch.status, is_author=is_author):
        return refusal
    if not batch.waiting:
        return ConflictError(
            _("Every revision of {batch} is published or replaced already.", batch=name)
        )
    if action == "publish" and actor.in_team:
        held = select(records.c.id).select_from(_MEMBERS)
        held = held.where(_in(batch.number), _IS_OPEN, LAST_STEP != "submitted")
        if record_id := connection.scalar(held.limit(1)):
            return ConflictError(
                _(
                    "{id} is not submitted, so {batch} cannot be published.",
                    id=record_id,
                    batch=name,
                )
            )
    return None


def _authors(connection: Connection, batch: Batch) -> set[str]:
    """Everyone with unpublished work on the records that wait."""
    waiting = select(records.c.pk).select_from(_MEMBERS).where(_in(batch.number), _IS_OPEN)
    query = select(revisions.c.author).select_from(EVERY_REVISION).distinct()
    query = query.where(
        records.c.pk.in_(waiting.correlate(None)),
        revisions.c.number > func.coalesce(records.c.published_number, 0),
    )
    return {id_key(name) for name in [batch.author, *connection.scalars(query)]}


def _in(number: int) -> ColumnElement[bool]:
    return batch_members.c.batch_pk == number


def _keys(number: int) -> Select[Any]:
    return (
        select(batch_members.c.revision_pk).where(_in(number)).order_by(batch_members.c.revision_pk)
    )
