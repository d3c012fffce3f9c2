"""The database behind a request."""

from contextlib import AbstractContextManager, ExitStack
from typing import Any

from flask import Flask, current_app, g

from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.turns import waiting_at_most
from fragcat_catalog.reading import Reader
from fragcat_webui.work import folders

WRITE_WAIT_S = 15


def install(app: Flask, database: Database) -> None:
    app.extensions["database"] = database
    app.before_request(_begin_request)
    app.teardown_request(_end_request)
    folders.install(app)


def _begin_request() -> None:
    g.waiting = ExitStack()
    g.waiting.enter_context(waiting_at_most(WRITE_WAIT_S))


def _end_request(_error: BaseException | None) -> None:
    with g.pop("waiting", ExitStack()):
        stop_reading()


def database() -> Database:
    found: Database = current_app.extensions["database"]
    return found


def reader() -> Reader:
    """One consistent view of the catalog for the whole request."""
    if "reader" not in g:
        g.reading = ExitStack()
        g.reader = Reader(g.reading.enter_context(database().reading()))
    found: Reader = g.reader
    return found


def stop_reading() -> None:
    g.pop("reader", None)
    g.pop("reading", ExitStack()).close()


def writing() -> AbstractContextManager[Any]:
    """A write transaction. The next `reader()` sees what it wrote."""
    stop_reading()
    return database().writing()
