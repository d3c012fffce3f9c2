"""Where a fitted or derived record came from, and running it again."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from flask import Blueprint, Response, jsonify, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from fragcat_catalog.curation.staleness import sources_of
from fragcat_catalog.errors import FragcatError
from fragcat_catalog.formats.csv_writing import FOR_EXCEL, csv_bytes
from fragcat_catalog.problems import problem_of
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.lineage import LineageResult, can_rerun
from fragcat_compute.queries.changes.rerun import RerunResult
from fragcat_compute.queries.changes.saving import save_drafts
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import csv_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features.changes.reports import (
    kept_data,
    lineage_report,
    rerun_report,
    standard_errors,
)
from fragcat_webui.features.editor.routes import after_saving
from fragcat_webui.features.records.comparison import overlay
from fragcat_webui.pages.jobs import follow
from fragcat_webui.state import database, reader, stop_reading
from fragcat_webui.work.jobs import Job, find_job, start_job
from fragcat_webui.work.reading import query_work

blueprint = Blueprint("lineage", __name__)


@blueprint.app_template_global()
def lineage_of(revision: Revision[Record]) -> dict[str, Any]:
    """What the record's page says about its making."""
    derivation, sources = revision.content.derivation, sources_of(reader(), revision)
    return {
        "stale": [source for source in sources if source.is_stale],
        "has_later": any(source.latest and not source.through for source in sources),
        "can_rerun": derivation is not None and can_rerun(derivation),
        "errors": standard_errors(revision.content),
    }


@blueprint.get("/lineage/<record:id>")
def lineage(id: str) -> ResponseReturnValue:
    result: LineageResult = query_named("lineage").run(reader(), {"id": id})
    data = kept_data(result.inputs)
    if "download" in request.args:
        return _as_csv(data, result)
    if wants_json():
        return jsonify(result.as_json())
    revision, report = reader().get(result.id), lineage_report(result)
    return render_template("lineage.html", revision=revision, report=report, has_data=bool(data))


def _as_csv(data: Mapping[str, list[Any]], result: LineageResult) -> Response:
    if not data:
        raise NotFound(_("This record keeps no table of data."))
    units = {"intensity": "unit", "capacity": "unit"}
    headings = []
    for name in data:
        role = name.partition(" ")[0]
        unit = result.inputs.get(units.get(role, f"{role}_unit"))
        headings.append(f"{name} ({unit})" if unit else name)
    rows = [headings, *zip_longest(*data.values())]
    return csv_download(csv_bytes(rows, FOR_EXCEL), result.id, "data")


@blueprint.post("/lineage/<record:id>")
@needs("reader")
def start_rerun(id: str) -> ResponseReturnValue:
    inputs = {"id": reader().best(id).pinned, "latest": "latest" in request.form}
    work = query_work(query_named("rerun"), inputs)
    arguments = {"id": [str(inputs["id"])]}
    return follow(
        start_job(_("Running {id} again", id=inputs["id"]), work, "lineage.rerun", arguments)
    )


@blueprint.get("/reruns/<job>")
def rerun(job: str, error: FragcatError | None = None) -> ResponseReturnValue:
    found = _rerun_job(job)
    if not found.is_finished:
        return follow(found)
    revision = reader().get(found.arguments["id"][0])
    if problem := found.status.problem:
        return render_template(
            "rerun.html", revision=revision, error=problem.detail
        ), problem.status
    result = RerunResult.model_validate(found.status.result)
    if wants_json():
        return jsonify(result.as_json())
    versions = [
        replace(revision, id=_("stored")),
        replace(revision, id=_("again"), content=result.record),
    ]
    page = render_template(
        "rerun.html",
        revision=revision,
        result=result,
        report=rerun_report(result),
        chart=None if result.reproduced else overlay(versions),
        job=job,
        error=error,
    )
    return page, problem_of(error).status if error else 200


@blueprint.post("/reruns/<job>")
@needs("contributor")
def save_rerun(job: str) -> ResponseReturnValue:
    found = _rerun_job(job)
    if found.status.result is None:
        return follow(found)
    result = RerunResult.model_validate(found.status.result)
    reason = f"Run again{' with the latest sources' if result.latest else ''}"
    stop_reading()
    try:
        (saved,) = save_drafts(database(), actor(), result.id, result, reason)
    except FragcatError as error:
        return rerun(job, error)
    return after_saving(saved)


def _rerun_job(job: str) -> Job:
    found = find_job(job)
    if found.endpoint != "lineage.rerun":
        raise NotFound(_("That job is not a re-run."))
    return found
