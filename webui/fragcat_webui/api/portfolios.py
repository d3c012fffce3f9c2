"""Portfolio runs."""

from apiflask import APIBlueprint
from flask import Response, request

from fragcat_catalog.text import _
from fragcat_webui.access import needs
from fragcat_webui.api.jobs import accepted
from fragcat_webui.api.uploads import A_FILE, form_of, upload_body
from fragcat_webui.features.portfolio.work import (
    FILE_FIELDS,
    PortfolioForm,
    portfolio_work,
    result_file,
)
from fragcat_webui.work.job_files import JobStatus
from fragcat_webui.work.jobs import start_job
from fragcat_webui.work.uploads import keep, takes_uploads

blueprint = APIBlueprint("portfolios", __name__)

_FILES = {
    "file": "The inventory. For an OpenQuake exposure, send its XML and its CSV, and for a "
    "shapefile all its parts",
    "hazard": "Hazard curves of many sites, one file per measure",
    "fields": "Ground-motion fields, or a table of lon, lat and the intensities of one event",
    "sites": "The lon and lat of the fields' sites",
    "shakemap": "A USGS ShakeMap's grid.xml",
    "raster": "A GeoTIFF of intensities",
}


@blueprint.post("/portfolios")
@needs("reader")
@takes_uploads
@blueprint.output(JobStatus, status_code=202)
@blueprint.doc(extensions=upload_body(PortfolioForm, **_FILES))
def start_portfolio() -> Response:
    """Start a run. The job's result is the summary of `fragcat portfolio --json`."""
    form = form_of(PortfolioForm, *FILE_FIELDS)
    uploads = {name: [keep(file) for file in request.files.getlist(name)] for name in FILE_FIELDS}
    return accepted(start_job(_("Portfolio"), portfolio_work(form, uploads)))


@blueprint.get("/portfolios/<job>/<name>")
@blueprint.doc(responses={200: A_FILE})
def get_portfolio_file(job: str, name: str) -> Response:
    """Download one of the files that the job's result lists."""
    return result_file(job, name)
