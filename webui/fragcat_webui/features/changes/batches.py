"""The review of an import as a whole."""

from dataclasses import replace
from typing import get_args

from flask import Blueprint, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.curation import batches, rules
from fragcat_catalog.errors import FragcatError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _
from fragcat_compute.queries.changes.check import warnings_about
from fragcat_compute.queries.changes.impact import baseline
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import requested_download
from fragcat_webui.features.changes.review import asked_page, notify_of_step, step_in_form
from fragcat_webui.features.files.reports import change_view, worth_drawing
from fragcat_webui.state import reader, writing

blueprint = Blueprint("batch", __name__)


@blueprint.get("/batches/<int:number>")
def batch(number: int, error: FragcatError | None = None) -> ResponseReturnValue:
    connection = reader().connection
    shown = batches.get_batch(connection, number)
    page = asked_page()
    members = batches.members(reader(), number, page.limit, page.offset)
    drawn = worth_drawing(members)
    views = [change_view(one.id, one.content, baseline(reader(), one)) for one in drawn]
    views = [
        replace(view, chart=view.chart and replace(view.chart, key=f"record-{at}"))
        for at, view in enumerate(views, 1)
    ]
    charts = [view.chart for view in views if view.chart]
    if download := requested_download(charts, f"batch-{number}"):
        return download
    actions = get_args(rules.Action) if g.actor else ()
    html = render_template(
        "batch.html",
        batch=shown,
        error=error,
        page=page,
        members=[(one, warnings_about(None, one.id, one.content)) for one in members],
        views=views,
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
        step = step_in_form()
        with writing() as connection:
            changed = batches.review_batch(connection, actor(), number, step)
    except FragcatError as error:
        return batch(number, error)
    notify_of_step(step, _("Batch {number}", number=number), changed.status)
    return redirect(url_for(".batch", number=number), 303)
