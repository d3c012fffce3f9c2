"""How a record was made, and whether what it was made from has changed."""

from pydantic import JsonValue

from fragcat_catalog.curation.staleness import Source, sources_of
from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records import Record
from fragcat_catalog.records.base import Derivation
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries import QUERY_NAMES, query_named
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult

CLONE = "clone"


class LineageInput(QueryInput):
    id: RecordReference
    """The id of a record that was fitted, derived or cloned. It may be a draft."""


class LineageResult(QueryResult):
    id: str
    method: str
    inputs: dict[str, JsonValue]
    """The settings, and for a fit the data."""
    can_rerun: bool
    stale: bool
    """Whether a source has changed its figures, has been retired or is missing."""
    sources: list[Source]


def can_rerun(derivation: Derivation) -> bool:
    if derivation.method == CLONE:
        return len(derivation.records) == 1
    # A re-run of a re-run could go on for ever.
    if derivation.method not in QUERY_NAMES or derivation.method == "rerun":
        return False
    result = query_named(derivation.method).result
    return "record" in result.model_fields or hasattr(result, "made")


def derived_revision(context: Context, reference: str) -> tuple[Revision[Record], Derivation]:
    with blaming("id"):
        revision = context.consider(reference)
    if revision.content.derivation is None:
        raise InputError(
            _("{id} was entered as it stands, not fitted or derived.", id=revision.id), "id"
        )
    context.used.append(revision.pinned)
    return revision, revision.content.derivation


def _answer(context: Context, request: LineageInput) -> LineageResult:
    revision, derivation = derived_revision(context, request.id)
    sources = sources_of(context.reader, revision)
    return LineageResult(
        id=revision.pinned,
        method=derivation.method,
        inputs=derivation.inputs,
        can_rerun=can_rerun(derivation),
        stale=any(source.is_stale for source in sources),
        sources=sources,
    )


QUERY = Query(
    "How a record was made, and whether its sources have changed since",
    LineageInput,
    LineageResult,
    _answer,
    example={"id": "rc-frame.pga"},
    arguments=("id",),
)
