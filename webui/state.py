"""The database behind a request."""

from contextlib import AbstractContextManager, ExitStack
from typing import Any

from flask import Flask, current_app, g

from catalog.database.connection import Database
from catalog.reading import Reader


def install(app: Flask, database: Database) -> None:
    app.extensions["database"] = database
    app.teardown_request(lambda _error: stop_reading())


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
