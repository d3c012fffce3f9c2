"""The home page: the main question, and the search box."""

from flask import Blueprint, g, render_template
from werkzeug.datastructures import MultiDict

from catalog.curation import batches, review
from catalog.search.results import facet_counts
from webui.forms import shared
from webui.forms.fields import Either
from webui.language.text import _
from webui.pages.questions import LOOKUP
from webui.state import reader

blueprint = Blueprint("home", __name__)

_QUESTION = [
    shared.CLASS,
    shared.CODE_LEVEL,
    Either("given", _("Hazard"), [shared.CATALOG_SITE, shared.TYPED_SITE, shared.ONE_INTENSITY]),
    shared.OCCUPANCY,
    shared.VALUE,
]


def _waiting_for_review() -> int:
    single, _oldest = review.open_revisions(reader(), "submitted", 1, in_batches=False)
    imports = batches.open_batches(reader().connection)
    return single + sum(batch.status == "submitted" for batch in imports)


@blueprint.get("/")
def home() -> str:
    return render_template(
        "home.html",
        fields=_QUESTION,
        arguments=MultiDict(LOOKUP.example),
        kinds=facet_counts(reader(), "kind"),
        waiting=_waiting_for_review() if g.actor and g.actor.has("reviewer") else 0,
    )
