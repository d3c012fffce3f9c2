"""The collections: what each holds, its licence, and when to use it."""

from flask import Blueprint, render_template

from fragcat_catalog.ids import id_key
from fragcat_catalog.search.collections import collection_sizes, holdings_of, no_such_collection
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import search
from fragcat_catalog.seeding.collections import shipped_collections
from fragcat_webui.features.records.listing import listing_of
from fragcat_webui.state import reader

blueprint = Blueprint("collections", __name__)

_FIRST_RECORDS = 10


def collection_name(prefix: str) -> str:
    described = shipped_collections().get(prefix)
    return described.name if described else prefix


def sizes_in_order() -> dict[str, int]:
    """The shipped collections come first, and one that is not loaded has no records."""
    return dict.fromkeys(shipped_collections(), 0) | collection_sizes(reader())


@blueprint.get("/collections")
def index() -> str:
    return render_template(
        "collections.html", sizes=sizes_in_order(), described=shipped_collections()
    )


@blueprint.get("/collections/<record:name>")
def collection(name: str) -> str:
    holdings, about = holdings_of(reader(), name), shipped_collections().get(id_key(name))
    if not (holdings.total or about):
        raise no_such_collection(reader(), name)
    first = SearchRequest(collection=name, limit=_FIRST_RECORDS, grouped=True)
    return render_template(
        "collection.html",
        prefix=id_key(name),
        about=about,
        holdings=holdings,
        listing=listing_of(search(reader(), first, with_facets=False, drawn=True).items),
    )
