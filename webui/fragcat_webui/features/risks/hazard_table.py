"""Reading a table of hazard points, and handing them to the page that fits a site."""

from functools import partial
from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.plain.hazard import read_hazard_points
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_webui.access import needs
from fragcat_webui.features.fits.forms import FORMS, HAZARD_FORM, READING
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Rows
from fragcat_webui.forms.pasting import with_pasted_text
from fragcat_webui.pages.calculations import PAGES
from fragcat_webui.pages.notices import notify
from fragcat_webui.work.uploads import keep_uploads, one_upload, takes_uploads

blueprint = Blueprint("hazard_table", __name__)

_MOST_HAZARD_POINTS = 500
_HAZARD_EXAMPLE = "intensity (g),return_period\n0.045,95\n0.065,190\n0.09,475\n0.17,2373\n0.21,4746"


@blueprint.route("/fit/hazard", methods=["GET", "POST"])
@needs("reader")
@takes_uploads
def hazard() -> ResponseReturnValue:
    render = partial(render_template, "fit_hazard.html", forms=FORMS, fields=HAZARD_FORM.fields)
    if request.method != "POST":
        return render(arguments=MultiDict({"data_pasted": _HAZARD_EXAMPLE, "measure": "PGA"}))
    arguments = keep_uploads()
    try:
        options = validated(ReadingOptions, READING.read(arguments))
        points, warnings = read_hazard_points(
            read_file(one_upload(arguments, "data").path), options
        )
        if len(points) > _MOST_HAZARD_POINTS:
            raise InputError(
                _("A fit takes {most} points at most.", most=_MOST_HAZARD_POINTS), "data"
            )
    except InputError as error:
        faults = faults_of(error, HAZARD_FORM, arguments)
        typed_in = with_pasted_text(arguments, "data")
        return render(arguments=typed_in, faults=faults), problem_of(error).status
    for warning in warnings:
        notify(warning, "caution")
    for point in points:
        if rate := point.pop("annual_rate", None):
            point["return_period"] = 1 / rate
    typed = [point for point in points if len(point) > 1]
    if len(typed) < len(points):
        notify(_("Points with a rate of 0 have no logarithm, and were dropped."), "caution")
    table = next(field for field in PAGES["fit-hazard"].fields if isinstance(field, Rows))
    filled = table.filled_with(typed) | {
        "points_unit": arguments.get("unit", ""),
        "measure": arguments.get("measure", ""),
    }
    return redirect(f"{url_for('calculation.fit-hazard')}?{urlencode(filled, doseq=True)}", 303)
