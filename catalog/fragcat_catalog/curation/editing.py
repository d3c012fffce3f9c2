"""Saving a change as a new revision."""

from sqlalchemy import Connection

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation.rules import OPEN, as_now, status_for
from fragcat_catalog.errors import ConflictError, InputError, blaming
from fragcat_catalog.fields import Frozen, Reason
from fragcat_catalog.ids import Reference
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record, canonical_json, content_hash
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.writing import NewRevision, Status, add_revisions


class Saving(Frozen):
    reason: Reason
    """Why you make the change. It is kept in the record's history."""
    status: Status | None = None
    """The default is published when the catalog has no accounts, and draft when it has."""


def save(
    connection: Connection,
    actor: Actor,
    reference: str,
    record: Record,
    saving: Saving,
    parent: int | None = None,
) -> Revision[Record]:
    """Create the record `ID`, or follow the revision `ID@n`, which must still be the newest.

    A discarded revision stands in nobody's way.

    `parent` is the revision that the content was taken from, when that is an earlier one.
    """
    status = status_for(as_now(connection, actor), saving.status)
    with blaming("id"):
        base = Reference.parse(reference)
    reader = Reader(connection)
    newest = reader.newest(base.id)
    seen = newest if base.revision is None else reader.get(base)
    if seen and newest:
        _require_changeable(seen, newest, base, record)
    parent = reader.get(Reference(base.id, parent)).number if parent and seen else base.revision
    number = newest.number + 1 if newest else 1
    add_revisions(
        connection,
        [NewRevision(base.id, record, actor.name, saving.reason, number, parent, status)],
    )
    return reader.get(Reference(base.id, number))


def revert(
    connection: Connection, actor: Actor, to: str, saving: Saving, newest: int | None = None
) -> Revision[Record]:
    """Add a revision with the content of `ID@n`. `newest` is the last one that the person saw."""
    target = pinned_revision(Reader(connection), to)
    base = Reference(target.id, newest or target.newest_number)
    return save(connection, actor, str(base), target.content, saving, parent=target.number)


def pinned_revision(reader: Reader, text: str) -> Revision[Record]:
    reference = Reference.parse(text)
    if reference.revision is None:
        raise InputError(_("Name a revision, as in {id}@2.", id=reference.id), "id")
    return reader.get(reference)


def _require_changeable(
    seen: Revision[Record], newest: Revision[Record], base: Reference, record: Record
) -> None:
    is_discarded = newest.status == "discarded"
    if base.revision is None and not (is_discarded and seen.published_number is None):
        raise ConflictError(
            _(
                "{id} exists already. Use another id, or start from {pinned} to change it.",
                id=seen.id,
                pinned=seen.pinned,
            ),
            "id",
        )
    if seen.number < ((seen.published_number or 0) if is_discarded else newest.number):
        raise ConflictError(
            _(
                "{id} has changed since revision {number}. Nothing was saved: look at "
                "{id}@{newest}, and start from that.",
                id=seen.id,
                number=seen.number,
                newest=seen.newest_number,
            )
        )
    if seen.retired_reason:
        raise InputError(_("{id} is retired. Restore it before you change it.", id=seen.id), "id")
    if seen.content.kind != record.kind:
        raise InputError(
            _("{id} cannot change its kind. Save it under a new id.", id=seen.id), "kind"
        )
    is_same = seen.content_hash == content_hash(canonical_json(record))
    if is_same and seen.status in (*OPEN, "published"):
        raise InputError(
            _("Nothing has changed: this is the same as {pinned}.", pinned=seen.pinned)
        )
