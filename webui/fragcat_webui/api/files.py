"""Importing and exporting."""

from apiflask import APIBlueprint
from flask import Response, jsonify, request

from fragcat_catalog.fields import Reason
from fragcat_catalog.formats.source import ImportOptions
from fragcat_catalog.text import _
from fragcat_catalog.writing import Status
from fragcat_compute.queries.files.exporting import ExportReport, ExportRequest, export
from fragcat_compute.queries.files.importing import Import
from fragcat_webui.access import actor, needs
from fragcat_webui.api.jobs import accepted
from fragcat_webui.api.openapi import headers
from fragcat_webui.api.uploads import A_FILE, form_of, upload_body
from fragcat_webui.downloads import as_download, export_name
from fragcat_webui.features.files.sources import source_of
from fragcat_webui.state import database, reader
from fragcat_webui.work.job_files import JobStatus
from fragcat_webui.work.jobs import start_job
from fragcat_webui.work.uploads import keep, takes_uploads

blueprint = APIBlueprint("files", __name__)


class ImportForm(ImportOptions):
    status: Status = "draft"
    dry_run: bool = False
    reason: Reason | None = None


@blueprint.post("/imports")
@needs("contributor")
@takes_uploads
@blueprint.output(JobStatus, status_code=202)
@blueprint.doc(
    extensions=upload_body(ImportForm, file="The file", metadata="A pelicun table's JSON")
)
def import_file() -> Response:
    """Start an import. The job's result is the report of `fragcat import --json`."""
    form = form_of(ImportForm, "file", "metadata")
    uploads = [keep(file) for name in ("file", "metadata") for file in request.files.getlist(name)]
    source = source_of(uploads, form)
    run = Import(database(), actor(), form.status, form.reason, form.dry_run)
    return accepted(
        start_job(_("Importing {name}", name=source.name), lambda __: run.of_file(source))
    )


@blueprint.post("/exports")
@needs("reader")
@blueprint.input(ExportRequest, arg_name="wanted")
@blueprint.doc(
    responses={200: A_FILE}, extensions=headers(gives=("Fragcat-Left-Out", "Fragcat-Warnings"))
)
def export_records(wanted: ExportRequest) -> Response:
    """Download records, a search result or a release. Several files come as a zip.

    The headers Fragcat-Left-Out and Fragcat-Warnings count what /exports/report names.
    """
    made = export(reader(), wanted)
    name, data = made.as_one_file(export_name(wanted))
    response = as_download(data, name)
    response.headers["Fragcat-Left-Out"] = str(len(made.output.left_out))
    response.headers["Fragcat-Warnings"] = str(len(made.output.notes))
    return response


@blueprint.post("/exports/report")
@needs("reader")
@blueprint.input(ExportRequest, arg_name="wanted")
@blueprint.output(ExportReport)
def report_export(wanted: ExportRequest) -> Response:
    """Say what an export holds, and what its format leaves out."""
    made, stem = export(reader(), wanted), export_name(wanted)
    return jsonify(made.report([stem + ending for ending in made.output.files]).as_json())
