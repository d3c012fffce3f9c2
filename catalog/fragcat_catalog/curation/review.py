"""Review: draft, submitted, then published or sent back. Also retiring and restoring."""

from typing import Literal

from sqlalchemy import Connection, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation.editing import pinned_revision
from fragcat_catalog.database.tables import batch_members, events, revisions
from fragcat_catalog.errors import ConflictError, FragcatError, InputError, NotAllowedError
from fragcat_catalog.fields import Frozen, Reason, Text
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_catalog.writing import add_events

Action = Literal["submit", "publish", "send back", "comment"]
EVENTS: dict[Action, str] = {
    "submit": "submitted",
    "publish": "published",
    "send back": "sent back",
    "comment": "commented",
}


class ReviewStep(Frozen):
    action: Action
    comment: Text = ""
    """What you want to tell the author. The actions comment and send back require it."""


class Retirement(Frozen):
    reason: Reason


def review(
    connection: Connection, actor: Actor, reference: str, step: ReviewStep
) -> Revision[Record]:
    reader = Reader(connection)
    revision = pinned_revision(reader, reference)
    if refusal := why_not(reader, actor, revision, step.action):
        raise refusal
    require_comment(step)
    add_events(connection, [revision.pk], EVENTS[step.action], actor.name, step.comment)
    return reader.get(revision.pinned)


def require_comment(step: ReviewStep) -> None:
    if step.action in ("comment", "send back") and not step.comment:
        raise InputError(_("Write a comment, so that the author knows what you mean."), "comment")


def why_not(
    reader: Reader, actor: Actor, revision: Revision[Record], action: Action
) -> FragcatError | None:
    """Why the person may not take this step now, or None if they may."""
    if action == "comment":
        return None
    is_author = id_key(actor.name) in _authors(reader, revision)
    refusal = rule_against(actor, action, revision.pinned, revision.status, is_author=is_author)
    if not refusal and revision.retired_reason and action != "send back":
        return ConflictError(_("{id} is retired. Restore it first.", id=revision.id))
    return refusal


def rule_against(
    actor: Actor, action: Action, subject: str, status: str, *, is_author: bool
) -> FragcatError | None:
    """The rules of review, which hold for one revision and for a batch alike."""
    if action != "submit" and not actor.has("reviewer"):
        return NotAllowedError(
            _("Only a reviewer may {action} a change.", action=term("action", action))
        )
    open_statuses = {
        "submit": ["draft", "sent back"],
        "send back": ["submitted"],
        "publish": ["submitted"] if actor.in_team else ["draft", "submitted", "sent back"],
    }
    if status not in open_statuses[action]:
        return ConflictError(
            _(
                "You cannot {action} {subject}: its status is {status}.",
                action=term("action", action),
                subject=subject,
                status=term("status", status),
            )
        )
    if action == "publish" and actor.in_team and is_author:
        return NotAllowedError(
            _("Nobody approves their own change. Another reviewer must publish it.")
        )
    if action == "submit" and actor.in_team and not is_author:
        return NotAllowedError(_("Only its author may submit a draft."))
    return None


def _authors(reader: Reader, revision: Revision[Record]) -> set[str]:
    """Everyone whose unpublished work this revision builds on."""
    authors = set()
    while not revision.was_published:
        authors.add(id_key(revision.author))
        if revision.parent is None:
            break
        revision = reader.get(Reference(revision.id, revision.parent))
    return authors


def open_revisions(
    reader: Reader, status: str, limit: int, offset: int = 0, *, in_batches: bool = True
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
