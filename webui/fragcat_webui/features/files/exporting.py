"""Exporting records, a search result or a release, after saying what the format leaves out."""

from pathlib import Path
from typing import Any

from flask import Blueprint, render_template, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.exporting import FORMATS
from fragcat_catalog.reading import Reader
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries.files.exporting import ExportRequest, export
from fragcat_webui.access import needs
from fragcat_webui.downloads import export_name
from fragcat_webui.forms.fields import Arguments
from fragcat_webui.pages.jobs import follow
from fragcat_webui.work.jobs import find_job, start_job
from fragcat_webui.work.reading import with_reader

blueprint = Blueprint("exporting", __name__)


def _selection(arguments: Arguments) -> dict[str, Any]:
    filters = {name: v for name in SearchFilters.model_fields if (v := arguments.get(name))}
    return filters | ({"ids": ids} if (ids := arguments.getlist("id")) else {})


def _page(arguments: Arguments, **shown: Any) -> str:
    selection = _selection(arguments)
    return render_template(
        "export.html", formats=FORMATS, arguments=arguments, selection=selection, **shown
    )


@blueprint.get("/export")
def choose() -> str:
    return _page(request.args)


@blueprint.post("/export")
@needs("reader")
def prepare() -> ResponseReturnValue:
    try:
        inputs = _selection(request.form) | {"format": request.form.get("as", "json")}
        wanted = validated(ExportRequest, inputs)
    except InputError as error:
        return _page(request.form, error=error), 422

    @with_reader
    def work(reader: Reader, folder: Path) -> dict[str, Any]:
        made = export(reader, wanted)
        name, data = made.as_one_file(export_name(wanted))
        (folder / "export").write_bytes(data)
        # A dump of the report would leave its warnings in English.
        shown = {key: value for key, value in made.report([name]) if key != "records"}
        return shown | {"size": len(data)}

    return follow(
        start_job(_("Exporting"), work, "exporting.outcome", request.form.to_dict(flat=False))
    )


@blueprint.get("/export/<job>")
def outcome(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    report = found.status.result
    if report and "download" in request.args:
        return send_file(
            found.folder / "export", as_attachment=True, download_name=report["files"][0]
        )
    return _page(
        MultiDict(found.arguments), report=report, error=found.error
    ), 200 if report else 422
