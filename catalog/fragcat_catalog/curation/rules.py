"""The rules of review. Every door changes a revision's status through `take_step`.

In a team, a revision is published only
1. after its author has submitted it (or anyone, if the author has no active account),
2. by a reviewer who had no hand in its numbers, and
3. if each revision that it names for a calculation is published too.

A person who works alone may publish anything that is still open.
"""

from collections.abc import Collection, Sequence
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Select, or_, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.users import active_names, is_team, local_actor
from fragcat_catalog.curation.hands import hands_in
from fragcat_catalog.curation.pinned_links import against_links
from fragcat_catalog.database.bulk import among
from fragcat_catalog.database.tables import records, revisions
from fragcat_catalog.errors import ConflictError, FragcatError, InputError, NotAllowedError
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.text import _, term
from fragcat_catalog.writing import Status, add_events

Action = Literal["submit", "publish", "send back", "comment", "discard"]
EVENTS: dict[Action, str] = {
    "submit": "submitted",
    "publish": "published",
    "send back": "sent back",
    "comment": "commented",
    "discard": "discarded",
}
OPEN = ("draft", "submitted", "sent back")


def as_now(connection: Connection, actor: Actor) -> Actor:
    """Long work outlasts a change of role, a deactivation, or the adding of the first account."""
    return local_actor(connection, actor.name) if is_team(connection) else actor


def status_for(actor: Actor, wanted: Status | None) -> Status:
    """The status with which a new revision begins."""
    if wanted == "published" and actor.in_team:
        raise NotAllowedError(
            _("In a team, nobody publishes their own change. Submit it for review instead.")
        )
    return wanted or ("draft" if actor.in_team else "published")


def take_step(
    connection: Connection, actor: Actor, action: Action, pks: Sequence[int], comment: str = ""
) -> None:
    """On all of these revisions, or on none."""
    if refusal := why_not(connection, as_now(connection, actor), action, pks):
        raise refusal
    if action in ("comment", "send back") and not comment:
        raise InputError(_("Write a comment, so that the author knows what you mean."), "comment")
    add_events(connection, pks, EVENTS[action], actor.name, comment)


def why_not(
    connection: Connection, actor: Actor, action: Action, pks: Sequence[int]
) -> FragcatError | None:
    """Why the person may not take this step on these revisions now, or None if they may."""
    if action == "comment" or not pks:
        return None
    if refusal := role_against(actor, action):
        return refusal
    reader, these = Reader(connection), among(connection, revisions.c.pk, pks)
    is_replaced = revisions.c.number != NEWEST_NUMBER
    allowed = statuses_for(actor, action)
    held = [is_replaced, LAST_STEP.not_in(allowed)]
    held += [records.c.retired_reason.is_not(None)] * (action in ("submit", "publish"))
    if pk := connection.scalar(_revisions(revisions.c.pk).where(these, or_(*held)).limit(1)):
        one = next(reader.with_keys([pk]))
        if one.status not in allowed:
            return wrong_status(action, one.pinned, one.status)
        return ConflictError(_("{id} is retired. Restore it first.", id=one.id))
    if not actor.in_team or action == "send back":
        return None
    if action == "publish":
        return _against_publishing(reader, actor, pks)
    authors = connection.scalars(_revisions(revisions.c.author).where(these).distinct())
    others = set(map(id_key, authors)) - {id_key(actor.name)}
    # An author with no active account has left, or wrote before the first account was added.
    has_owner = others & active_names(connection)
    if action == "submit":
        return NotAllowedError(_("Only its author may submit a draft.")) if has_owner else None
    if others and not actor.has("admin") and (has_owner or not actor.has("reviewer")):
        return NotAllowedError(_("Only its author or an admin may discard a change."))
    return None


def role_against(actor: Actor, action: Action) -> FragcatError | None:
    if action in ("publish", "send back") and not actor.has("reviewer"):
        return NotAllowedError(
            _("Only a reviewer may {action} a change.", action=term("action", action))
        )
    return None


def statuses_for(actor: Actor, action: Action) -> Collection[str]:
    """The statuses from which a step can be taken."""
    if action == "submit":
        return ("draft", "sent back")
    is_a_verdict = action == "send back" or (action == "publish" and actor.in_team)
    return ("submitted",) if is_a_verdict else OPEN


def wrong_status(action: Action, subject: str, status: str) -> ConflictError:
    return ConflictError(
        _(
            "You cannot {action} {subject}: its status is {status}.",
            action=term("action", action),
            subject=subject,
            status=term("status", status),
        )
    )


def _against_publishing(reader: Reader, actor: Actor, pks: Sequence[int]) -> FragcatError | None:
    if (work := hands_in(reader, pks).get(id_key(actor.name))) is not None:
        said = _("Nobody approves their own change. Another reviewer must publish it.")
        if work not in pks:
            own = next(reader.with_keys([work])).pinned
            said += " " + _("Its numbers come from your unpublished {pinned}.", pinned=own)
        return NotAllowedError(said)
    return against_links(reader, pks)


def _revisions(column: ColumnElement[Any]) -> Select[Any]:
    return select(column).select_from(EVERY_REVISION)
