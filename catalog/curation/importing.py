"""Bringing many records in at once: all or nothing, and nothing new the second time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from catalog.accounts.actors import Actor
from catalog.curation.editing import status_for
from catalog.errors import InputError, blaming
from catalog.fields import Frozen
from catalog.ids import id_key
from catalog.reading import Reader
from catalog.records import Record, canonical_json, content_hash, parse_record
from catalog.revision import Revision
from catalog.writing import NewRevision, Status, add_event, add_revisions


@dataclass(frozen=True)
class Incoming:
    """A record from a file."""

    id: str
    stated: Mapping[str, Any]
    """The fields that the file gives. An existing record keeps its others."""
    defaults: Mapping[str, Any]
    """What a new record has where the file is silent."""


class ImportedRecord(Frozen):
    record: str
    outcome: str
    """created, updated, unchanged or skipped."""


class ImportReport(Frozen):
    created: int
    updated: int
    unchanged: int
    skipped: int
    status: Status
    dry_run: bool
    items: list[ImportedRecord]
    warnings: list[str]


def import_records(
    connection: Connection,
    actor: Actor,
    incoming: list[Incoming],
    status: Status,
    reason: str,
    *,
    dry_run: bool = False,
) -> tuple[ImportReport, list[NewRevision]]:
    """The report, and the revisions that were added, or that a dry run would add."""
    status_for(actor, status)
    reader = Reader(connection)
    known = reader.newest_of([one.id for one in incoming])
    batch, moved, items, warnings = [], [], [], []
    for one in incoming:
        newest = known.get(id_key(one.id))
        if newest is None:
            batch.append(
                NewRevision(one.id, _merged(one, one.defaults), actor.name, reason, status=status)
            )
            items.append(ImportedRecord(record=f"{one.id}@1", outcome="created"))
            continue
        if newest.retired_reason:
            warnings.append(f"{newest.id} is retired, so it was skipped. Restore it to import it.")
            items.append(ImportedRecord(record=newest.pinned, outcome="skipped"))
            continue
        base = newest if newest.was_published else reader.best(newest.id)
        record = _merged(one, base.content.model_dump(mode="json", exclude_defaults=True))
        digest = content_hash(canonical_json(record))
        if digest == newest.content_hash and _moves_on(newest, status):
            moved.append(newest)
            items.append(ImportedRecord(record=newest.pinned, outcome="updated"))
        elif same := next((r for r in (newest, base) if r.content_hash == digest), None):
            items.append(ImportedRecord(record=same.pinned, outcome="unchanged"))
        else:
            if not newest.was_published and id_key(newest.author) != id_key(actor.name):
                warnings.append(
                    f"This replaces {newest.pinned}, the unpublished work of {newest.author}."
                )
            number = newest.number + 1
            batch.append(
                NewRevision(newest.id, record, actor.name, reason, number, base.number, status)
            )
            items.append(ImportedRecord(record=f"{newest.id}@{number}", outcome="updated"))
    if not dry_run:
        add_revisions(connection, batch)
        for revision in moved:
            add_event(connection, revision, status, actor.name)
    outcomes = [item.outcome for item in items]
    counts = {name: outcomes.count(name) for name in ("created", "updated", "unchanged", "skipped")}
    return ImportReport(
        **counts, status=status, dry_run=dry_run, items=items, warnings=warnings
    ), batch


def _moves_on(revision: Revision[Record], status: Status) -> bool:
    """Whether the same content, already there as a draft, is now to be submitted or published."""
    if status == "submitted":
        return revision.last_step == "draft"
    return status == "published" and not revision.was_published


def _merged(one: Incoming, base: Mapping[str, Any]) -> Record:
    if base.get("kind", one.stated["kind"]) != one.stated["kind"]:
        raise InputError(
            f"{one.id} is a {base['kind']} record already. Use another collection.", "collection"
        )
    merged = dict(base)
    for name, value in one.stated.items():
        merged[name] = base.get(name, {}) | value if name in ("asset", "provenance") else value
    with blaming("file", f"{one.id}: "):
        record = parse_record(merged)
        _require_limits_still_hold(base, record)
    return record


def _require_limits_still_hold(base: Mapping[str, Any], record: Record) -> None:
    has_limits = "valid_range" in base or "no_damage_limit" in base
    measure = record.model_dump(mode="json", exclude_defaults=True).get("measure")
    if has_limits and base["measure"] != measure:
        raise InputError(
            "the file changes its measure or unit, but not its valid range or no-damage limit, "
            "which would then be wrong. Edit the record, or use another collection."
        )
