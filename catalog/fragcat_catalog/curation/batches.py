"""The revisions of one import, reviewed and published as one."""

from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, func, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import review, rules
from fragcat_catalog.database.tables import batch_members, batches, events, records, revisions
from fragcat_catalog.errors import ConflictError, FragcatError, NotAllowedError, NotFoundError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.writing import STAGING

_GLANCED_AT = 2000
_MEMBERS = EVERY_REVISION.join(batch_members)
_IS_OPEN = and_(
    revisions.c.number > func.coalesce(records.c.published_number, 0),
    revisions.c.number == NEWEST_NUMBER,
    records.c.retired_reason.is_(None),
    revisions.c.pk.not_in(select(events.c.revision_pk).where(events.c.action == "discarded")),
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
    """One of draft, submitted, sent back, published and discarded."""
    created_at: datetime
    size: int
    waiting: int
    """How many of its revisions are not published, discarded or replaced by a later edit."""


def get_batch(connection: Connection, number: int) -> Batch:
    is_a_key = 0 < number < 2**31
    row = is_a_key and connection.execute(batches.select().where(batches.c.pk == number)).first()
    if not row or row.status == STAGING:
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
        waiting=connection.execute(waiting).scalar_one() if row.status in rules.OPEN else 0,
    )


def open_batches(connection: Connection) -> list[Batch]:
    """Those with something left to publish, oldest first."""
    numbers = select(batches.c.pk).where(batches.c.status.in_(rules.OPEN)).order_by(batches.c.pk)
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
    if refusal := _against_the_whole(actor, batch, step.action):
        raise refusal
    pks = connection.scalars(_affected(number, step.action)).all()
    rules.take_step(connection, actor, step.action, pks, step.comment)
    if step.action != "comment":
        its_own = batches.update().where(batches.c.pk == number)
        connection.execute(its_own.values(status=rules.EVENTS[step.action]))
    return get_batch(connection, number)


def why_not(
    connection: Connection, actor: Actor, batch: Batch, action: rules.Action
) -> FragcatError | None:
    """For a page's buttons. Of a large batch, only the step itself looks at every member."""
    if refusal := _against_the_whole(actor, batch, action):
        return refusal
    pks = connection.scalars(_affected(batch.number, action).limit(_GLANCED_AT)).all()
    refusal = rules.why_not(connection, actor, action, pks)
    is_certain = len(pks) < _GLANCED_AT or isinstance(refusal, NotAllowedError)
    return refusal if is_certain else None


def _against_the_whole(actor: Actor, batch: Batch, action: rules.Action) -> FragcatError | None:
    if action == "comment":
        return None
    name = _("batch {number}", number=batch.number)
    if refusal := rules.role_against(actor, action):
        return refusal
    if batch.status not in rules.statuses_for(actor, action):
        return rules.wrong_status(action, name, batch.status)
    if not batch.waiting:
        return ConflictError(
            _("Every revision of {batch} is published or replaced already.", batch=name)
        )
    return None


def _affected(number: int, action: rules.Action) -> Select[Any]:
    """The members that still wait, but for those that have taken this step on their own."""
    if action == "comment":
        return _keys(number)
    query = select(revisions.c.pk).select_from(_MEMBERS).where(_in(number), _IS_OPEN)
    if action == "send back":
        return query.where(LAST_STEP.in_(["submitted"]))
    return query.where(LAST_STEP.not_in([rules.EVENTS[action]]))


def _in(number: int) -> ColumnElement[bool]:
    return batch_members.c.batch_pk == number


def _keys(number: int) -> Select[Any]:
    return (
        select(batch_members.c.revision_pk).where(_in(number)).order_by(batch_members.c.revision_pk)
    )
