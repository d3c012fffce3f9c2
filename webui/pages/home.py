"""The home page: the main question, and the search box."""

from flask import Blueprint, render_template
from werkzeug.datastructures import MultiDict

from catalog.search.results import facet_counts
from webui.forms import shared
from webui.forms.fields import Either
from webui.pages.questions import LOOKUP
from webui.state import reader

blueprint = Blueprint("home", __name__)

_QUESTION = [
    shared.CLASS,
    shared.CODE_LEVEL,
    Either("given", "Hazard", [shared.CATALOG_SITE, shared.TYPED_SITE, shared.ONE_INTENSITY]),
]


@blueprint.get("/")
def home() -> str:
    return render_template(
        "home.html",
        fields=_QUESTION,
        arguments=MultiDict(LOOKUP.example),
        kinds=facet_counts(reader(), "kind"),
    )
