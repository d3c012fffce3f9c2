"""Creating and changing records."""

from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, request, url_for
from werkzeug.exceptions import PreconditionFailed

from fragcat_catalog.curation import editing, review
from fragcat_catalog.curation.cloning import Cloning, cloned
from fragcat_catalog.curation.editing import Saving
from fragcat_catalog.errors import blaming
from fragcat_catalog.fields import Name
from fragcat_catalog.ids import checked_id
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.revision import Revision, RevisionDocument
from fragcat_compute.queries.changes.saving import SavedRevision, with_warnings
from fragcat_webui.access import actor, needs
from fragcat_webui.api.etags import etag_of, matched_revision, stale_is_412
from fragcat_webui.api.openapi import headers
from fragcat_webui.state import reader, writing

blueprint = APIBlueprint("editing", __name__)

_CREATES = headers(gives=("ETag", "Location"))
_CHANGES = headers(takes={"If-Match": True}, gives=("ETag", "Location"))
_MAY_MATCH = headers(takes={"If-Match": False})


class RecordChange(Saving):
    content: dict[str, Any]
    """The record's fields, as under `content` in a record that is read."""


class NewRecord(RecordChange):
    id: Name


class NewClone(Saving, Cloning):
    id: Name


def _saved(revision: Revision[Record], status: int = 200) -> Response:
    response = jsonify(with_warnings(reader(), revision).as_json())
    response.status_code = status
    response.location = url_for("records.get_record", id=revision.pinned)
    response.set_etag(etag_of(revision))
    return response


def _create(id: str, record: Record, saving: Saving) -> Response:
    with blaming("id"):
        checked_id(id)
    with writing() as connection:
        saved = editing.save(connection, actor(), id, record, saving)
    return _saved(saved, 201)


@blueprint.post("/records")
@needs("contributor")
@blueprint.input(NewRecord, arg_name="new")
@blueprint.output(SavedRevision, status_code=201)
@blueprint.doc(extensions=_CREATES)
def create_record(new: NewRecord) -> Response:
    """Create a record."""
    return _create(new.id, parse_record(new.content), new)


@blueprint.post("/clones")
@needs("contributor")
@blueprint.input(NewClone, arg_name="new")
@blueprint.output(SavedRevision, status_code=201)
@blueprint.doc(extensions=_CREATES)
def clone_record(new: NewClone) -> Response:
    """Copy a record to a new id, optionally scaling its medians."""
    return _create(new.id, cloned(reader(), new), new)


@blueprint.put("/records/<record:id>")
@needs("contributor")
@blueprint.input(RecordChange, arg_name="change")
@blueprint.output(SavedRevision)
@blueprint.doc(extensions=_CHANGES)
def change_record(id: str, change: RecordChange) -> Response:
    """Add a revision. If-Match must be the ETag of the record's newest revision."""
    record = parse_record(change.content)
    with writing() as connection, stale_is_412():
        seen = matched_revision(Reader(connection), id)
        saved = editing.save(connection, actor(), seen.pinned, record, change)
    return _saved(saved)


@blueprint.post("/reverts/<record:id>")
@needs("contributor")
@blueprint.input(Saving, arg_name="saving")
@blueprint.output(SavedRevision)
@blueprint.doc(extensions=_CHANGES)
def revert_record(id: str, saving: Saving) -> Response:
    """Add a revision with the content of ID@n. If-Match must be the newest revision's ETag."""
    with writing() as connection, stale_is_412():
        seen = matched_revision(Reader(connection), id)
        saved = editing.revert(connection, actor(), id, saving, seen.number)
    return _saved(saved)


def _set_retired(id: str, why: review.Retirement, *, retired: bool) -> Response:
    with writing() as connection:
        if request.if_match and matched_revision(Reader(connection), id).status not in (
            "published",
            "retired",
        ):
            raise PreconditionFailed("If-Match is not the ETag of the published revision.")
        changed = review.set_retired(connection, actor(), id, why, retired=retired)
    return jsonify(changed.document().as_json())


@blueprint.post("/retirements/<record:id>")
@needs("reviewer")
@blueprint.input(review.Retirement, arg_name="why")
@blueprint.output(RevisionDocument)
@blueprint.doc(extensions=_MAY_MATCH)
def retire_record(id: str, why: review.Retirement) -> Response:
    """Take a record out of searches and lookups. Its pinned revisions still resolve."""
    return _set_retired(id, why, retired=True)


@blueprint.post("/restorations/<record:id>")
@needs("reviewer")
@blueprint.input(review.Retirement, arg_name="why")
@blueprint.output(RevisionDocument)
@blueprint.doc(extensions=_MAY_MATCH)
def restore_record(id: str, why: review.Retirement) -> Response:
    """Bring a retired record back."""
    return _set_retired(id, why, retired=False)
