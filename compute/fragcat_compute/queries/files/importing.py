"""Importing a file or a library, with warnings about what it adds."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation.editing import Saving
from fragcat_catalog.curation.importing import Importer, ImportReport
from fragcat_catalog.curation.incoming import Incoming, Packed, Skipped
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import NotFoundError, listed, quoted
from fragcat_catalog.formats.detection import read_records
from fragcat_catalog.formats.grids import MAX_FILE_BYTES
from fragcat_catalog.formats.pelicun import library
from fragcat_catalog.formats.source import ImportOptions, Source
from fragcat_catalog.formats.unpacking import plain_name
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _, joined
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import NewRevision, Status
from fragcat_compute.queries.changes.check import warnings_about

LIBRARIES = ("simcenter",)
MAX_CHECKED = 2000
# Comparing each record with the whole catalog would make a large import slow.
_MAX_COMPARED = 200


@dataclass
class Import:
    """One run of an import."""

    database: Database
    actor: Actor
    status: Status
    reason: str | None = None
    dry_run: bool = False
    accept: Callable[[ImportReport], None] = lambda _report: None
    """Sees the report before anything is saved, and may still refuse it by raising."""
    changes: list[NewRevision] = field(default_factory=list)
    """The first of the revisions that were added, or that a dry run would add."""

    def of_file(self, source: Source) -> ImportReport:
        report_progress(_("Reading the file"), 0, 0)
        name, records = read_records(source)
        # All faults are found before anything is staged, unless that would fill the memory.
        found = records if len(source.data) > MAX_FILE_BYTES else _with_progress(list(records))
        return self._run(name, found, f"Imported from {source.name}", source.warnings)

    def of_library(self, name: str, match: str | None, collection: str | None) -> ImportReport:
        if name.lower() not in LIBRARIES:
            raise NotFoundError(
                _(
                    "There is no library {name}. Use {libraries}.",
                    name=quoted(name),
                    libraries=listed(LIBRARIES, "or"),
                ),
                "library",
            )
        warnings = [f"Credit: {library.credit()}."]
        records = library.read_library(match, collection, warnings)
        with _rare_garbage_collection():
            return self._run(library.NAME, records, f"Loaded from {library.credit()}", warnings)

    def _run(
        self,
        name: str,
        records: Iterable[Incoming | Packed | Skipped],
        reason: str,
        warnings: list[str],
    ) -> ImportReport:
        reason = validated(Saving, {"reason": self.reason or reason}).reason
        report = Importer(
            self.database, self.actor, self.status, reason, self.dry_run, self._keep, self.accept
        ).run(records)
        warnings = [*warnings, *report.warnings, *self._second_looks(report)]
        return report.model_copy(update={"format": name, "warnings": warnings})

    def _keep(self, new: NewRevision) -> None:
        if len(self.changes) <= MAX_CHECKED:
            self.changes.append(new)

    def _second_looks(self, report: ImportReport) -> Iterator[str]:
        if len(self.changes) > MAX_CHECKED:
            yield _(
                "With more than {most:,} changes, the records were not checked for crossing "
                "curves or unusual values. Each calculation still warns about crossings.",
                most=MAX_CHECKED,
            )
            return
        with self.database.reading() as connection:
            reader = Reader(connection) if len(self.changes) <= _MAX_COMPARED else None
            coming = {new.id for new in self.changes} if report.dry_run else set()
            for done, new in enumerate(self.changes):
                if report.dry_run:  # Otherwise it is saved, and too late to cancel.
                    report_progress(_("Checking the records"), done, len(self.changes))
                for text in warnings_about(reader, new.id, new.content, coming):
                    yield joined(": ", [new.id, text])


def library_status(actor: Actor) -> Status:
    """A library is published work already, so it goes in as far as the rules of review allow."""
    return "submitted" if actor.in_team else "published"


def source_at(path: Path, options: ImportOptions) -> Source:
    beside = path.with_name(f"{Path(plain_name(path.name)).stem}.json")
    return Source(path, path.name, options, beside if beside != path and beside.is_file() else None)


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """Looking for cycles among millions of short-lived objects would take a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _with_progress(records: list[Incoming | Skipped]) -> Iterator[Incoming | Skipped]:
    stage = _("Importing")
    for done, record in enumerate(records):
        report_progress(stage, done, len(records))
        yield record
