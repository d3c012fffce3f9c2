"""Opening a catalog: it is created, migrated and seeded as far as it needs to be."""

import logging
import sqlite3
from contextlib import closing, suppress
from importlib import import_module
from pathlib import Path

from sqlalchemy import Connection, select

from fragcat_catalog.database.bulk import in_parts, insert_rows
from fragcat_catalog.database.connection import Database, Location
from fragcat_catalog.database.permissions import make_private
from fragcat_catalog.database.safety_copy import copy_before_upgrade
from fragcat_catalog.database.schema import SCHEMA_VERSION, migrate, schema_version
from fragcat_catalog.database.tables import revision_figures, revisions
from fragcat_catalog.prepared import figures_digest
from fragcat_catalog.search.rebuilding import rebuild_search_index
from fragcat_catalog.seeding import is_seeded, seed

log = logging.getLogger("fragcat")


def open_database(location: Location = None) -> Database:
    database = Database(location)
    try:
        with database.reading() as connection:
            is_ready = _is_ready(connection)
        if database.is_sqlite:
            make_private(Path(database.name))
        if not is_ready:
            _prepare(database)
    except BaseException:
        database.close()
        raise
    database.is_open = True
    return database


def _is_ready(connection: Connection) -> bool:
    return schema_version(connection) == SCHEMA_VERSION and is_seeded(connection)


def _prepare(database: Database) -> None:
    import_module("alembic.command")  # It is slow to load, and nobody should wait for that.
    allow_reading_while_writing(database)
    # One transaction, checked again under its lock: another process may have got here first.
    with database.writing() as connection:
        if _is_ready(connection):
            return
        version = schema_version(connection)
        if version is not None and database.is_sqlite:
            copy = copy_before_upgrade(Path(database.name), version)
            # A warning, so that it also shows in a program that has not set up logging.
            log.warning("Upgrading the catalog. Its backup is %s", copy)
        upgrade(connection, version)
        if not is_seeded(connection):
            seed(connection)
    if version is None:
        log.info("Created the catalog %s", database.name)
    else:
        log.warning("Upgraded the catalog %s. An older fragcat may now refuse it.", database.name)


def upgrade(connection: Connection, version: str | None) -> None:
    """Bring the tables from `version` to this program's, and what is derived with them."""
    if version != SCHEMA_VERSION:
        migrate(connection)
        _rebuild_figures(connection)
        rebuild_search_index(connection)


def _rebuild_figures(connection: Connection) -> None:
    connection.execute(revision_figures.delete())
    for part in in_parts(connection.scalars(select(revisions.c.pk).order_by(revisions.c.pk)).all()):
        query = select(*revisions.c["pk", "content"])
        rows = []
        for pk, text in connection.execute(query.where(revisions.c.pk.between(part[0], part[-1]))):
            # Damage must not stop an upgrade. A check reports it.
            with suppress(ValueError, RecursionError, AttributeError, TypeError):
                rows.append({"revision_pk": pk, "digest": figures_digest(text)})
        insert_rows(connection, revision_figures, rows)


def allow_reading_while_writing(database: Database) -> None:
    if not database.is_sqlite:
        return
    # The switch does not wait for locks. If it loses a race, the winner has made it already.
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(database.name)) as connection:
        # Only a new file takes this. A record of 2 or 3 kB would waste much of a smaller page.
        connection.execute("PRAGMA page_size = 16384")
        connection.execute("PRAGMA journal_mode = WAL")
