"""A portfolio run on uploaded files, as a job."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from flask import Response, send_file
from werkzeug.exceptions import NotFound

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_webui.state import database
from fragcat_webui.work.jobs import Work, find_job
from fragcat_webui.work.reading import with_reader
from fragcat_webui.work.uploads import Upload

if TYPE_CHECKING:
    from fragcat_compute.queries.portfolio.tables import Inputs

FILE_FIELDS = ("file", "hazard", "fields", "sites", "shakemap", "raster")


class PortfolioForm(PortfolioInput):
    output: Literal["csv", "parquet", "geojson"] = "csv"
    """The format of the results by asset."""


def inputs_of(uploads: Mapping[str, Sequence[Upload]]) -> "Inputs":
    from fragcat_compute.queries.portfolio.tables import Given, Inputs

    files = {name: [Given(u.name, u.path) for u in uploads.get(name, ())] for name in FILE_FIELDS}
    inventory, hazard = files.pop("file"), files.pop("hazard")
    if not inventory:
        raise InputError(_("Choose an inventory, or paste one."), "file")
    for name, own in files.items():
        if len(own) > 1:
            raise InputError(_("Give one file."), name)
    return Inputs(inventory, hazard, **{name: own[0] for name, own in files.items() if own})


def portfolio_work(form: PortfolioForm, uploads: Mapping[str, Sequence[Upload]]) -> Work:
    from fragcat_compute.queries.portfolio.saving import run_to_files

    inputs, catalog_file = inputs_of(uploads), database().name

    @with_reader
    def work(reader: Reader, folder: Path) -> Frozen:
        out = folder / f"portfolio.{form.output}"
        result = run_to_files(reader, form, inputs, out, catalog_file)
        return result.model_copy(update={"files": [Path(name).name for name in result.files]})

    return work


def result_file(job: str, name: str) -> Response:
    found = find_job(job)
    if (
        name not in (found.status.result or {}).get("files", ())
        or not (found.folder / name).is_file()
    ):
        raise NotFound(_("The job has no such file."))
    return send_file(found.folder / name, as_attachment=True)
