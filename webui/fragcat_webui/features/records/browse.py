"""Faceted browsing."""

from flask import Blueprint, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from fragcat_catalog.errors import InputError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.search.indexing import FACETS
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import search
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_webui.errors import wants_json
from fragcat_webui.features.records.comparison import COMPARABLE_KINDS
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Field, Group, Tick
from fragcat_webui.forms.shared import usual
from fragcat_webui.state import reader

blueprint = Blueprint("browse", __name__)

PAGE_SIZE = 50
_RANGES = Group(
    "ranges",
    _("More filters"),
    [
        Field("storeys", _("Storeys")),
        Field("state", _("Limit state"), hint=_("Such as complete")),
        Field("median_above", _("Median above"), hint=_("With its unit, such as 0.2 g")),
        Field("median_below", _("Median below")),
        Field("beta_above", _("β above")),
        Field("beta_below", _("β below")),
        *usual("release"),
        Tick("retired", _("Retired records")),
    ],
    folded=True,
)


@blueprint.get("/records")
def browse() -> ResponseReturnValue:
    names = ["text", "offset", *FACETS, *(item.name for item in _RANGES.fields)]
    filters = {name: value for name in names if (value := request.args.get(name, "").strip())}
    problem = faults = result = query = None
    try:
        query = validated(SearchRequest, filters | {"limit": PAGE_SIZE})
        result = search(reader(), query)
    except InputError as error:
        if wants_json():
            raise
        problem, faults = problem_of(error), faults_of(error, _RANGES, request.args)
    if result and wants_json():
        return jsonify(result.as_json())
    page = render_template(
        "browse.html",
        arguments=request.args,
        query=query,
        filters={name: value for name, value in filters.items() if name != "offset"},
        result=result,
        problem=problem,
        faults=faults,
        facets=FACETS,
        ranges=_RANGES,
        comparable=COMPARABLE_KINDS,
    )
    return page, 422 if problem else 200
