"""The review of an import as a whole."""

from typing import get_args

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalog.curation import batches, review
from catalog.errors import FragcatError, validated
from catalog.problems import problem_of
from compute.queries.changes.check import warnings_about
from compute.queries.changes.impact import baseline
from webui.access import actor, needs
from webui.api.paging import PageQuery
from webui.display.imports import MAX_DRAWN, change_view
from webui.state import reader, writing

blueprint = Blueprint("batch", __name__)

_PAGE_SIZE = 100


@blueprint.get("/batches/<int:number>")
def batch(number: int, error: FragcatError | None = None) -> ResponseReturnValue:
    connection = reader().connection
    shown = batches.get_batch(connection, number)
    page = validated(PageQuery, {"limit": _PAGE_SIZE, "offset": request.args.get("offset", 0)})
    members = batches.members(reader(), number, page.limit, page.offset)
    drawn = sorted(members, key=lambda revision: revision.parent is None)[:MAX_DRAWN]
    actions = get_args(review.Action) if g.actor else ()
    html = render_template(
        "batch.html",
        batch=shown,
        error=error,
        page=page,
        members=[(one, warnings_about(None, one.id, one.content)) for one in members],
        views=[change_view(one.id, one.content, baseline(reader(), one)) for one in drawn],
        comments=batches.comments(connection, number),
        refusals={
            action: batches.why_not(connection, actor(), shown, action) for action in actions
        },
    )
    return html, problem_of(error).status if error else 200


@blueprint.post("/batches/<int:number>")
@needs("contributor")
def take_step(number: int) -> ResponseReturnValue:
    try:
        typed = {name: request.form.get(name, "") for name in ("action", "comment")}
        step = validated(review.ReviewStep, typed)
        with writing() as connection:
            changed = batches.review_batch(connection, actor(), number, step)
    except FragcatError as error:
        return batch(number, error)
    is_comment = step.action == "comment"
    flash("Your comment is added." if is_comment else f"Batch {number} is {changed.status}.")
    return redirect(url_for(".batch", number=number), 303)
