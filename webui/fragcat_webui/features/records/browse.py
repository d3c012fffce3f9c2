"""Faceted browsing."""

from collections.abc import Mapping
from functools import partial
from urllib.parse import urlencode

from flask import Blueprint, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from fragcat_catalog.errors import InputError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.search.indexing import FACETS
from fragcat_catalog.search.request import SearchFilters, SearchRequest
from fragcat_catalog.search.results import search
from fragcat_catalog.text import _, code_of
from fragcat_catalog.validating import validated
from fragcat_webui.errors import wants_json
from fragcat_webui.features.records.listing import for_spreadsheet, listing_of
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Field, Group, Tick
from fragcat_webui.forms.shared import usual
from fragcat_webui.state import reader

blueprint = Blueprint("browse", __name__)

PAGE_SIZE = 20
_JSON_PAGE_SIZE = 50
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
_SIDEBAR = ("collection", "kind", "hazard", "material", "system", "code_level", "measure")
# These have no field, so the form carries them along unseen.
_KEPT = (*FACETS, "sort", "descending")


@blueprint.get("/records")
def browse() -> ResponseReturnValue:
    names = ["text", "offset", "variants_of", *_KEPT, *(item.name for item in _RANGES.fields)]
    given = {name: value for name in names if (value := request.args.get(name, "").strip())}
    render = partial(
        render_template, "browse.html", arguments=request.args, kept=_KEPT, ranges=_RANGES
    )
    shape = {"limit": _JSON_PAGE_SIZE} if wants_json() else {"limit": PAGE_SIZE, "grouped": True}
    try:
        query = validated(SearchRequest, given | shape)
        result = search(reader(), query, drawn=True)
    except InputError as error:
        if wants_json():
            raise
        return render(
            problem=problem_of(error), faults=faults_of(error, _RANGES, request.args)
        ), 422
    if wants_json():
        return jsonify(result.as_json())
    sidebar = (*_SIDEBAR, "source") if query.collection else _SIDEBAR
    listing = listing_of(result.items)
    return render(
        query=query,
        filters={name: given[name] for name in given if name in SearchFilters.model_fields},
        result=result,
        warnings=[warning for warning in result.warnings if code_of(warning) != "misspelt"],
        # A facet with one value narrows nothing.
        facets={n: result.facets[n] for n in sidebar if len(result.facets[n]) > 1},
        with_facet=partial(_address, request.script_root + request.path, given),
        listing=listing,
        for_spreadsheet=for_spreadsheet(listing),
    )


def _address(path: str, given: Mapping[str, str], name: str, value: str | None) -> str:
    """The first page of this search, with one filter changed."""
    query = urlencode({n: v for n, v in {**given, name: value}.items() if v and n != "offset"})
    return f"{path}?{query}" if query else path
