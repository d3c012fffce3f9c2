"""A long import in many short transactions, of which only the last can be seen.

A staged revision is stored with no event, above its record's newest number, in a batch whose status
is `staging`. No reader reaches it. The last transaction adds the events, moves the records'
pointers and extends the search index. Until then, any edit of the same record wins.
"""

import time
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from datetime import UTC, datetime, timedelta

from sqlalchemy import ColumnElement, Connection, and_, func, select

from fragcat_catalog import writing
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation import rules
from fragcat_catalog.database.bulk import among, insert_rows, refresh_statistics
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.tables import batch_members, batches, events, records
from fragcat_catalog.database.turns import YIELD_S
from fragcat_catalog.errors import ConflictError, FragcatError
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import EVERY_REVISION
from fragcat_catalog.search import bitmaps
from fragcat_catalog.text import _
from fragcat_catalog.writing import ABANDONED, IS_STAGED, STAGING, NewRevision, Status

# A staging batch's time is that of its last turn. After this long, its import counts as dead.
SILENCE = timedelta(minutes=15)
_SWEPT_AT_ONCE = 2000


class Staging:
    """`store` is a database, or a transaction that the caller has begun and will end."""

    def __init__(
        self, store: Database | Connection, actor: Actor, status: Status, reason: str
    ) -> None:
        self._store, self._actor, self._status, self._reason = store, actor, status, reason
        self._number: int | None = None
        self._beat = ABANDONED
        """The time of the last turn, for as long as anything is staged."""
        self._pks: list[int] = []
        self._terms: dict[str, array[int]] = defaultdict(lambda: array("i"))
        self._keys: set[str] = set()
        self._last_event = 0
        self._analysed_at = 1000
        self._free_since = 0.0

    @contextmanager
    def planning(self) -> Iterator[Connection]:
        """A view of the catalog. What is decided in it holds unless those records change later."""
        with _reading(self._store) as connection:
            self._require_no_edits(connection)
            yield connection

    def add(self, part: Sequence[NewRevision]) -> None:
        with self._turn(part, unseen=True) as connection:
            if len(self._pks) >= 4 * self._analysed_at:
                refresh_statistics(connection)
                self._analysed_at = len(self._pks)

    def rely_on(self, record_id: str) -> None:
        """The import changes this record, and so fails if someone else does first."""
        self._keys.add(id_key(record_id))

    def finish(
        self, part: Sequence[NewRevision], moved: Sequence[int], waiting: Sequence[int]
    ) -> int | None:
        """Show it all at once, in a batch. `moved` go on to its status, and `waiting` join it."""
        if not (part or moved or self._pks):
            return None
        earlier, self._terms = bitmaps.by_block(self._terms), defaultdict(lambda: array("i"))
        with self._turn(part, unseen=False) as connection:
            actor = rules.as_now(connection, self._actor)
            status = rules.status_for(actor, self._status)
            bitmaps.change_blocks(connection, earlier)
            bitmaps.change(connection, self._terms)
            writing.reveal(connection, self._pks, status, actor.name)
            step: rules.Action = "publish" if status == "published" else "submit"
            rules.take_step(connection, actor, step, moved)
            joining = among(connection, batch_members.c.revision_pk, [*moved, *waiting])
            connection.execute(batch_members.delete().where(joining))
            self._join(connection, [*moved, *waiting])
            connection.execute(
                batches.update().where(batches.c.pk == self._number).values(status=status)
            )
        self._beat = ABANDONED
        if len(self._pks) > _SWEPT_AT_ONCE:
            with suppress(FragcatError), _writing(self._store, unseen=True) as connection:
                refresh_statistics(connection)
        return self._number

    def abandon(self) -> None:
        """Take back what is staged. What a failing database keeps, a later import sweeps away."""
        if self._beat != ABANDONED and isinstance(self._store, Database):
            with suppress(FragcatError):
                with self._store.writing(unseen=True) as connection:
                    own = batches.update().where(self._is_own)
                    connection.execute(own.values(created_at=ABANDONED))
                sweep(self._store)

    @property
    def _is_own(self) -> ColumnElement[bool]:
        """The number of a batch that was swept away can be given to another."""
        return and_(batches.c.pk == self._number, IS_STAGED, batches.c.created_at == self._beat)

    @contextmanager
    def _turn(self, part: Sequence[NewRevision], *, unseen: bool) -> Iterator[Connection]:
        rows = [new.prepared for new in part]  # The slow work is done without the lock.
        time.sleep(max(self._free_since + YIELD_S - time.monotonic(), 0))
        now = datetime.now(UTC)
        with _writing(self._store, unseen=unseen) as connection:
            self._require_no_edits(connection)
            self._claim(connection, now)
            pks = writing.store(connection, part)
            self._join(connection, pks)
            self._pks += pks
            for pk, prepared in zip(pks, rows, strict=True):
                for term in prepared.indexed.terms:
                    self._terms[term].append(pk)
            yield connection
        self._beat, self._free_since = now, time.monotonic()

    def _claim(self, connection: Connection, now: datetime) -> None:
        if self._number is None:
            new = {"reason": self._reason, "author": self._actor.name, "status": STAGING}
            adding = batches.insert().values(**new, created_at=now)
            self._number = connection.execute(adding.returning(batches.c.pk)).scalar_one()
        elif not connection.execute(
            batches.update().where(self._is_own).values(created_at=now)
        ).rowcount:
            raise ConflictError(
                _(
                    "Another import or a repair has overtaken this import, so nothing was saved. "
                    "Import it again."
                )
            )

    def _join(self, connection: Connection, pks: Sequence[int]) -> None:
        rows = [{"revision_pk": pk, "batch_pk": self._number} for pk in pks]
        insert_rows(connection, batch_members, rows)

    def _require_no_edits(self, connection: Connection) -> None:
        since = events.c.pk > self._last_event, events.c.action.concat("") != "commented"
        changed = select(records.c.id).select_from(EVERY_REVISION.join(events)).where(*since)
        for record_id in connection.scalars(changed).all() if self._keys else ():
            if id_key(record_id) in self._keys:
                raise ConflictError(
                    _(
                        "Someone changed {id} during the import, so nothing was saved. Import it "
                        "again.",
                        id=record_id,
                    )
                )
        self._last_event = connection.scalar(select(func.max(events.c.pk))) or 0


def sweep(database: Database) -> None:
    """Remove what dead imports have staged, in short transactions."""
    is_dead = and_(IS_STAGED, batches.c.created_at < datetime.now(UTC) - SILENCE)
    with database.reading() as connection:
        if connection.scalar(select(batches.c.pk).where(is_dead).limit(1)) is None:
            return
    left = select(batch_members.c.revision_pk).join(batches).where(is_dead).limit(_SWEPT_AT_ONCE)
    while True:
        with database.writing(unseen=True) as connection:
            if not (pks := connection.scalars(left).all()):
                connection.execute(batches.delete().where(is_dead))
                return
            writing.unstage(connection, pks)
        time.sleep(YIELD_S)


def _reading(store: Database | Connection) -> AbstractContextManager[Connection]:
    return store.reading() if isinstance(store, Database) else nullcontext(store)


def _writing(store: Database | Connection, *, unseen: bool) -> AbstractContextManager[Connection]:
    return store.writing(unseen=unseen) if isinstance(store, Database) else nullcontext(store)
