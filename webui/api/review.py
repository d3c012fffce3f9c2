"""History, review and activity."""

from typing import Literal

from apiflask import APIBlueprint
from flask import Response, jsonify

from catalog.curation import history, review
from catalog.revision import RevisionDocument
from webui.access import actor, needs
from webui.api.paging import Page, PageQuery, page_of
from webui.state import reader, writing

blueprint = APIBlueprint("reviews", __name__)


class QueueQuery(PageQuery):
    status: Literal["submitted", "draft", "sent back"] = "submitted"


class QueuePage(Page[history.RevisionSummary]):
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
    return page_of(
        [history.summary_of(r) for r in review.open_revisions(reader(), query.status)], query
    )


@blueprint.post("/reviews/<record:id>")
@needs("contributor")
@blueprint.input(review.ReviewStep, arg_name="step")
@blueprint.output(RevisionDocument)
def take_review_step(id: str, step: review.ReviewStep) -> Response:
    """Submit, publish, send back or comment on the revision ID@n."""
    with writing() as connection:
        return jsonify(review.review(connection, actor(), id, step).document().as_json())


@blueprint.get("/activity")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(ActivityPage)
def list_activity(query: PageQuery) -> Response:
    """List what has happened in the catalog, newest first."""
    total, events = history.activity(reader(), query.limit, query.offset)
    return page_of(events, query, total)
