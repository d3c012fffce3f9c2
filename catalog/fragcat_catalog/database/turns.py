"""Writers take turns. One that would wait too long is refused instead."""

import logging
import math
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sqlalchemy import Connection, func, select

from fragcat_catalog.errors import BusyError, DatabaseError
from fragcat_catalog.text import _

WRITE_LOCK = 0x66726167  # "frag"
SQLITE_WAIT_MS = 60_000

_PATIENT_S = 600.0
# The wait comes in steps, because Ctrl+C does not reach a wait inside the engine.
_STEP_S = 2.0
# SQLite's waiters poll, ever more slowly. Short steps keep them quick enough to use a gap.
_SQLITE_STEP_S = 0.02
YIELD_S = 0.03
"""The gap that long work leaves between two of its turns, for whoever waits."""
_GLANCE_S = 0.05
_LOCK_NOT_AVAILABLE = "55P03"

log = logging.getLogger("fragcat")
_limit_s: ContextVar[float | None] = ContextVar("limit_s", default=None)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """For this thread's writes. A server has few threads, and its readers need them too."""
    token = _limit_s.set(seconds)
    try:
        yield
    finally:
        _limit_s.reset(token)


class Turns:
    def __init__(self) -> None:
        # SQLite's own waiters poll, so under load one of them could lose every time.
        self._queue = threading.Lock()
        self._refused_at, self._refused_after = -math.inf, 0.0

    @contextmanager
    def taken(self, connection: Connection) -> Iterator[None]:
        """Begin a transaction that holds the write lock."""
        limit, began = _limit_s.get(), time.monotonic()
        wait = patience = _PATIENT_S if limit is None else limit
        if limit is not None and began - self._refused_at < limit <= self._refused_after:
            wait = _GLANCE_S  # The same long write goes on, so waiting would only hold a thread.
        if not self._queue.acquire(timeout=wait):
            raise self._refusal(patience)
        try:
            must_announce = limit is None
            step = _SQLITE_STEP_S if connection.dialect.name == "sqlite" else _STEP_S
            while not _begin(connection, min(step, began + wait - time.monotonic())):
                if time.monotonic() >= began + wait:
                    raise self._refusal(patience)
                if must_announce and time.monotonic() >= began + _STEP_S:
                    log.info("Waiting for another change to the catalog to finish.")
                    must_announce = False
            self._refused_at, self._refused_after = -math.inf, 0.0
            yield
        finally:
            self._queue.release()

    def _refusal(self, patience: float) -> BusyError:
        """A login gives up sooner than an edit, so its refusal says nothing about an edit's."""
        if patience >= self._refused_after or time.monotonic() - self._refused_at > patience:
            self._refused_at, self._refused_after = time.monotonic(), patience
        return BusyError(
            _(
                "The catalog is busy with a long change, such as a repair, so nothing was saved. "
                "Try again when that has finished."
            )
        )


def _begin(connection: Connection, wait_s: float) -> bool:
    begin = _begin_in_sqlite if connection.dialect.name == "sqlite" else _begin_in_postgresql
    try:
        begin(connection, max(round(1000 * wait_s), 1))
    except DatabaseError as error:
        cause = error.__cause__
        is_busy = getattr(cause, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
        if not is_busy and getattr(cause, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
            raise
        connection.rollback()
        return False
    return True


def _begin_in_sqlite(connection: Connection, wait_ms: int) -> None:
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {wait_ms}")
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    finally:
        if not connection.invalidated:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {SQLITE_WAIT_MS}")


def _begin_in_postgresql(connection: Connection, wait_ms: int) -> None:
    if not connection.scalar(select(func.pg_try_advisory_xact_lock(WRITE_LOCK))):
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {wait_ms}")
        connection.execute(select(func.pg_advisory_xact_lock(WRITE_LOCK)))
        connection.exec_driver_sql("SET LOCAL lock_timeout TO DEFAULT")
