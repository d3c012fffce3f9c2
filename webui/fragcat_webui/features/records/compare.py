"""Several curves on one chart."""

from functools import partial

from flask import Blueprint, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.problems import problem_of
from fragcat_catalog.records import Fragility
from fragcat_catalog.text import _
from fragcat_webui.display.words import state_name
from fragcat_webui.downloads import bibtex_download, requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features.records.comparison import COMPARABLE_KINDS, comparison_chart
from fragcat_webui.features.records.data_sheet import citation_of
from fragcat_webui.features.records.tables import parameter_tables
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Option, Select
from fragcat_webui.state import reader
from fragcat_webui.urls import this_page_with

blueprint = Blueprint("compare", __name__)

MAX_RECORDS = 8  # The palette has no more colours that everyone can tell apart.
_EXAMPLE = [f"hazus.C1L.{level}.pga" for level in ("high", "moderate", "low", "pre")]
_ADD = options.record_picker("add", _("Add a record"), *COMPARABLE_KINDS, blank=_("Choose…"))


@blueprint.get("/compare")
def compare() -> ResponseReturnValue:
    typed = [*request.args.getlist("id"), request.args.get("add", "")]
    references = list(dict.fromkeys(filter(None, typed))) or _EXAMPLE
    state = request.args.get("state") or ("complete" if references is _EXAMPLE else None)
    render = partial(render_template, "compare.html", references=references)
    try:
        if len(references) > MAX_RECORDS:
            raise InputError(
                _("Compare at most {most} records. Remove some.", most=MAX_RECORDS), "id"
            )
        with blaming("id"):
            revisions = list({(r := reader().get(text)).pinned: r for text in references}.values())
        chart = comparison_chart(revisions, state)
    except InputError as error:
        if wants_json():
            raise
        return render(problem=problem_of(error), fields=[_ADD], arguments={}), 422

    pinned = [revision.pinned for revision in revisions]
    if wants_json():
        return jsonify(records=pinned, chart=chart.as_json())
    if request.args.get("download") == "bibtex":
        return bibtex_download(revisions, "comparison")
    if download := requested_download([chart], "fragcat"):
        return download
    if references is not _EXAMPLE and request.args.getlist("id") != pinned:
        return redirect(this_page_with(id=pinned, add=None))
    fragilities = [r.content for r in revisions if isinstance(r.content, Fragility)]
    names = dict.fromkeys(state.name for record in fragilities for state in record.limit_states)
    states = Select(
        "state", _("Limit state"), lambda: [Option(n, state_name(n)) for n in names], blank=_("all")
    )
    return render(
        references=pinned,
        fields=[_ADD, states] if names else [_ADD],
        arguments={"state": state or ""},
        chart=chart,
        citation=citation_of(revisions),
        compared=[(revision, parameter_tables(revision.content)) for revision in revisions],
    )
