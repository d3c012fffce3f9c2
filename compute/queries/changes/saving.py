"""Saving, together with the warnings that need the numerical modules."""

from catalog.reading import Reader
from catalog.records import Record
from catalog.revision import Revision, RevisionDocument
from compute.queries.changes.check import warnings_about


class SavedRevision(RevisionDocument):
    warnings: list[str]


def with_warnings(reader: Reader, revision: Revision[Record]) -> SavedRevision:
    warnings = warnings_about(reader, revision.id, revision.content)
    return SavedRevision.model_construct(**dict(revision.document()), warnings=warnings)
