"""Creating, cloning and editing records."""

from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import NotFound

from fragcat_catalog.curation import editing
from fragcat_catalog.curation.cloning import Cloning, cloned
from fragcat_catalog.curation.differences import field_changes
from fragcat_catalog.errors import ConflictError, FragcatError, blaming
from fragcat_catalog.ids import Reference, checked_id, id_key
from fragcat_catalog.problems import problem_of
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_catalog.validating import validated
from fragcat_compute.queries.changes.check import warnings_about
from fragcat_compute.queries.class_rules.checking import unknown_classes
from fragcat_compute.queries.declaration import RecordMaker
from fragcat_webui.access import actor, needs
from fragcat_webui.features.changes.differences import conflict_table
from fragcat_webui.features.editor.form import arguments_of, form_of, record_from
from fragcat_webui.features.editor.kinds import NEW_KINDS
from fragcat_webui.features.records.charts import record_chart
from fragcat_webui.features.records.comparison import overlay
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Field, Group
from fragcat_webui.language.translating import translated
from fragcat_webui.pages.calculations import PAGES
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import reader, writing

blueprint = Blueprint("editor", __name__)

_ID = Field("id", _("Id"), hint=_("It never changes. Such as my-study.school.pga"))
_REASON = Field("reason", _("Reason"), hint=_("Why you make this change, for the history"))


@dataclass(frozen=True)
class Edit:
    kind: str
    start: Record | None = None
    """What the form opened with."""
    revision: Revision[Record] | None = None
    """The revision that is being edited. A new record has none."""

    @property
    def form(self) -> Group:
        return Group(
            "", "", [*([] if self.revision else [_ID]), *form_of(self.kind).fields, _REASON]
        )


@blueprint.route("/new", methods=["GET", "POST"])
@needs("contributor")
def new() -> ResponseReturnValue:
    if "origin" in request.args:
        cloning = validated(
            Cloning, {k: v for k in ("origin", "scale") if (v := request.args.get(k))}
        )
        start = cloned(reader(), cloning)
        return _respond(
            Edit(start.kind, start), {"reason": _("Cloned from {origin}", origin=cloning.origin)}
        )
    if page := PAGES.get(request.args.get("made_by", "")):
        _inputs, result = page.run(request.args)
        if not isinstance(result, RecordMaker):
            raise NotFound(_("That calculation makes no record."))
        return _respond(
            Edit(result.record.kind, result.record),
            {"reason": _("Made by: {title}", title=page.title)},
        )
    kind = request.args.get("kind", "fragility")
    if kind not in NEW_KINDS:
        raise NotFound(_("There is no such kind of record."))
    return _respond(Edit(kind), {"reason": _("New record")})


@blueprint.route("/edit/<record:id>", methods=["GET", "POST"])
@needs("contributor")
def edit(id: str) -> ResponseReturnValue:
    revision = reader().best(id)
    if Reference.parse(id).revision is None:
        # People carry on from their own unpublished work, and otherwise from what is published.
        newest = reader().get(Reference(revision.id, revision.newest_number))
        is_own = id_key(newest.author) == id_key(actor().name) and newest.status != "discarded"
        start = newest if is_own else revision
        return redirect(url_for(".edit", id=start.pinned))
    return _respond(
        Edit(revision.content.kind, revision.content, revision),
        {"newest": str(revision.newest_number)},
    )


def _respond(edit: Edit, opening: dict[str, str]) -> ResponseReturnValue:
    arguments: Arguments = request.form
    if request.method != "POST":
        arguments = arguments_of(edit.start) if edit.start else MultiDict()
        arguments.update(opening)
    step = arguments.get("step", "preview")
    shown: dict[str, Any] = {"edit": edit, "arguments": arguments, "kinds": NEW_KINDS}
    record, status = None, 200
    try:
        if edit.start or request.method == "POST":
            record = record_from(edit.kind, arguments, edit.start)
        if record and step not in ("preview", "live"):
            return _save(edit, record, arguments, step)
    except FragcatError as error:
        shown["faults"] = faults_of(error, edit.form, arguments)
        status = problem_of(error).status
        if isinstance(error, ConflictError) and edit.revision and record:
            shown["conflict"] = _conflict(edit.revision, record)
    if record:
        name = edit.revision.id if edit.revision else arguments.get("id") or _("this record")
        shown |= {
            "chart": record_chart(record, name),
            "warnings": [*_losses(edit, record), *_doubts(name, record)],
        }
    if step == "live":
        return render_template("_preview.html", **shown)
    if edit.revision:
        shown["newest"] = reader().newest(edit.revision.id)
    return render_template("edit.html", **shown), status


def _doubts(record_id: str, record: Record) -> list[str]:
    return [*unknown_classes(reader(), record), *warnings_about(reader(), record_id, record)]


def _losses(edit: Edit, record: Record) -> list[str]:
    if edit.start and edit.start.uncertainty and not record.uncertainty:
        return [
            _(
                "The fit's uncertainty does not describe the changed parameters, so it is left "
                "out. Risk results for this revision have no interval."
            )
        ]
    return []


def _save(edit: Edit, record: Record, arguments: Arguments, step: str) -> ResponseReturnValue:
    saving = validated(editing.Saving, {"reason": arguments.get("reason", ""), "status": step})
    if edit.revision:
        seen = arguments.get("accept") or arguments.get("newest")
        reference, parent = f"{edit.revision.id}@{seen}", edit.revision.number
    else:
        with blaming("id"):
            reference, parent = checked_id(arguments.get("id", "")), None
    with writing() as connection:
        saved = editing.save(connection, actor(), reference, record, saving, parent)
    for warning in _losses(edit, record):
        notify(warning, "caution")
    return after_saving(saved)


def after_saving(saved: Revision[Record]) -> ResponseReturnValue:
    status = _("a draft") if saved.status == "draft" else term("status", saved.status)
    notify(_("Saved {record} as {status}.", record=saved.pinned, status=status))
    if not saved.was_published:
        return redirect(url_for("review.revision", id=saved.pinned), 303)
    for warning in _doubts(saved.id, saved.content)[:4]:
        notify(translated(warning)[:400], "caution")  # The notices must fit in a cookie.
    return redirect(url_for("record.record", id=saved.id), 303)


def _conflict(started: Revision[Record], mine: Record) -> dict[str, Any]:
    theirs = reader().newest(started.id) or started
    return {
        "theirs": theirs,
        "table": conflict_table(
            field_changes(started.content, theirs.content), field_changes(started.content, mine)
        ),
        "chart": overlay(
            [replace(theirs, id=_("theirs")), replace(theirs, id=_("yours"), content=mine)]
        ),
    }
