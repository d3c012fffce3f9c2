"""Saving, together with the warnings that need the numerical modules."""

from pathlib import Path

from catalog.accounts.users import local_actor
from catalog.curation.editing import Saving
from catalog.curation.importing import ImportReport, import_records
from catalog.database.connection import Database
from catalog.errors import validated
from catalog.formats.plain_fragility import TableOptions, read_fragility_table
from catalog.formats.table_reader import read_file
from catalog.reading import Reader
from catalog.records import Record
from catalog.revision import Revision, RevisionDocument
from catalog.writing import Status
from compute.queries.changes.check import warnings_about

# Comparing each record with the whole catalog would make a large import slow.
_MAX_CHECKED_FOR_DUPLICATES = 200


class SavedRevision(RevisionDocument):
    warnings: list[str]


def with_warnings(reader: Reader, revision: Revision[Record]) -> SavedRevision:
    warnings = warnings_about(reader, revision.id, revision.content)
    return SavedRevision.model_construct(**dict(revision.document()), warnings=warnings)


def import_file(
    database: Database,
    path: Path,
    options: TableOptions,
    status: Status,
    *,
    author: str | None = None,
    reason: str | None = None,
    dry_run: bool = False,
) -> ImportReport:
    data = read_file(path)
    incoming, warnings = read_fragility_table(data, options.collection or path.stem, options)
    saving = validated(Saving, {"reason": reason or f"Imported from {path.name}", "status": status})
    with database.writing() as connection:
        actor = local_actor(connection, author)
        report, added = import_records(
            connection, actor, incoming, status, saving.reason, dry_run=dry_run
        )
    warnings += report.warnings
    with database.reading() as connection:
        reader = Reader(connection) if len(added) <= _MAX_CHECKED_FOR_DUPLICATES else None
        for new in added:
            warnings += [
                f"{new.id}: {text}" for text in warnings_about(reader, new.id, new.content)
            ]
    return report.model_copy(update={"warnings": warnings})
