"""Damage and loss for an uploaded inventory."""

import csv
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries.portfolio.request import PortfolioInput, PortfolioResult
from fragcat_webui.access import needs
from fragcat_webui.downloads import requested_download
from fragcat_webui.features.portfolio.charts import portfolio_charts
from fragcat_webui.features.portfolio.forms import EXAMPLE, FORM, HAZARD, MEANINGS
from fragcat_webui.features.portfolio.reports import columns_table, portfolio_report, read_as
from fragcat_webui.features.portfolio.work import (
    FILE_FIELDS,
    PortfolioForm,
    inputs_of,
    portfolio_work,
    result_file,
)
from fragcat_webui.forms.columns import column_choices, column_fields
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Field, Select
from fragcat_webui.forms.pasting import with_pasted_text
from fragcat_webui.pages.jobs import follow
from fragcat_webui.state import reader
from fragcat_webui.work.jobs import find_job, start_job
from fragcat_webui.work.uploads import Upload, keep_uploads, takes_uploads, uploads_in

blueprint = Blueprint("portfolio", __name__)


@blueprint.get("/portfolio")
def start() -> ResponseReturnValue:
    import pandas as pd

    from fragcat_compute.queries.portfolio.run import run_portfolio
    from fragcat_compute.queries.portfolio.tables import inputs_at

    arguments: Arguments = MultiDict({"file_pasted": EXAMPLE, "by": "district"})
    inputs = inputs_at(pd.DataFrame(csv.DictReader(EXAMPLE.splitlines())))
    try:
        result = run_portfolio(
            reader(), PortfolioInput(by=("district",)), inputs, lambda *_chunk: None
        )
    except InputError:  # A record of the example has been retired.
        return _page(arguments)
    return _page(arguments, result, is_example=True)


@blueprint.post("/portfolio")
@needs("reader")
@takes_uploads
def submit() -> ResponseReturnValue:
    arguments = keep_uploads()
    in_use = {leaf.name for leaf in FORM.leaves(arguments)}
    try:
        form = validated(PortfolioForm, FORM.read(arguments) | column_choices(arguments, "file"))
        uploads = {name: uploads_in(arguments, name) for name in FILE_FIELDS if name in in_use}
        if (chosen := HAZARD.chosen(arguments).name) in uploads and not uploads[chosen]:
            raise InputError(_("Choose a file."), chosen)
        form = form.model_copy(update={"by_place": chosen == "by_place"})
        # A person sees how the columns are read before the run. A program sends no such field.
        if "columns_seen" in arguments:
            preview = _preview(form, uploads)
            if _digest(preview.columns) != arguments["columns_seen"] or "check" in arguments:
                return _page(arguments, preview=preview)
        work = portfolio_work(form, uploads)
    except InputError as error:
        return _page(arguments, error=error)
    return follow(
        start_job(_("Portfolio"), work, "portfolio.outcome", arguments.to_dict(flat=False))
    )


@blueprint.get("/portfolio/<job>")
def outcome(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    result = validated(PortfolioResult, found.status.result) if found.status.result else None
    return _page(MultiDict(found.arguments), result, found.error, job=job)


@blueprint.get("/portfolio/<job>/<name>")
def download(job: str, name: str) -> ResponseReturnValue:
    return result_file(job, name)


@dataclass(frozen=True)
class _Preview:
    columns: dict[str, str | None]
    notes: list[str]
    warnings: list[str]


def _preview(form: PortfolioForm, uploads: Mapping[str, Sequence[Upload]]) -> _Preview:
    from fragcat_compute.queries.portfolio.run import settings_of

    with settings_of(reader(), form, inputs_of(uploads)) as found:
        return _Preview(found.columns, list(found.notes), found.context.warnings)


def _digest(columns: Mapping[str, str | None]) -> str:
    return sha256(json.dumps(columns).encode()).hexdigest()[:16]


def _page(
    arguments: Arguments,
    result: PortfolioResult | None = None,
    error: InputError | None = None,
    preview: _Preview | None = None,
    **shown: Any,
) -> ResponseReturnValue:
    charts = portfolio_charts(result) if result else []
    if chart_file := requested_download(charts, "portfolio"):
        return chart_file
    read = result or preview
    columns = read.columns if read else {}
    lists = [
        replace(one, blank=read_as(columns[one.label]))
        if isinstance(one, Select) and one.label in columns and not one.typed(arguments)
        else one
        for one in column_fields(arguments, "file", MEANINGS)
    ]
    page = render_template(
        "portfolio.html",
        arguments=with_pasted_text(arguments, "file"),
        fields=FORM.fields,
        columns=lists,
        columns_read=columns_table(columns),
        columns_seen=_digest(columns) if read else arguments.get("columns_seen", ""),
        preview=preview,
        # So that a message names the `column` input by the heading of its lists.
        column_input=Field("column", _("What each column holds")),
        faults=error and faults_of(error, FORM, arguments),
        result=result,
        report=result and portfolio_report(result),
        charts=charts,
        **shown,
    )
    return page, 422 if error else 200
