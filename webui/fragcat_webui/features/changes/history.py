"""A record's history: differences, reverting, retiring and restoring."""

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.curation import editing, review
from fragcat_catalog.curation.history import history as history_of
from fragcat_catalog.errors import FragcatError
from fragcat_catalog.ids import Reference
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, term
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features.changes.differences import diff_report
from fragcat_webui.features.editor.routes import after_saving
from fragcat_webui.features.records.comparison import overlay
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import reader, writing

blueprint = Blueprint("history", __name__)


@blueprint.get("/history/<record:id>")
def history(id: str, error: FragcatError | None = None) -> ResponseReturnValue:
    found = history_of(reader(), id)
    if wants_json():
        return jsonify(found.as_json())
    page = render_template(
        "history.html", history=found, current=reader().best(found.id), error=error
    )
    return page, problem_of(error).status if error else 200


@blueprint.get("/diff")
def diff() -> ResponseReturnValue:
    pair = {name: request.args[name] for name in ("before", "after") if name in request.args}
    result = query_named("diff").run(reader(), pair)
    if wants_json():
        return jsonify(result.as_json())
    revisions = [reader().get(result.before), reader().get(result.after)]
    chart = overlay(revisions)
    return requested_download([chart] if chart else [], result.after) or render_template(
        "diff.html", report=diff_report(result), revisions=revisions, chart=chart
    )


@blueprint.post("/revert/<record:id>")
@needs("contributor")
def revert(id: str) -> ResponseReturnValue:
    form, record_id = request.form, Reference.parse(id).id
    try:
        status = "submitted" if actor().in_team else "published"
        saving = validated(
            editing.Saving, {"reason": form.get("revert_reason", ""), "status": status}
        )
        newest = Reference.parse(f"{record_id}@{form.get('newest')}").revision
        with writing() as connection:
            saved = editing.revert(
                connection, actor(), f"{record_id}@{form.get('to')}", saving, newest
            )
    except FragcatError as error:
        return history(record_id, error)
    return after_saving(saved)


@blueprint.post("/retire/<record:id>", defaults={"retired": True})
@blueprint.post("/restore/<record:id>", defaults={"retired": False})
@needs("reviewer")
def set_retired(id: str, retired: bool) -> ResponseReturnValue:
    try:
        why = validated(review.Retirement, {"reason": request.form.get("reason", "")})
        with writing() as connection:
            changed = review.set_retired(connection, actor(), id, why, retired=retired)
    except FragcatError as error:
        return history(id, error)
    status = term("status", "retired" if retired else "restored")
    notify(_("{subject} is {status}.", subject=changed.id, status=status))
    return redirect(url_for(".history", id=changed.id), 303)
