"""The pages of a place and of a building there, and what their scripts ask for."""

from typing import Any

from flask import Blueprint, Response, jsonify, request, url_for

from fragcat_catalog.errors import AmbiguousError, InputError, blaming
from fragcat_catalog.records import HazardMap
from fragcat_catalog.text import _
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.building import OwnersInput
from fragcat_compute.queries.places.drawing import RETURN_PERIOD, map_features
from fragcat_compute.queries.places.names import named_places, suggestions
from fragcat_compute.queries.places.site_choice import spectrum_site
from fragcat_webui.display.words import region_name
from fragcat_webui.features.places.charts import place_charts
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import asking
from fragcat_webui.forms.fields import Arguments, Either, Group, Select
from fragcat_webui.pages.calculation import Calculation
from fragcat_webui.state import reader

blueprint = Blueprint("places", __name__)

_SUGGESTIONS = 10
_IMPORTED_SITE = Select(
    "site",
    _("Site"),
    options.spectrum_sites,
    blank=_("none"),
    hint=_("Import a USGS or OpenQuake file with SA(0.2) or SA(0.3), and SA(1.0), to see it here."),
)
_WHERE = Either(
    "given",
    _("Hazard"),
    [
        shared.AT_A_PLACE,
        Group("site", _("An imported site"), [_IMPORTED_SITE]),
        shared.TYPED_SPECTRA,
    ],
)
owner = asking(OwnersInput)
OWNERS_FIELDS = owner("material", "storeys", "year_built", "occupancy")


def _maps_to_draw() -> dict[str, Any]:
    maps = [
        {
            "id": one.id,
            "name": region_name(one.content.country),
            "url": url_for("places.features", id=one.pinned),
        }
        for one in reader().all_of_kind("hazard map")
    ]
    return {"maps": maps, "return_period": RETURN_PERIOD}


PAGES = [
    Calculation(
        "building",
        _("Risk of a building"),
        _("What earthquakes may do to a building, from what its owner knows about it."),
        "places.md#the-building",
        [_WHERE, *OWNERS_FIELDS, *owner("value", "site_class", "system")],
    ),
    Calculation(
        "place",
        _("Hazard of a place"),
        _("How strongly the ground shakes at a place, and how often."),
        "places.md#spectra",
        [_WHERE, *owner("site_class")],
        place_charts,
        template="place.html",
        more_to_show=_maps_to_draw,
    ),
]


def side_by_side(error: InputError, inputs: LookupInput, used: Arguments) -> str | None:
    """Where a lookup that fits several classes or levels can show them all."""
    is_open = error.field in ("class", "code_level", "ubc_zone") and not (
        error.field and error.field != "class" and getattr(inputs, error.field)
    )
    if not (isinstance(error, AmbiguousError) and is_open):
        return None
    fits_the_form = inputs.model_fields_set <= OwnersInput.model_fields.keys()
    if not fits_the_form or spectrum_site(Context(reader()), inputs) is None:
        return None
    arguments: dict[str, Any] = dict(used.lists())
    return url_for("calculation.building", **arguments)


@blueprint.get("/place/suggestions")
def suggested() -> Response:
    typed = request.args.get("text", "")[:100]
    known = named_places(reader().all_of_kind("hazard map"))
    return jsonify([one.name_like(typed) for one in suggestions(known, typed, _SUGGESTIONS)])


@blueprint.get("/place/map/<record:id>")
def features(id: str) -> Response:
    with blaming("id"):
        revision = Context(reader()).use(id, HazardMap, "id")
    is_unchanged = request.if_none_match.contains(revision.content_hash)
    response = Response(status=304) if is_unchanged else jsonify(map_features(revision))
    response.set_etag(revision.content_hash)
    return response
