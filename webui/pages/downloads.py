"""A page's charts as CSV files."""

import io
from collections.abc import Sequence

from flask import Response, request, send_file
from werkzeug.exceptions import NotFound
from werkzeug.utils import secure_filename

from compute.queries.files.exporting import ExportRequest
from webui.charts.chart import Chart


def requested_download(charts: Sequence[Chart], name: str) -> Response | None:
    """The file that `?download=` asks for, if it asks."""
    key = request.args.get("download")
    if key is None:
        return None
    chart = next((chart for chart in charts if chart.key == key), None)
    if chart is None:
        raise NotFound("This page has no such chart.")
    filename = secure_filename(f"{name}-{key}.csv".replace("@", "-r"))
    return send_file(io.BytesIO(chart.as_csv()), "text/csv", True, filename)


def export_name(wanted: ExportRequest) -> str:
    """The stem of an export's file name."""
    about = wanted.ids[0] if len(wanted.ids) == 1 else f"fragcat-{wanted.release or 'records'}"
    return secure_filename(about.replace("@", "-r").replace("/", "-"))[:100] or "fragcat-record"
