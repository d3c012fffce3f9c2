"""Fitting a curve to data."""

import re
from dataclasses import dataclass
from itertools import count
from pathlib import PurePath
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import NotFound

from fragcat_catalog.errors import FragcatError, InputError, blaming
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.ids import checked_id
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.saving import save_drafts
from fragcat_compute.queries.fits.data import Data, FileData, MemoryData
from fragcat_compute.queries.fits.results import FitResult
from fragcat_compute.queries.fits.sheet import NO_COLUMN
from fragcat_webui.access import actor, needs
from fragcat_webui.downloads import requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features.editor.routes import after_saving
from fragcat_webui.features.fits.charts import fit_charts
from fragcat_webui.features.fits.columns import Column, States
from fragcat_webui.features.fits.forms import FORMS, READING
from fragcat_webui.features.fits.reports import fit_report
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Group
from fragcat_webui.forms.pasting import with_pasted_text
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import database, reader, stop_reading
from fragcat_webui.urls import has_inputs
from fragcat_webui.work.uploads import (
    PASTED_NAME,
    Upload,
    accept,
    in_use,
    keep_uploads,
    one_upload,
    takes_uploads,
)

blueprint = Blueprint("fitting", __name__)


@dataclass
class _Fit:
    """One request's data and settings. `run` reads the data, and so learns its columns."""

    method: str
    arguments: Arguments
    upload: Upload | None = None
    headings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in FORMS:
            raise NotFound(_("There is no such fit."))

    @property
    def is_example(self) -> bool:
        return not has_inputs()

    @property
    def form(self) -> Group:
        return FORMS[self.method].form(self.headings)

    def run(self) -> FitResult:
        data, about = self._data(), {}
        self.headings = tuple(heading.written for heading in data.headings.values())
        self._forget_other_columns()
        if self.upload and self.upload.name != PASTED_NAME:
            name = self.upload.name
            about = {"name": PurePath(name).stem.strip() or None, "source": f"Fitted to {name}"}
        inputs = about | self.form.read(self.arguments) | {"data": data}
        for name in READING.read(self.arguments):
            del inputs[name]
        result: FitResult = query_named(f"fit-{self.method}").run(reader(), inputs)
        self._show_chosen(result.columns)
        accept(in_use())
        return result

    def _data(self) -> Data:
        if self.is_example:
            table = query_named(f"fit-{self.method}").example["data"]
            rows = [table, *zip(*table.values(), strict=True)]
            self.arguments["data_pasted"] = "\n".join(",".join(map(str, row)) for row in rows)
            return MemoryData(list(table.items()))
        self.upload = upload = one_upload(self.arguments, "data")
        self.arguments = with_pasted_text(self.arguments, "data")
        return FileData(upload.path, validated(ReadingOptions, READING.read(self.arguments)))

    def _column_arguments(self) -> dict[str, str]:
        """The arguments that name columns, and the input that each gives."""
        found = {}
        for leaf in self.form.leaves(self.arguments):
            if isinstance(leaf, Column):
                found[leaf.name] = leaf.name
            elif isinstance(leaf, States):
                found |= {f"{leaf.name}_{column}": column for column in leaf.choices}
        return found

    def _forget_other_columns(self) -> None:
        """A choice made for earlier data means nothing for these."""
        known = (*self.headings, NO_COLUMN)
        for name in self._column_arguments():
            chosen = self.arguments.getlist(name)
            self.arguments.setlist(name, [one if one in known else "" for one in chosen] or [""])

    def _show_chosen(self, columns: dict[str, list[str]]) -> None:
        for name, role in self._column_arguments().items():
            if role in columns and not any(self.arguments.getlist(name)):
                self.arguments.setlist(name, columns[role])


@blueprint.get("/fit")
def start() -> ResponseReturnValue:
    return redirect(url_for(".fit", method=next(iter(FORMS))))


@blueprint.post("/fit/<method>")
@needs("reader")
@takes_uploads
def keep(method: str) -> ResponseReturnValue:
    """Keep the data, so that the result has an address, and reloading it sends nothing."""
    arguments = keep_uploads()
    arguments.pop("csrf_token", None)
    kept = {"data": [""]} | {name: values for name, values in arguments.lists() if any(values)}
    return redirect(f"{url_for('.fit', method=method)}?{urlencode(kept, doseq=True)}#result", 303)


@blueprint.get("/fit/<method>")
def fit(method: str) -> ResponseReturnValue:
    return _show(_Fit(method, MultiDict(request.args)))


@blueprint.post("/fit/<method>/save")
@needs("contributor")
def save(method: str) -> ResponseReturnValue:
    fitting = _Fit(method, MultiDict(request.args))
    try:
        result = fitting.run()
        with blaming("id"):
            record_id = checked_id(request.form.get("id", ""))
        stop_reading()
        saved = save_drafts(database(), actor(), record_id, result, f"Made by fit-{method}")
    except FragcatError as error:
        return _show(_Fit(method, MultiDict(request.args)), error)
    if len(saved) == 1:
        return after_saving(saved[0])
    names = [one.pinned for one in saved[:5]] + ["…"] * (len(saved) > 5)
    notify(_("Saved {count} drafts: {names}.", count=len(saved), names=", ".join(names)))
    return redirect(url_for("review.queue"), 303)


def _show(fitting: _Fit, unsaved: FragcatError | None = None) -> ResponseReturnValue:
    def render(**shown: Any) -> str:
        about = {"fitting": fitting, "forms": FORMS, "arguments": fitting.arguments}
        return render_template("fit.html", fields=fitting.form.fields, **about, **shown)

    try:
        result = fitting.run()
    except InputError as error:
        if wants_json():
            raise
        problem = problem_of(error)
        if error.field == "file":
            error.field = "data"
        faults = faults_of(error, fitting.form, fitting.arguments)
        return render(problem=problem, faults=faults), problem.status
    if wants_json():
        return jsonify(result.as_json())
    charts = fit_charts(result)
    if download := requested_download(charts, fitting.method):
        return download
    page = render(
        result=result,
        report=fit_report(result),
        charts=charts,
        unsaved=unsaved,
        query=urlencode(list(request.args.items(multi=True))),
        new_id=request.form.get("id") or _free_id(fitting, result),
    )
    return page, problem_of(unsaved).status if unsaved else 200


def _free_id(fitting: _Fit, result: FitResult) -> str:
    """An id to offer, so that one click can save."""
    upload = fitting.upload
    file_name = PurePath(upload.name).stem if upload and upload.name != PASTED_NAME else ""
    words = fitting.arguments.get("family") or fitting.arguments.get("name") or file_name
    stem = "-".join(re.findall(r"\w+", words.lower()))[:60] or f"fit.{fitting.method}"
    endings = [f".{fit.group}" if fit.group else "" for fit in result.fits]
    offers = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(one for one in offers if not reader().newest_of([one + end for end in endings]))
