"""A catalog as an older release left it."""

import sqlite3
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path
from unittest import mock

from fragcat_catalog import backup
from fragcat_catalog.database.connection import Database

OLD_SCHEMA = "0002"
_BACKUP = Path(__file__).parents[1] / "storage" / "released" / f"schema-{OLD_SCHEMA}.backup"


def older_catalog(file):
    file.write_bytes(_restored_without_upgrade())
    return file


def restore_as_released(location):
    """Gives the backup that the old release wrote."""
    with mock.patch.object(backup, "upgrade"), closing(Database(location)) as database:
        backup.restore(database, _BACKUP)
    return _BACKUP


@cache
def _restored_without_upgrade():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "old.db")
        restore_as_released(file)
        return file.read_bytes()


def dump(file):
    """The whole of a SQLite file, as SQLite itself tells it."""
    with closing(sqlite3.connect(file)) as connection:
        return list(connection.iterdump())
