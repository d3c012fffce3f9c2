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
# The wait comes in steps, because Ctrl+C does not reach a wait inside SQLite.
_STEP_S = 2.0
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
        self._refused_at = -math.inf

    @contextmanager
    def taken(self, connection: Connection) -> Iterator[None]:
        """Begin a transaction that holds the write lock."""
        limit = _limit_s.get()
        if limit is not None and time.monotonic() - self._refused_at < limit:
            limit = _GLANCE_S  # The same long write goes on, so waiting would only hold a thread.
        wait = _PATIENT_S if limit is None else limit
        deadline = time.monotonic() + wait
        if not self._queue.acquire(timeout=wait):
            raise self._refusal()
        try:
            must_announce = limit is None
            while not _begin(connection, min(_STEP_S, deadline - time.monotonic())):
                if time.monotonic() >= deadline:
                    raise self._refusal()
                if must_announce:
                    log.info("Waiting for another change to the catalog to finish.")
                    must_announce = False
            self._refused_at = -math.inf
            yield
        finally:
            self._queue.release()

    def _refusal(self) -> BusyError:
        self._refused_at = time.monotonic()
        return BusyError(
            _(
                "The catalog is busy with a long change, such as an import, so nothing was saved. "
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
