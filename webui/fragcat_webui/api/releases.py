"""Releases."""

from apiflask import APIBlueprint
from flask import Response, jsonify

from fragcat_catalog.curation import releases
from fragcat_webui.access import actor, needs
from fragcat_webui.api.paging import Page, PageQuery, page_of
from fragcat_webui.state import reader, writing

blueprint = APIBlueprint("releases", __name__)


class ReleasePage(Page[releases.Release]):
    pass


@blueprint.get("/releases")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(ReleasePage)
def list_releases(query: PageQuery) -> Response:
    """List the releases, newest first."""
    return page_of(releases.list_releases(reader().connection), query)


@blueprint.post("/releases")
@needs("reviewer")
@blueprint.input(releases.NewRelease, arg_name="new")
@blueprint.output(releases.Release, status_code=201)
def add_release(new: releases.NewRelease) -> releases.Release:
    """Freeze the published catalog under a tag."""
    with writing() as connection:
        return releases.add_release(connection, actor(), new)


@blueprint.get("/release-comparison")
@blueprint.input(releases.ReleasePair, location="query", arg_name="pair")
@blueprint.output(releases.ReleaseComparison)
def compare_releases(pair: releases.ReleasePair) -> Response:
    """List the records that differ between two releases."""
    return jsonify(releases.compare_releases(reader(), pair).as_json())
