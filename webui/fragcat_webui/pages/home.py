"""The home page: the main question, and the search box."""

from flask import Blueprint, g, render_template
from werkzeug.datastructures import MultiDict

from fragcat_catalog.curation import batches, review
from fragcat_webui.features.places.pages import OWNERS_FIELDS
from fragcat_webui.features.records.collections import sizes_in_order
from fragcat_webui.forms import shared
from fragcat_webui.state import reader

blueprint = Blueprint("home", __name__)

_COLLECTIONS_SHOWN = 5


def _waiting_for_review() -> int:
    single, _oldest = review.open_revisions(reader(), "submitted", 1, in_batches=False)
    imports = batches.open_batches(reader().connection)
    return single + sum(batch.status == "submitted" for batch in imports)


@blueprint.get("/")
def home() -> str:
    return render_template(
        "home.html",
        fields=[*shared.usual("place"), *OWNERS_FIELDS],
        arguments=MultiDict({"occupancy": "RES3"}),
        collections=[(n, size) for n, size in sizes_in_order().items() if size][
            :_COLLECTIONS_SHOWN
        ],
        waiting=_waiting_for_review() if g.actor and g.actor.has("reviewer") else 0,
    )
