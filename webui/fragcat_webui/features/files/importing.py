"""Importing in the browser: upload or paste, look at what would change, then confirm."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.curation.importing import ImportReport
from fragcat_catalog.errors import ConflictError, FragcatError, InputError
from fragcat_catalog.formats.as_read import table_as_read
from fragcat_catalog.formats.pelicun import library
from fragcat_catalog.formats.plain.templates import template_file
from fragcat_catalog.formats.source import ImportOptions, Source
from fragcat_catalog.ids import Reference
from fragcat_catalog.records import parse_record
from fragcat_catalog.text import _, joined
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import Status
from fragcat_compute.queries.files.importing import Import, library_status
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import as_download
from fragcat_webui.features.files import forms
from fragcat_webui.features.files.forms import MATCH, OPTIONS
from fragcat_webui.features.files.reports import change_view, worth_drawing
from fragcat_webui.features.files.sources import source_of
from fragcat_webui.forms.columns import column_choices, column_prefix
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Group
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
def start() -> ResponseReturnValue:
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
        source = _source(arguments)
    except InputError as error:
        return _page(arguments, error)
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
            "unread": source.unread,
            "seen": _digest(report, source),
            "drawn": [[new.id, new.parent, new.content.model_dump(mode="json")] for new in drawn],
        }

    name = source.name
    title = _("Checking {name}", name=name) if run.dry_run else _("Importing {name}", name=name)
    return follow(start_job(title, work, "importing.outcome", arguments.to_dict(flat=False)))


def _source(arguments: Arguments) -> Source:
    inputs = Group("", "", OPTIONS).read(arguments) | column_choices(arguments, "file")
    return source_of(uploads_in(arguments, "file"), validated(ImportOptions, inputs))


@blueprint.post("/import/library")
@needs("admin")
def load_library() -> ResponseReturnValue:
    run = Import(database(), actor(), library_status(actor()))
    match = MATCH.read(request.form).get("match")

    def work(_folder: Path) -> dict[str, Any]:
        report = run.of_library("simcenter", match, None)
        shown = {"items": report.items[:_LISTED], "warnings": report.warnings[:_LISTED]}
        return {"report": report.model_copy(update=shown), "seen": "", "unread": [], "drawn": []}

    arguments = {"match": [match or ""]}
    return follow(start_job(library.STAGE, work, "importing.outcome", arguments))


@blueprint.get("/import/<job>")
@needs("contributor")
def outcome(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    arguments: Arguments = MultiDict(found.arguments)
    result = found.status.result
    if found.status.problem or result is None:
        return _page(arguments, found.error)
    report = ImportReport.model_validate(result["report"])
    if report.dry_run or report.batch is None:
        views = [
            change_view(id, parse_record(content), parent and reader().get(Reference(id, parent)))
            for id, parent, content in result["drawn"]
        ]
        return _page(
            arguments, report=report, unread=result["unread"], seen=result["seen"], views=views
        )
    said = _(
        "Imported: {created:,} new, {updated:,} changed.",
        created=report.created,
        updated=report.updated,
    )
    skipped = _("{count:,} could not be held, and were skipped.", count=report.skipped)
    notify(joined(" ", [said, skipped if report.skipped else None]))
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


def _page(
    arguments: Arguments,
    error: FragcatError | None = None,
    report: ImportReport | None = None,
    unread: Sequence[str] = (),
    **shown: Any,
) -> ResponseReturnValue:
    table, prefix = None, ""
    with suppress(InputError):
        table = table_as_read(_source(arguments), unread)
        prefix = column_prefix(uploads_in(arguments, "file")[0])
    said = [str(error)] if error else report.warnings if report else []
    needed = forms.inputs_named_in(said) | {*(table.missing if table else ())}
    asked, choices = forms.questions_and_choices(needed, arguments)
    field = getattr(error, "field", None)
    # What the file leaves unsaid is a question, and no fault of the person's.
    is_question = any(one.name == field and not one.read(arguments) for one in asked) or bool(
        table and table.lacks_columns and "column" in needed and field == "file"
    )
    faults = None
    if error and not is_question:
        faults = faults_of(error, Group("", "", [*forms.FORM.fields, MATCH]), arguments)
    page = render_template(
        "import.html",
        arguments=with_pasted_text(arguments, "file"),
        forms=forms,
        fields=[*forms.FORM.fields, forms.COLUMN],
        has_file="file" in arguments,
        table=table,
        prefix=prefix,
        asked=asked,
        choices=choices,
        question=str(error) if is_question else None,
        faults=faults,
        report=report,
        has_library=library.is_installed(),
        **shown,
    )
    return page, 422 if faults else 200
