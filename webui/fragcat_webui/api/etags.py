"""A revision's ETag, and the `If-Match` that a write must bring."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import request
from werkzeug.exceptions import PreconditionFailed, PreconditionRequired

from fragcat_catalog.errors import ConflictError
from fragcat_catalog.ids import Reference
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision


def etag_of(revision: Revision[Record]) -> str:
    return f"{revision.number}-{revision.content_hash[:16]}-{revision.status.replace(' ', '')}"


def matched_revision(reader: Reader, reference: str) -> Revision[Record]:
    """The revision that `If-Match` names. Its status may have moved on since."""
    record = reader.best(reference)
    tags = request.if_match.as_set(include_weak=True)  # A compressing proxy weakens them.
    if len(tags) != 1:
        raise PreconditionRequired("Send If-Match with the ETag of the revision that you read.")
    number, _, rest = (tags.pop() or "").partition("-")  # Werkzeug reads an empty tag as None.
    if (
        number.isascii()
        and number.isdigit()
        and len(number) < 10
        and 0 < int(number) <= record.newest_number
    ):
        seen = reader.get(Reference(record.id, int(number)))
        if rest.startswith(seen.content_hash[:16]):
            return seen
    raise PreconditionFailed(f"If-Match is not an ETag of {record.id}.")


@contextmanager
def stale_is_412() -> Iterator[None]:
    try:
        yield
    except ConflictError as error:
        raise PreconditionFailed(str(error)) from None
