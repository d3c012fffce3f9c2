"""Opening a catalog: it is created, migrated and seeded as far as it needs to be."""

import logging
import sqlite3
from contextlib import closing, suppress

from catalog.database.connection import Database, Location
from catalog.database.schema import SCHEMA_VERSION, migrate, schema_version
from catalog.seeding import is_seeded, seed

log = logging.getLogger("fragcat")


def open_database(location: Location = None) -> Database:
    database = Database(location)
    try:
        with database.reading() as connection:
            if schema_version(connection) == SCHEMA_VERSION and is_seeded(connection):
                return database
        _prepare(database)
    except BaseException:
        database.close()
        raise
    return database


def _prepare(database: Database) -> None:
    allow_reading_while_writing(database)
    # One transaction, checked again under its lock: another process may have got here first.
    with database.writing() as connection:
        version = schema_version(connection)
        if version != SCHEMA_VERSION:
            migrate(connection)
        if not is_seeded(connection):
            seed(connection)
    if version is None:
        log.info("Created the catalog %s", database.name)


def allow_reading_while_writing(database: Database) -> None:
    if not database.is_sqlite:
        return
    # The switch does not wait for locks. If it loses a race, the winner has made it already.
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(database.name)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
