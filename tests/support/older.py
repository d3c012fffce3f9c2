"""A catalog as an older release left it."""

import sqlite3
from contextlib import closing
from pathlib import Path
from unittest import mock

from catalog import backup
from catalog.database.connection import Database
from catalog.database.schema import migrate

OLD_SCHEMA = "0002"
_BACKUP = Path(__file__).parents[1] / "storage" / "released" / f"schema-{OLD_SCHEMA}.backup"


def older_catalog(location):
    """Restores a released backup, but leaves out the upgrade."""
    with (
        mock.patch.object(
            backup, "migrate", lambda connection, *_: migrate(connection, OLD_SCHEMA)
        ),
        closing(Database(location)) as database,
    ):
        backup.restore(database, _BACKUP)
    return location


def dump(file):
    """The whole of a SQLite file, as SQLite itself tells it."""
    with closing(sqlite3.connect(file)) as connection:
        return list(connection.iterdump())
