"""Searching and reading records."""

from apiflask import APIBlueprint
from flask import Response, jsonify, request
from pydantic import Field

from catalog.errors import InputError
from catalog.revision import RevisionDocument
from catalog.search.request import SearchRequest, SearchResult
from catalog.search.results import search
from webui.state import reader
from webui.urls import this_page_with

blueprint = APIBlueprint("records", __name__)

MAX_API_PAGE_SIZE = 1000


class RecordsQuery(SearchRequest):
    limit: int = Field(default=25, ge=1, le=MAX_API_PAGE_SIZE)
    """How many records to return."""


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
            raise InputError(f"Give {name} only once.", name)
    result = search(reader(), query)
    following = query.offset + query.limit
    next_page = this_page_with(offset=following) if following < result.total else None
    return jsonify(RecordsPage(**dict(result), next=next_page).as_json())


@blueprint.get("/records/<record:id>")
@blueprint.output(RevisionDocument)
@blueprint.doc(responses={304: "It still matches If-None-Match"})
def get_record(id: str) -> Response:
    """Read a record's latest published revision, or with ID@n that revision."""
    revision = reader().get(id)
    response = jsonify(revision.document().as_json())
    response.set_etag(f"{revision.number}-{revision.status}-{revision.content_hash[:16]}")
    response.cache_control.no_cache = True
    response.make_conditional(request)
    return response
