"""Searching and reading records."""

from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, request
from pydantic import Field

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, Name
from fragcat_catalog.revision import RevisionDocument
from fragcat_catalog.search.request import SearchRequest, SearchResult
from fragcat_catalog.search.results import search
from fragcat_catalog.text import _, input_name
from fragcat_webui.api.etags import etag_of
from fragcat_webui.api.openapi import headers
from fragcat_webui.api.paging import MAX_API_PAGE_SIZE, next_page
from fragcat_webui.state import reader

blueprint = APIBlueprint("records", __name__)

_UNCHANGED: Any = {"description": "It still matches If-None-Match"}


class RecordsQuery(SearchRequest):
    limit: int = Field(default=25, ge=1, le=MAX_API_PAGE_SIZE)
    """The largest number of records to return."""


class RecordQuery(Frozen):
    release: Name | None = None
    """Read the record as it was in the release that has this tag."""


class RecordsPage(SearchResult):
    next: str | None = None
    """The URL of the next page, if there is one."""


@blueprint.get("/records")
@blueprint.input(RecordsQuery, location="query", arg_name="query")
@blueprint.output(RecordsPage)
def list_records(query: RecordsQuery) -> Response:
    """Search the published records."""
    for name, values in request.args.lists():
        if len(values) > 1:
            raise InputError(_("Give {name} only once.", name=input_name(name)), name)
    result = search(reader(), query, drawn=True)
    following = next_page(query.offset, query.limit, result.listed)
    # Straight to text, which is several times as quick for the points of many curves.
    text = RecordsPage(**dict(result), next=following).model_dump_json(exclude_none=True)
    return Response(text, mimetype="application/json")


@blueprint.get("/records/<record:id>")
@blueprint.input(RecordQuery, location="query", arg_name="query")
@blueprint.output(RevisionDocument)
@blueprint.doc(
    responses={304: _UNCHANGED},
    extensions=headers(takes={"If-None-Match": False}, gives=("ETag",)),
)
def get_record(id: str, query: RecordQuery) -> Response:
    """Read a record's latest published revision, or with ID@n that revision."""
    revision = reader().as_of(query.release).get(id)
    response = jsonify(revision.document().as_json())
    response.set_etag(etag_of(revision))
    response.cache_control.no_cache = True
    response.make_conditional(request)
    return response
