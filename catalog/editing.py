"""Saving a user's change as a new revision."""

from sqlalchemy import Connection

from catalog.errors import ConflictError, InputError, blaming
from catalog.fields import clean_text
from catalog.ids import Reference
from catalog.reading import Reader
from catalog.records import Record
from catalog.revision import Revision
from catalog.writing import NewRevision, add_revisions


def save(
    connection: Connection, reference: str, record: Record, author: str, reason: str
) -> Revision[Record]:
    """Create the record `ID`, or follow the revision `ID@n`, which must be the newest."""
    with blaming("id"):
        base = Reference.parse(reference)
    if not clean_text(reason):
        raise InputError("Give a reason for the change.", "reason")
    reader = Reader(connection)
    newest = reader.latest_number(base.id)
    if base.revision is not None and reader.get(base).content.kind != record.kind:
        raise InputError(f"{base.id} cannot change its kind. Save it under a new id.", "kind")
    if newest != base.revision:
        raise ConflictError(
            f"{base.id} is at revision {newest}. To change it, start from {base.id}@{newest}.", "id"
        )
    number = (newest or 0) + 1
    new = NewRevision(base.id, record, clean_text(author), clean_text(reason), number, newest)
    add_revisions(connection, [new])
    return reader.get(Reference(base.id, number))
