"""Review: draft, submitted, then published, sent back or discarded. Also retiring and restoring."""

from sqlalchemy import ColumnElement, Connection, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import rules
from fragcat_catalog.curation.editing import pinned_revision
from fragcat_catalog.database.tables import batch_members, events, revisions
from fragcat_catalog.errors import ConflictError, InputError
from fragcat_catalog.fields import Frozen, Reason, Text
from fragcat_catalog.ids import Reference
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.writing import add_events


class ReviewStep(Frozen):
    action: rules.Action
    comment: Text = ""
    """What you want to tell the author. The actions comment and send back require it."""


class Retirement(Frozen):
    reason: Reason


def review(
    connection: Connection, actor: Actor, reference: str, step: ReviewStep
) -> Revision[Record]:
    reader = Reader(connection)
    revision = pinned_revision(reader, reference)
    rules.take_step(connection, actor, step.action, [revision.pk], step.comment)
    return reader.get(revision.pinned)


def open_revisions(
    reader: Reader,
    status: str,
    limit: int,
    offset: int = 0,
    *conditions: ColumnElement[bool],
    in_batches: bool = True,
) -> tuple[int, list[Revision[Record]]]:
    """How many records' newest revisions stand at this step, and a page of them, oldest first."""
    once_there = select(events.c.revision_pk).where(events.c.action == status)
    if not in_batches:
        once_there = once_there.outerjoin(
            batch_members, batch_members.c.revision_pk == events.c.revision_pk
        ).where(batch_members.c.batch_pk.is_(None))
    query = select(revisions.c.pk).select_from(EVERY_REVISION).order_by(revisions.c.pk)
    pks = reader.connection.scalars(
        query.where(
            revisions.c.pk.in_(once_there),
            revisions.c.number == NEWEST_NUMBER,
            LAST_STEP.in_([status]),
            *conditions,
        )
    ).all()
    page = reader.where(EVERY_REVISION, revisions.c.pk.in_(pks[offset : offset + limit]))
    return len(pks), sorted(page, key=lambda revision: revision.pk)


def set_retired(
    connection: Connection, actor: Actor, reference: str, why: Retirement, *, retired: bool
) -> Revision[Record]:
    actor.require("reviewer")
    reader = Reader(connection)
    revision = reader.best(Reference.parse(reference).id)
    if revision.published_number is None:
        raise InputError(
            _("{id} has never been published, so no lookup uses it.", id=revision.id), "id"
        )
    if bool(revision.retired_reason) == retired:
        raise ConflictError(
            _("{id} is already retired.", id=revision.id)
            if retired
            else _("{id} is not retired.", id=revision.id)
        )
    action = "retired" if retired else "restored"
    add_events(connection, [revision.pk], action, actor.name, why.reason)
    return reader.get(revision.pinned)
