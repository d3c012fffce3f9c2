"""Files that are made for one request, such as a chart's points."""

import io
from collections.abc import Sequence
from typing import Any

from flask import Response, request, send_file
from werkzeug.exceptions import NotFound
from werkzeug.utils import secure_filename

from fragcat_catalog.bibtex import bibtex
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries.files.exporting import ExportRequest
from fragcat_webui.display.chart import Chart


def as_download(data: bytes, name: str, kind: str | None = None) -> Response:
    """Without a `kind`, the name's ending gives the content type."""
    return send_file(io.BytesIO(data), kind, as_attachment=True, download_name=name)


def csv_download(data: bytes, about: str, part: str) -> Response:
    return as_download(data, secure_filename(f"{about}-{part}.csv".replace("@", "-r")), "text/csv")


def bibtex_download(revisions: Sequence[Revision[Any]], about: str) -> Response:
    name = secure_filename(f"fragcat-{about[:100]}.bib".replace("@", "-r"))
    return as_download(bibtex(revisions).encode(), name, "text/x-bibtex")


def requested_download(charts: Sequence[Chart], name: str) -> Response | None:
    """The file that `?download=` asks for, if it asks."""
    key = request.args.get("download")
    if key is None:
        return None
    chart = next((chart for chart in charts if chart.key == key), None)
    if chart is None:
        raise NotFound(_("This page has no such chart."))
    return csv_download(chart.as_csv(), name, key)


def export_name(wanted: ExportRequest) -> str:
    """The stem of an export's file name."""
    about = wanted.ids[0] if len(wanted.ids) == 1 else f"fragcat-{wanted.release or 'records'}"
    return secure_filename(about.replace("@", "-r").replace("/", "-"))[:100] or "fragcat-record"
