"""Saving what a query made, and the warnings about what was saved."""

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import editing
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.ids import Reference
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision, RevisionDocument
from fragcat_catalog.text import _
from fragcat_compute.queries.changes.check import warnings_about
from fragcat_compute.queries.declaration import QueryResult, RecordMaker, RecordsMaker


class SavedRevision(RevisionDocument):
    warnings: list[str]


def with_warnings(reader: Reader, revision: Revision[Record]) -> SavedRevision:
    warnings = warnings_about(reader, revision.id, revision.content)
    return SavedRevision.model_construct(**dict(revision.document()), warnings=warnings)


def save_drafts(
    database: Database, actor: Actor, reference: str, result: QueryResult, reason: str
) -> list[Revision[Record]]:
    """All of the result's records or none. Each of several gets its own ending on the id."""
    if isinstance(result, RecordsMaker):
        made = result.made()
    elif isinstance(result, RecordMaker):
        made = {"": result.record}
    else:
        raise InputError(_("That calculation makes no record."))
    with blaming("id"):
        base = Reference.parse(reference)
    saving = editing.Saving(reason=reason, status="draft")
    with database.writing() as connection:
        return [
            editing.save(
                connection,
                actor,
                str(Reference(f"{base.id}.{ending}" if ending else base.id, base.revision)),
                record,
                saving,
            )
            for ending, record in made.items()
        ]
