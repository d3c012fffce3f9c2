"""History, review and activity."""

from typing import Literal

from apiflask import APIBlueprint
from flask import Response, jsonify

from fragcat_catalog.curation import batches, history, review
from fragcat_catalog.revision import RevisionDocument
from fragcat_webui.access import actor, needs
from fragcat_webui.api.paging import Page, PageQuery, page_of
from fragcat_webui.state import reader, writing

blueprint = APIBlueprint("reviews", __name__)


class QueueQuery(PageQuery):
    status: Literal["submitted", "draft", "sent back"] = "submitted"


class QueuePage(Page[history.RevisionSummary]):
    pass


class BatchPage(Page[batches.Batch]):
    pass


class ActivityPage(Page[history.Event]):
    pass


@blueprint.get("/history/<record:id>")
@blueprint.output(history.History)
def get_history(id: str) -> Response:
    """List a record's revisions, and what happened to each."""
    return jsonify(history.history(reader(), id).as_json())


@blueprint.get("/reviews")
@blueprint.input(QueueQuery, location="query", arg_name="query")
@blueprint.output(QueuePage)
def list_queue(query: QueueQuery) -> Response:
    """List the revisions that wait at a step of review, oldest first."""
    total, found = review.open_revisions(reader(), query.status, query.limit, query.offset)
    return page_of([history.summary_of(revision) for revision in found], query, total)


@blueprint.get("/batches")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(BatchPage)
def list_batches(query: PageQuery) -> Response:
    """List the imports that have something left to publish, oldest first."""
    return page_of(batches.open_batches(reader().connection), query)


@blueprint.get("/batches/<int:number>")
@blueprint.output(batches.Batch)
def get_batch(number: int) -> Response:
    """Read how far the review of an import has got."""
    return jsonify(batches.get_batch(reader().connection, number).as_json())


@blueprint.post("/batches/<int:number>")
@needs("contributor")
@blueprint.input(review.ReviewStep, arg_name="step")
@blueprint.output(batches.Batch)
def review_batch(number: int, step: review.ReviewStep) -> Response:
    """Submit, publish, send back, discard or comment on everything that one import left waiting."""
    with writing() as connection:
        return jsonify(batches.review_batch(connection, actor(), number, step).as_json())


@blueprint.post("/reviews/<record:id>")
@needs("contributor")
@blueprint.input(review.ReviewStep, arg_name="step")
@blueprint.output(RevisionDocument)
def take_review_step(id: str, step: review.ReviewStep) -> Response:
    """Submit, publish, send back, discard or comment on the revision ID@n."""
    with writing() as connection:
        return jsonify(review.review(connection, actor(), id, step).document().as_json())


@blueprint.get("/activity")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(ActivityPage)
def list_activity(query: PageQuery) -> Response:
    """List what has happened in the catalog, newest first."""
    total, events = history.activity(reader(), query.limit, query.offset)
    return page_of(events, query, total)
