"""Whether what a published record refers to is there."""

from functools import cached_property

from sqlalchemy import Connection, select

from fragcat_catalog.curation.pinned_links import pinned_links
from fragcat_catalog.database.tables import events, records, revisions
from fragcat_catalog.errors import first_few
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.integrity.report import Findings
from fragcat_catalog.reading import EVERY_REVISION, NEWEST_NUMBER, Reader
from fragcat_catalog.records import ClassMapping, Record
from fragcat_catalog.search.indexing import linked_references

_NAMED = 5


class References:
    """It reads no content, so that one damaged record cannot stop the check of another."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        query = select(*records.c["id_key", "published_number", "retired_reason"])
        self._targets = {
            row.id_key: (row.newest or 0, bool(row.published_number), bool(row.retired_reason))
            for row in connection.execute(query.add_columns(NEWEST_NUMBER.label("newest")))
            if row.newest
        }
        codes = select(revisions.c.code).select_from(Reader(connection).visible)
        classes = codes.where(revisions.c.kind == "building class", revisions.c.code.is_not(None))
        self._class_codes = set(map(id_key, connection.scalars(classes)))

    def check(self, pinned: str, record: Record, found: Findings) -> None:
        sources = record.derivation.records if record.derivation else ()
        links = linked_references(record)
        for text in dict.fromkeys(links[: len(links) - len(sources)]):
            if problem := self._problem(Reference.parse(text)):
                found.add("reference", pinned, f"It links to {text}, which {problem}.")
        for text in pinned_links(record):
            if self._is_unpublished(Reference.parse(text)):
                found.add("reference", pinned, f"It links to {text}, which was never published.")
        # The rest are no damage: a record from another catalog arrives without its sources, and a
        # mapping may be for curves that are not imported yet.
        for text in dict.fromkeys(sources):
            if problem := self._problem(Reference.parse(text)):
                found.warn(f"{pinned} was made from {text}, which {problem}.")
        if isinstance(record, ClassMapping):
            names = dict.fromkeys(entry.record for entry in record.entries)
            if lost := [name for name in names if not self._is_mapped(Reference.parse(name))]:
                found.warn(f"{pinned} maps to no published record: {first_few(lost, _NAMED)}.")

    def _problem(self, reference: Reference) -> str | None:
        if (target := self._targets.get(id_key(reference.id))) is None:
            return "is not in this catalog"
        newest, is_published, is_retired = target
        if reference.revision is not None:
            return None if 1 <= reference.revision <= newest else "is not in this catalog"
        return "is retired" if is_retired else None if is_published else "is not published"

    def _is_unpublished(self, reference: Reference) -> bool:
        its = records.c.id_key == id_key(reference.id), revisions.c.number == reference.revision
        steps = select(events.c.action).select_from(EVERY_REVISION.join(events)).where(*its)
        actions = self._connection.scalars(steps).all()
        return bool(actions) and "published" not in actions

    def _is_mapped(self, reference: Reference) -> bool:
        """A portfolio takes the name as a class code, or may put any collection before it."""
        if id_key(reference.id) in self._class_codes:
            return True
        keys = [reference.id, *self._by_ending.get(id_key(reference.id), ())]
        return any(not self._problem(Reference(key, reference.revision)) for key in keys)

    @cached_property
    def _by_ending(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for key in self._targets:
            ending = key
            while ending := ending.partition(".")[2]:
                found.setdefault(ending, []).append(key)
        return found
