"""Record ids, and references that may pin a revision: `hazus.C1L.high.sd@3`."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.fields import Name, clean_text
from fragcat_catalog.text import _

MAX_ID_LENGTH = 250


def id_key(record_id: str) -> str:
    """The form in which ids are compared, without regard to case."""
    return unicodedata.normalize("NFC", record_id).casefold()


def collection_of(record_id: str) -> str | None:
    """The part of an id before its first dot, in the form in which ids are compared."""
    collection, dot, _rest = record_id.partition(".")
    return id_key(collection) if dot else None


def checked_id(text: str) -> str:
    record_id = clean_text(text)
    if not re.fullmatch(r"\w[^@\t\r\n]*", record_id) or len(record_id) > MAX_ID_LENGTH:
        raise InputError(
            _(
                "{text} cannot be an id. An id starts with a letter or a digit, has no @, and is "
                "one line of at most {most} characters.",
                text=quoted(text),
                most=MAX_ID_LENGTH,
            )
        )
    return record_id


@dataclass(frozen=True)
class Reference:
    id: str
    revision: int | None = None

    @classmethod
    def parse(cls, text: str) -> "Reference":
        record_id, pinned, number = clean_text(text).partition("@")
        if pinned and not re.fullmatch(r"[0-9]{1,9}", number):
            raise InputError(
                _(
                    "{text} does not pin a revision. Put its number after the @, as in ID@1.",
                    text=quoted(text),
                )
            )
        return cls(checked_id(record_id), int(number) if pinned else None)

    def __str__(self) -> str:
        return self.id if self.revision is None else f"{self.id}@{self.revision}"


RecordReference = Annotated[Name, AfterValidator(lambda text: str(Reference.parse(text)))]
