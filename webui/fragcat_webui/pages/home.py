"""The home page: the main question, and the search box."""

from flask import Blueprint, g, render_template
from werkzeug.datastructures import MultiDict

from fragcat_catalog.curation.waiting import waiting_for
from fragcat_webui.features.changes.waiting import headline
from fragcat_webui.features.places.pages import OWNERS_FIELDS
from fragcat_webui.features.records.collections import sizes_in_order
from fragcat_webui.forms import shared
from fragcat_webui.state import reader

blueprint = Blueprint("home", __name__)

_COLLECTIONS_SHOWN = 5
_WAITING_SHOWN = 3


@blueprint.get("/")
def home() -> str:
    return render_template(
        "home.html",
        fields=[*shared.usual("place"), *OWNERS_FIELDS],
        arguments=MultiDict({"occupancy": "RES3"}),
        collections=[(n, size) for n, size in sizes_in_order().items() if size][
            :_COLLECTIONS_SHOWN
        ],
        waiting=waiting_for(reader(), g.actor, _WAITING_SHOWN) if g.actor else {},
        headline=headline,
    )
