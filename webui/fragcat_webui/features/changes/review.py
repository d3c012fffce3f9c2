"""The review queue, the review of one revision, and the activity feed."""

from typing import Any, get_args

from flask import Blueprint, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.curation import batches, history, review, rules
from fragcat_catalog.curation.editing import pinned_revision
from fragcat_catalog.curation.feed import feed
from fragcat_catalog.errors import FragcatError, InputError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.records import DemandModel, Hazard, Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, code_of, term
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.basics.curves import AnyCurve
from fragcat_compute.queries.changes.check import warnings_about
from fragcat_compute.queries.changes.impact import ImpactInput, baseline
from fragcat_compute.queries.context import STANDING
from fragcat_webui.access import actor, needs
from fragcat_webui.api.paging import PageQuery
from fragcat_webui.features.changes.differences import dependants_table, diff_report, impact_tables
from fragcat_webui.features.records import examples
from fragcat_webui.features.records.charts import record_chart
from fragcat_webui.features.records.comparison import overlay
from fragcat_webui.features.records.tables import parameter_tables, source_facts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Field, Group
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import reader, writing

blueprint = Blueprint("review", __name__)

_PAGE_SIZE = 100


def asked_page() -> PageQuery:
    return validated(PageQuery, {"limit": _PAGE_SIZE, "offset": request.args.get("offset", 0)})


def step_in_form() -> review.ReviewStep:
    typed = {name: request.form.get(name, "") for name in ("action", "comment")}
    return validated(review.ReviewStep, typed)


def notify_of_step(step: review.ReviewStep, subject: str, status: str) -> None:
    if step.action == "comment":
        notify(_("Your comment is added."))
    else:
        notify(_("{subject} is {status}.", subject=subject, status=term("status", status)))


@blueprint.get("/review")
def queue() -> str:
    waiting = {
        status: review.open_revisions(reader(), status, _PAGE_SIZE, in_batches=False)
        for status in ("submitted", "sent back", "draft")
    }
    imports = batches.open_batches(reader().connection)
    return render_template("queue.html", waiting=waiting, batches=imports)


@blueprint.get("/activity")
def activity() -> str:
    page = asked_page()
    total, entries = feed(reader(), page.limit, page.offset)
    return render_template("activity.html", entries=entries, total=total, page=page)


@blueprint.get("/review/<record:id>")
def revision(id: str, error: FragcatError | None = None) -> ResponseReturnValue:
    shown = pinned_revision(reader(), id)
    before = baseline(reader(), shown)
    pair = {"before": before.pinned, "after": shown.pinned} if before else None
    actions = get_args(rules.Action) if g.actor else ()
    page = render_template(
        "review.html",
        revision=shown,
        error=error,
        batch=batches.batch_of(reader().connection, shown),
        report=pair and diff_report(query_named("diff").run(reader(), pair)),
        chart=(before and overlay([before, shown])) or record_chart(shown.content, shown.id),
        tables=parameter_tables(shown.content),
        source=source_facts(shown.content),
        warnings=warnings_about(reader(), shown.id, shown.content),
        events=history.history(reader(), id).events,
        refusals={
            action: rules.why_not(reader().connection, actor(), action, [shown.pk])
            for action in actions
        },
        **_impact(shown),
    )
    return page, problem_of(error).status if error else 200


def _impact(revision: Revision[Record]) -> dict[str, Any]:
    record = revision.content
    fields: list[Field] = []
    example = {}
    if isinstance(record, Hazard):
        curve = options.record_picker("curve", _("Curve"), "fragility", "vulnerability")
        fields, example = [curve, *shared.usual("years")], examples.curve_for(record)
    elif isinstance(record, AnyCurve) and not getattr(record, "incomplete", False):
        demand = asking(ImpactInput)("demand") if isinstance(record, DemandModel) else []
        fields, example = (
            [*shared.HAZARD, *demand, *shared.usual("years")],
            examples.hazard_for(record),
        )
    form, arguments = Group("", "", fields), request.args or MultiDict(example)
    query = query_named("impact")
    shown: dict[str, Any] = {"fields": fields, "arguments": arguments}
    try:
        inputs = {} if "unfinished" in arguments else form.read(arguments)
        result = query.run(reader(), inputs | {"id": revision.pinned})
    except InputError as error:
        shown["faults"] = faults_of(error, form, arguments)
        result = query.run(reader(), {"id": revision.pinned})
    # That a revision under review is not the published one goes without saying here.
    cautions = [w for w in result.warnings if code_of(w) != STANDING or f"{revision.id}@" not in w]
    return shown | {
        "risks": impact_tables(result),
        "dependants": dependants_table(result),
        "cautions": cautions,
    }


@blueprint.post("/review/<record:id>")
@needs("contributor")
def take_step(id: str) -> ResponseReturnValue:
    try:
        step = step_in_form()
        with writing() as connection:
            changed = review.review(connection, actor(), id, step)
    except FragcatError as error:
        return revision(id, error)
    notify_of_step(step, changed.pinned, changed.status)
    return redirect(url_for(".revision", id=changed.pinned), 303)
