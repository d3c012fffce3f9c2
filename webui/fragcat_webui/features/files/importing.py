"""Importing in the browser: upload or paste, look at what would change, then confirm."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.curation.importing import ImportReport
from fragcat_catalog.errors import ConflictError, FragcatError, InputError
from fragcat_catalog.formats.detection import PLAIN_TABLE
from fragcat_catalog.formats.plain.templates import template_file
from fragcat_catalog.formats.source import UNREAD_COLUMNS, ImportOptions, Source
from fragcat_catalog.ids import Reference
from fragcat_catalog.records import parse_record
from fragcat_catalog.text import _, code_of
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import Status
from fragcat_compute.queries.files.importing import Import
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import as_download
from fragcat_webui.features.files.forms import COLUMN, FORM, MEANINGS, OPTIONS, REASON
from fragcat_webui.features.files.reports import change_view, worth_drawing
from fragcat_webui.features.files.sources import source_of
from fragcat_webui.forms.columns import column_choices, column_fields
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Field, Group
from fragcat_webui.forms.pasting import with_pasted_text
from fragcat_webui.pages.jobs import follow
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import database, reader
from fragcat_webui.work.jobs import find_job, start_job
from fragcat_webui.work.uploads import keep_uploads, takes_uploads, uploads_in

blueprint = Blueprint("importing", __name__)

_LISTED = 200
_STATUSES: dict[str, Status] = {status: status for status in get_args(Status)}


@blueprint.get("/import")
@needs("contributor")
def start() -> str:
    return _page(MultiDict())


@blueprint.get("/import/templates/<name>")
def template(name: str) -> ResponseReturnValue:
    return as_download(template_file(name), name)


@blueprint.post("/import")
@needs("contributor")
@takes_uploads
def submit() -> ResponseReturnValue:
    arguments = keep_uploads()
    try:
        inputs = Group("", "", OPTIONS).read(arguments) | column_choices(arguments, "file")
        source = source_of(uploads_in(arguments, "file"), validated(ImportOptions, inputs))
    except InputError as error:
        return _page(arguments, error), 422
    status = _STATUSES.get(arguments.get("step", ""))
    run = Import(database(), actor(), status or "draft", arguments.get("reason"), status is None)

    def work(_folder: Path) -> dict[str, Any]:
        if not run.dry_run:
            run.accept = lambda report: _require_as_seen(_digest(report, source), arguments)
        report = run.of_file(source)
        drawn = worth_drawing(run.changes if run.dry_run else [])
        items = sorted(report.items, key=lambda item: item.outcome in ("unchanged", "created"))
        shown = report.model_copy(update={"items": items[:_LISTED]})
        return {
            "report": shown,
            "seen": _digest(report, source),
            "drawn": [[new.id, new.parent, new.content.model_dump(mode="json")] for new in drawn],
        }

    name = source.name
    title = _("Checking {name}", name=name) if run.dry_run else _("Importing {name}", name=name)
    return follow(start_job(title, work, "importing.outcome", arguments.to_dict(flat=False)))


@blueprint.get("/import/<job>")
@needs("contributor")
def outcome(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    arguments: Arguments = MultiDict(found.arguments)
    result = found.status.result
    if found.status.problem or result is None:
        return _page(arguments, found.error), 422
    report = ImportReport.model_validate(result["report"])
    if report.dry_run or report.batch is None:
        views = [
            change_view(id, parse_record(content), parent and reader().get(Reference(id, parent)))
            for id, parent, content in result["drawn"]
        ]
        return _page(arguments, report=report, seen=result["seen"], views=views)
    notify(
        _(
            "Imported: {created:,} new, {updated:,} changed.",
            created=report.created,
            updated=report.updated,
        )
    )
    return redirect(url_for("batch.batch", number=report.batch))


def _digest(report: ImportReport, source: Source) -> str:
    """Of what is read, and of the revision that each record ends at, whatever its status."""
    with source.path.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").digest()
    parts = [
        content,
        source.name,
        source.metadata,
        source.options,
        *(item.record for item in report.items),
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _require_as_seen(digest: str, arguments: Arguments) -> None:
    if digest != arguments.get("seen"):
        raise ConflictError(
            _(
                "The file, its options or the catalog have changed since the preview, so nothing "
                "was saved. Preview it again."
            )
        )


def _page(arguments: Arguments, error: FragcatError | None = None, **shown: Any) -> str:
    report = shown.get("report")
    columns: Sequence[Field] = ()
    if error or (report and report.format == PLAIN_TABLE):
        columns = column_fields(arguments, "file", MEANINGS)
    return render_template(
        "import.html",
        arguments=with_pasted_text(arguments, "file"),
        fields=FORM.fields,
        column=COLUMN,
        columns=columns,
        has_unread=report and UNREAD_COLUMNS in map(code_of, report.warnings),
        reason=REASON,
        faults=error and faults_of(error, FORM, arguments),
        **shown,
    )
