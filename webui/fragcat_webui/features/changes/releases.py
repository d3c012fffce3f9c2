"""Making and comparing releases."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.curation import releases
from fragcat_catalog.errors import FragcatError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, ngettext
from fragcat_catalog.validating import validated
from fragcat_webui.access import actor, needs
from fragcat_webui.forms import options
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Field, Group, Select
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import reader, writing

blueprint = Blueprint("release", __name__)

_NEW = Group("", "", [Field("tag", _("Tag"), hint=_("Such as 2026.1")), Field("note", _("Note"))])
_PAIR = Group(
    "",
    "",
    [
        Select("before", _("From"), options.releases),
        Select("after", _("To"), options.releases, blank=_("now")),
    ],
)


@blueprint.get("/releases")
def overview(error: FragcatError | None = None) -> ResponseReturnValue:
    pair = _PAIR.read(request.args)
    page = render_template(
        "releases.html",
        releases=releases.list_releases(reader().connection),
        comparison=pair
        and releases.compare_releases(reader(), validated(releases.ReleasePair, pair)),
        new=_NEW,
        pair=_PAIR,
        arguments=request.values,
        faults=error and faults_of(error, _NEW, request.form),
    )
    return page, problem_of(error).status if error else 200


@blueprint.post("/releases")
@needs("reviewer")
def add() -> ResponseReturnValue:
    try:
        with writing() as connection:
            made = releases.add_release(
                connection, actor(), validated(releases.NewRelease, _NEW.read(request.form))
            )
    except FragcatError as error:
        return overview(error)
    notify(
        ngettext(
            "The release {tag} holds {count:,} record.",
            "The release {tag} holds {count:,} records.",
            made.record_count,
            tag=made.tag,
        )
    )
    return redirect(url_for(".overview"), 303)
