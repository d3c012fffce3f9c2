"""Bringing many records in at once: all or nothing, and nothing new the second time."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from sqlalchemy import Connection, Row, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import rules
from fragcat_catalog.curation.incoming import Incoming, Packed, Skipped
from fragcat_catalog.curation.merging import merged_into
from fragcat_catalog.curation.namesakes import id_beside, is_for_something_else
from fragcat_catalog.curation.staging import Staging, sweep
from fragcat_catalog.database.bulk import among, in_parts
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.tables import records, revisions
from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.reading import EVERY_REVISION, LAST_STEP, NEWEST_NUMBER, Reader
from fragcat_catalog.records import Record, canonical_json, content_hash
from fragcat_catalog.records.purpose import Purpose
from fragcat_catalog.text import _
from fragcat_catalog.writing import NewRevision, Status

Outcome = Literal["created", "updated", "unchanged", "skipped"]

PART_SIZE = 2000


class ImportedRecord(Frozen):
    record: str
    outcome: str
    """One of created, updated, unchanged and skipped."""
    reason: Message | None = None
    """Why it was skipped."""


class ImportReport(Frozen):
    created: int
    updated: int
    unchanged: int
    skipped: int
    status: Status
    dry_run: bool
    format: str | None = None
    """What the file was read as."""
    batch: int | None = None
    """The number under which the changes are reviewed together."""
    items: list[ImportedRecord]
    warnings: list[Message]


@dataclass
class Importer:
    store: Database | Connection
    """The catalog, or a write transaction on a scratch one."""
    actor: Actor
    status: Status
    reason: str
    dry_run: bool = False
    on_change: Callable[[NewRevision], None] = lambda _new: None
    """Sees each revision that is added, or that a dry run would add."""
    accept: Callable[[ImportReport], None] = lambda _report: None
    """Sees the report before anything is saved, and may still refuse it by raising."""
    _items: list[ImportedRecord] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)
    _seen: dict[str, str] = field(default_factory=dict)
    _purposes: dict[str, Purpose] = field(default_factory=dict)
    _moving_on: list[int] = field(default_factory=list)
    _moved: dict[tuple[Purpose, Purpose], tuple[str, str]] = field(default_factory=dict)
    _waiting: list[int] = field(default_factory=list)

    def run(self, incoming: Iterable[Incoming | Packed | Skipped]) -> ImportReport:
        """Files are read and records compared outside the write lock."""
        rules.status_for(self.actor, self.status)
        if isinstance(self.store, Database) and not self.dry_run:
            sweep(self.store)
        staging = Staging(self.store, self.actor, self.status, self.reason)
        pending: list[NewRevision] = []
        try:
            for part in in_parts(incoming, PART_SIZE):
                with staging.planning() as connection:
                    added = self._plan(Reader(connection), part, staging)
                pending += [] if self.dry_run else added
                if len(pending) > PART_SIZE // 2 and len(part) == PART_SIZE:
                    staging.add(pending)
                    pending = []
            self.accept(report := self._report())
            if self.dry_run:
                return report
            batch = staging.finish(pending, self._moving_on, self._waiting)
        except BaseException:
            staging.abandon()
            raise
        return report.model_copy(update={"batch": batch})

    def _report(self) -> ImportReport:
        counts = Counter(item.outcome for item in self._items)
        return ImportReport(
            created=counts["created"],
            updated=counts["updated"],
            unchanged=counts["unchanged"],
            skipped=counts["skipped"],
            status=self.status,
            dry_run=self.dry_run,
            items=self._items,
            warnings=[*self._moves(), *self._warnings],
        )

    def _plan(
        self, reader: Reader, part: Sequence[Incoming | Packed | Skipped], staging: Staging
    ) -> list[NewRevision]:
        keys = [id_key(one.id) for one in part if not isinstance(one, Skipped)]
        known, added = _newest(reader.connection, keys), []
        for one in part:
            if isinstance(one, Skipped):
                self._skip(one.id, one.reason)
                continue
            if isinstance(one, Incoming) and not one.is_exported:
                one = self._in_its_place(reader, one, known)
            self._require_first_use(one.id)
            newest = known.get(id_key(one.id))
            if newest is not None and newest.retired_reason:
                self._skip(f"{newest.id}@{newest.number}", _("It is retired. Restore it first."))
            elif isinstance(step := self._revision_of(reader, one, newest), NewRevision):
                added.append(step)
                self.on_change(step)
                is_new = newest is None or _is_given_up(newest)
                self._note(step.id, step.number, "created" if is_new else "updated")
            elif newest is not None:
                is_open = step == newest.number and newest.last_step in rules.OPEN
                moves_on = is_open and self._takes_along(newest)
                self._note(newest.id, step, "updated" if moves_on else "unchanged")
            if not self.dry_run and self._items[-1].outcome in ("created", "updated"):
                staging.rely_on(one.id)
        return added

    def _takes_along(self, same: Row[*tuple[Any, ...]]) -> bool:
        """Whether an open revision that has this content already goes on to the import's status."""
        moves_on = self.status == "published" or (
            self.status == "submitted" and same.last_step == "draft"
        )
        if self.actor.in_team and id_key(same.author) != id_key(self.actor.name):
            if moves_on:
                self._warnings.append(
                    _(
                        "{id}@{number} is a draft by {author}, and was not submitted.",
                        id=same.id,
                        number=same.number,
                        author=same.author,
                    )
                )
            return False
        (self._moving_on if moves_on else self._waiting).append(same.pk)
        return moves_on

    def _in_its_place(
        self, reader: Reader, one: Incoming, known: dict[str, Row[*tuple[Any, ...]]]
    ) -> Incoming:
        """Under a longer id, if its own belongs to a record for another loss type or peril."""
        own = Purpose.of(one.record, one.id)

        def other_purpose(record_id: str) -> Purpose | None:
            if (taken := self._purposes.get(id_key(record_id))) is not None:
                return taken if taken.differs_from(own) else None
            newest = known.get(id_key(record_id))
            if (
                newest is None
                or _is_given_up(newest)
                or newest.content_hash == _hash_of(one.record)
            ):
                return None
            stored = reader.best(record_id).content
            is_other = is_for_something_else(stored, record_id, one)
            return Purpose.of(stored, record_id) if is_other else None

        def is_usable(record_id: str) -> bool | None:
            is_free = id_key(record_id) not in known and id_key(record_id) not in self._purposes
            return None if is_free else other_purpose(record_id) is None

        if holder := other_purpose(one.id):
            known |= _newest(reader.connection, [id_key(one.id + end) for end in own.endings])
            new_id = id_beside(one, holder, is_usable)
            if id_key(new_id) not in known:
                self._moved.setdefault((holder, own), (one.id, new_id))
            one = replace(one, id=new_id)
        self._purposes[id_key(one.id)] = own
        return one

    def _moves(self) -> list[str]:
        return [
            _(
                "{id} is for {old}, and stays as it is. Records for {new} have longer ids, such "
                "as {new_id}.",
                id=record_id,
                old=old,
                new=new,
                new_id=new_id,
            )
            for (old, new), (record_id, new_id) in self._moved.items()
        ]

    def _revision_of(
        self, reader: Reader, one: Incoming | Packed, newest: Row[*tuple[Any, ...]] | None
    ) -> NewRevision | int:
        """The revision to add, or the number of the one that has this content already."""
        author = self.actor.name
        given = one.prepared if isinstance(one, Packed) else one.record
        if newest is None:
            return NewRevision(one.id, given, author, self.reason, status=self.status)
        number, is_discarded = newest.number + 1, newest.last_step == "discarded"
        if _hash_of(given) == newest.content_hash and not is_discarded:
            return int(newest.number)
        base = reader.best(newest.id)
        record = merged_into(base.content, one.unpacked() if isinstance(one, Packed) else one)
        if _is_given_up(newest):
            return NewRevision(newest.id, given, author, self.reason, number, None, self.status)
        digest = _hash_of(record)
        if newest.content_hash == digest and not is_discarded:
            return int(newest.number)
        if base.content_hash == digest:
            return base.number
        if newest.last_step in rules.OPEN and id_key(newest.author) != id_key(author):
            self._warnings.append(
                _(
                    "This replaces {id}@{number}, the unpublished work of {author}.",
                    id=newest.id,
                    number=newest.number,
                    author=newest.author,
                )
            )
        return NewRevision(newest.id, record, author, self.reason, number, base.number, self.status)

    def _require_first_use(self, record_id: str) -> None:
        if (earlier := self._seen.get(id_key(record_id))) is not None:
            raise InputError(
                _("The file has {id} twice. Rename one of them.", id=record_id)
                if earlier == record_id
                else _(
                    "The file has {id} twice, once as {earlier}. Ids ignore upper and lower case,"
                    " so rename one of them.",
                    id=record_id,
                    earlier=earlier,
                ),
                "file",
            )
        self._seen[id_key(record_id)] = record_id

    def _note(self, record_id: str, number: int, outcome: Outcome) -> None:
        self._items.append(ImportedRecord(record=f"{record_id}@{number}", outcome=outcome))

    def _skip(self, record: str, reason: str) -> None:
        self._items.append(ImportedRecord(record=record, outcome="skipped", reason=reason))
        self._warnings.append(_("{id} was skipped. {reason}", id=record, reason=reason))


def _is_given_up(newest: Row[*tuple[Any, ...]]) -> bool:
    """A record that was discarded before it was ever published starts afresh."""
    return bool(newest.last_step == "discarded" and newest.published_number is None)


def _hash_of(given: Record | Prepared) -> str:
    if isinstance(given, Prepared):
        return given.content_hash
    return content_hash(canonical_json(given))


def _newest(connection: Connection, keys: Sequence[str]) -> dict[str, Row[*tuple[Any, ...]]]:
    """Without their content, which an unchanged record does not need."""
    query = select(
        *records.c["id", "id_key", "published_number", "retired_reason"],
        *revisions.c["pk", "number", "author", "content_hash"],
        LAST_STEP.label("last_step"),
    ).select_from(EVERY_REVISION)
    wanted = query.where(
        among(connection, records.c.id_key, keys), revisions.c.number == NEWEST_NUMBER
    )
    return {row.id_key: row for row in connection.execute(wanted)}
