"""Deriving a curve from a structural model."""

from typing import Any

from flask import (
    Blueprint,
    current_app,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import NotFound

from fragcat_catalog.errors import FragcatError, InputError, blaming
from fragcat_catalog.formats.files import zipped
from fragcat_catalog.formats.model_file import model_text
from fragcat_catalog.ids import Reference
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.saving import save_drafts
from fragcat_compute.queries.declaration import RecordMaker
from fragcat_compute.queries.derivations.examples import example_text
from fragcat_compute.queries.derivations.plan import PlanInput, PlanResult
from fragcat_compute.queries.derivations.plan_files import plan_files
from fragcat_compute.queries.derivations.time_history import TimeHistoryResult
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import as_download, requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features import report_of
from fragcat_webui.features.derivations.forms import OSCILLATOR, PAGES, Page
from fragcat_webui.features.editor.routes import after_saving
from fragcat_webui.forms.fields import Arguments
from fragcat_webui.pages.jobs import follow
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import database, reader, stop_reading
from fragcat_webui.urls import has_inputs
from fragcat_webui.work.jobs import Job, find_job, start_job
from fragcat_webui.work.reading import query_work
from fragcat_webui.work.uploads import keep_uploads, takes_uploads

blueprint = Blueprint("deriving", __name__, url_prefix="/derive")

_PLAN = "derive-plan"


def _page(name: str) -> Page:
    if name not in PAGES:
        raise NotFound(_("There is no such derivation."))
    return PAGES[name]


def _render(page: Page, arguments: Arguments, **shown: Any) -> str:
    arguments = page.with_model_text(arguments)
    return render_template("derive.html", page=page, pages=PAGES, arguments=arguments, **shown)


def _refused(page: Page, arguments: Arguments, error: FragcatError) -> ResponseReturnValue:
    if wants_json():
        raise error
    return _render(page, arguments, faults=page.faults(error, arguments)), problem_of(error).status


def _model_of(result: Any) -> Any:
    record = result.levels[0].record if isinstance(result, TimeHistoryResult) else result.record
    return record.derivation and record.derivation.inputs["model"]


def _shown(page: Page, arguments: Arguments, result: Any, **more: Any) -> ResponseReturnValue:
    if wants_json():
        return jsonify(result.as_json())
    wanted = request.args.get("download")
    if isinstance(result, PlanResult):
        if wanted:
            return as_download(zipped(plan_files(result)), "plan.zip", "application/zip")
        return _render(page, arguments, result=result, report=report_of(_PLAN, result), **more)
    if wanted == "model" and page.simple_model:
        return as_download(model_text(_model_of(result)).encode(), "model.toml", "application/toml")
    charts = page.charts(result)
    return requested_download(charts, page.name) or _render(
        page, arguments, result=result, report=report_of(page.query, result), charts=charts, **more
    )


@blueprint.get("")
def start() -> ResponseReturnValue:
    return redirect(url_for(".form", name=next(iter(PAGES))))


@blueprint.get("/examples/<name>.toml")
def example(name: str) -> ResponseReturnValue:
    return as_download(example_text(name).encode(), f"{name}.toml", "application/toml")


def _example_result(page: Page) -> Any:
    """It takes a second or two, so it is kept for as long as its site stays the same."""
    arguments, kept = page.opening(), current_app.extensions.setdefault("derived_examples", {})
    key = page.name, reader().get(arguments["site"]).pinned
    if key not in kept:
        kept[key] = query_named(page.query).run(reader(), page.inputs(arguments)[0])
    return kept[key]


@blueprint.get("/<name>")
def form(name: str) -> ResponseReturnValue:
    page = _page(name)
    is_example = page is not OSCILLATOR or not has_inputs()
    arguments = page.opening() if is_example else request.args
    try:
        if page is OSCILLATOR:
            result = query_named(page.query).run(reader(), page.form.read(arguments))
        else:
            result = _example_result(page)
    except InputError as error:
        return _refused(page, arguments, error)
    return _shown(page, arguments, result, is_example=is_example)


@blueprint.post("/<name>")
@needs("reader")
@takes_uploads
def run(name: str) -> ResponseReturnValue:
    page, arguments = _page(name), keep_uploads()
    is_plan = name == "time-history" and arguments.get("step") == "plan"
    arguments.poplist("csrf_token")
    arguments.setlist("page", [name])
    arguments.setlist("query", [_PLAN if is_plan else page.query])
    query = query_named(arguments["query"])
    try:
        given, warnings = page.inputs(arguments)
        if is_plan:
            given = {key: value for key, value in given.items() if key in PlanInput.model_fields}
        inputs = validated(query.inputs, given)
    except InputError as error:
        return _refused(page, arguments, error)

    work = query_work(query, inputs, warnings)
    return follow(start_job(page.title, work, "deriving.result", arguments.to_dict(flat=False)))


def _finished(job: Job) -> tuple[Page, Arguments, Any]:
    """The job's page, its form, and its result if it has one."""
    if job.endpoint != "deriving.result":
        raise NotFound(_("That job is not a derivation."))
    arguments: Arguments = MultiDict(job.arguments)
    found = job.status.result and query_named(arguments["query"]).result.model_validate(
        job.status.result
    )
    return PAGES[arguments["page"]], arguments, found


@blueprint.get("/results/<job>")
def result(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    page, arguments, answer = _finished(found)
    if problem := found.status.problem:
        return _refused(page, arguments, InputError(problem.detail, problem.field))
    if isinstance(answer, PlanResult):
        return _shown(page, arguments, answer)
    return _shown(page, arguments, answer, job=job, comparison=_comparison(answer, arguments))


def _comparison(answer: Any, arguments: Arguments) -> str | None:
    """The retrofit page for the drafts just saved, with what is known of their costs."""
    if not (saved := request.args.getlist("saved")):
        return None
    costs = _model_of(answer).get("retrofit", {})
    site = {name: arguments.get(name) or None for name in ("site", "years")}
    family = saved[0].rpartition(".brace-")[0]
    unfinished = None if costs and site["site"] else 1
    given = {**costs, **site, "family": family, "model": saved, "unfinished": unfinished}
    return url_for("calculation.retrofit", **given)


@blueprint.post("/results/<job>")
@needs("contributor")
def save(job: str) -> ResponseReturnValue:
    page, arguments, answer = _finished(find_job(job))
    if not isinstance(answer, RecordMaker | TimeHistoryResult):
        raise NotFound(_("That job made no record."))
    id, who = request.form.get("id", ""), actor()
    try:
        with blaming("id"):
            family = Reference.parse(id).id
        made = answer.in_family(family) if isinstance(answer, TimeHistoryResult) else answer
        stop_reading()
        saved = save_drafts(database(), who, id, made, f"Made by: {page.title}")
    except InputError as error:
        shown = _shown(page, arguments, answer, job=job, save_error=str(error), typed_id=id)
        return current_app.make_response(shown), problem_of(error).status
    if len(saved) == 1:
        return after_saving(saved[0])
    notify(_("Saved {count} drafts, in the family {family}.", count=len(saved), family=family))
    return redirect(url_for(".result", job=job, saved=[one.pinned for one in saved]) + "#keep", 303)
