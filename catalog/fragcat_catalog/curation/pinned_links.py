"""Links that name a revision by its number. Through one, a published record could serve a draft."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy import ColumnElement, select

from fragcat_catalog.accounts.users import is_team
from fragcat_catalog.database.bulk import among
from fragcat_catalog.database.tables import links, revisions
from fragcat_catalog.errors import ConflictError, InputError, NotFoundError
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import ClassMapping, ClassRule, Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.indexing import linked_references
from fragcat_catalog.text import _


def pinned_links(record: Record) -> list[str]:
    """The revisions that a calculation with this record uses. Its sources are not among them."""
    named = linked_references(record)
    del named[len(named) - len(record.derivation.records if record.derivation else ()) :]
    if isinstance(record, ClassMapping):
        named += [entry.record for entry in record.entries]
    if isinstance(record, ClassRule):
        named += record.class_names
    return [text for text in dict.fromkeys(named) if "@" in text]


def against_links(reader: Reader, pks: Sequence[int] | None = None) -> ConflictError | None:
    """Why these revisions cannot be published together. By default, all that are published."""
    may_link: ColumnElement[bool] = revisions.c.pk.in_(
        select(links.c.revision_pk).union(
            select(revisions.c.pk).where(revisions.c.kind == "class rule")
        )
    )
    query = select(revisions.c.pk).where(may_link, revisions.c.content.contains("@"))
    if pks is None:
        query = query.select_from(reader.visible)
    else:
        query = query.where(among(reader.connection, revisions.c.pk, pks))
    together = set(pks or ())
    for owner in reader.with_keys(reader.connection.scalars(query).all()):
        for text in pinned_links(owner.content):
            with suppress(NotFoundError):  # A draft could take that number later.
                target = reader.get(text)
                if target.was_published or target.pk in together:
                    continue
            return ConflictError(
                _(
                    "{owner} links to {link}, which is not published. Publish that first, or link "
                    "to the id without a revision number.",
                    owner=owner.pinned,
                    link=text,
                )
            )
    return None


class LinkGuard:
    """Refuses a team a result from a draft that nobody asked for, but a published record names.

    Review lets no such record through. One may still date from before the first account, or from
    an earlier release of fragcat.
    """

    def __init__(self, reader: Reader, asked_for: Sequence[str] = ()) -> None:
        self._reader, self._asked_for = reader, set(map(id_key, asked_for))
        self._unread: dict[int, Revision[Any]] = {}
        self._owners: dict[str, str] = {}
        self._drafts: dict[str, str] = {}

    def note(self, used: Revision[Record]) -> None:
        if used.was_published:
            self._unread[used.pk] = used
        elif id_key(used.pinned) not in self._asked_for:
            self._drafts |= dict.fromkeys(_endings(id_key(used.pinned)), used.pinned)
        while self._drafts and self._unread:
            owner = self._unread.popitem()[1]
            self._owners |= dict.fromkeys(map(id_key, pinned_links(owner.content)), owner.pinned)
        clashes = self._owners.keys() & self._drafts.keys()
        if clashes and is_team(self._reader.connection):
            raise InputError(
                _(
                    "{owner} links to {link}, which nobody has reviewed. Publish that, or correct "
                    "the link. To use it anyway, set {--pin} to {link}.",
                    owner=self._owners[min(clashes)],
                    link=self._drafts[min(clashes)],
                )
            )


def _endings(key: str) -> Iterator[str]:
    """A portfolio may put a collection before the name in a mapping."""
    while key:
        yield key
        key = key.partition(".")[2]
