"""A whole catalog in one file, which either engine can take back.

The file is gzipped JSON Lines: a header, then each table's heading and rows, then a SHA-256 of all
that. It is restored at the schema it was made with and then migrated, so old backups keep working.
"""

import gzip
import hashlib
import json
import tempfile
import zlib
from collections.abc import Collection, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, DateTime, MetaData, Select, Table, func, select

from fragcat_catalog.accounts.team_settings import SECRET_KEY
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.permissions import make_private
from fragcat_catalog.database.safety_copy import rename_durably
from fragcat_catalog.database.schema import SCHEMA_VERSION, migrate, schema_version
from fragcat_catalog.database.tables import batch_members, batches, metadata
from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.opening import allow_reading_while_writing, upgrade
from fragcat_catalog.writing import IS_STAGED, STAGING

FORMAT = "fragcat backup"
FORMAT_VERSION = 1
_MAX_LINE_BYTES = 32 * 1024 * 1024
_BATCH_ROWS = 5000
_EARLIER_TABLES = ("search_terms",)


class BackupSummary(Frozen):
    file: str
    records: int
    revisions: int
    releases: int
    users: int


def back_up(database: Database, path: Path, *, overwrite: bool = False) -> BackupSummary:
    """It only reads, so a catalog of an earlier schema is written as it is."""
    if path.exists() and database.is_sqlite and path.samefile(database.name):
        raise InputError("That file is the catalog itself. Name another.", "file")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Name another file, or give --overwrite.", "file")
    try:
        # The file holds password hashes, so only its owner may read it.
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fragcat-") as folder:
            partial = Path(folder, path.name)
            partial.touch(mode=0o600)
            with database.reading() as connection, partial.open("wb") as file:
                if (version := schema_version(connection)) is None:
                    raise InputError(f"There is no catalog at {database.name}.", "db")
                _write(_items(connection, version), file)
                summary = _summary(connection, path)
            rename_durably(partial, path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.", "file") from None
    return summary


def _write(items: Iterator[Any], file: Any) -> None:
    digest = hashlib.sha256()
    with gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6) as packed:
        for item in items:
            line = json.dumps(item, ensure_ascii=False, default=datetime.isoformat).encode() + b"\n"
            digest.update(line)
            packed.write(line)
        packed.write(json.dumps({"sha256": digest.hexdigest()}).encode() + b"\n")


def _tables(connection: Connection) -> MetaData:
    """As they are in this database. A PostgreSQL one may hold other programs' tables too."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in (*metadata.tables, *_EARLIER_TABLES))
    return found


def _items(connection: Connection, version: str) -> Iterator[Any]:
    yield {"format": FORMAT, "version": FORMAT_VERSION, "schema": version}
    # A release closes its list of members, so the releases go last.
    tables = _tables(connection).sorted_tables
    for table in sorted(tables, key=lambda table: table.name == "releases"):
        if table.name != "login_attempts":
            query = _kept_rows(table, tables).order_by(*table.primary_key)
            yield {"table": table.name, "columns": table.c.keys()}
            yield from map(list, connection.execute(query.execution_options(yield_per=_BATCH_ROWS)))


def _kept_rows(table: Table, tables: Collection[Table]) -> Select[Any]:
    """Neither the key that signs cookies, nor what an unfinished import has staged."""
    query, columns = table.select(), table.c
    if table.name == "settings":
        return query.where(columns.name != SECRET_KEY)
    if table.name == "batches":
        return query.where(columns.status != STAGING)
    if "newest_number" in columns:
        return query.where(columns.newest_number > 0)
    revision = columns.get("pk" if table.name == "revisions" else "revision_pk")
    if revision is None or not any("newest_number" in one.c for one in tables):
        return query
    members = batch_members.alias()
    staged = select(members.c.revision_pk).join(batches).where(IS_STAGED)
    return query.where(~staged.where(members.c.revision_pk == revision).exists())


def restore(database: Database, path: Path) -> BackupSummary:
    """Fill a new database from a backup, all or nothing."""
    items = _read(path)
    version = _schema_of(next(items, None))
    with database.reading() as connection:
        _require_empty(database, connection)
    if database.is_sqlite:
        make_private(Path(database.name))
    allow_reading_while_writing(database)
    with database.writing() as connection:
        _require_empty(database, connection)
        for _ in _read(path):  # Checks the whole file, so that damage is reported as damage.
            pass
        migrate(connection, version)
        _fill(connection, _tables(connection), items)
        upgrade(connection, version)
        return _summary(connection, path)


def _require_empty(database: Database, connection: Connection) -> None:
    if schema_version(connection) is not None:
        raise InputError(
            f"{database.name} holds a catalog already, and a restore never overwrites one. "
            "Give --db a new file or an empty database.",
            "db",
        )


def _read(path: Path) -> Iterator[Any]:
    digest = hashlib.sha256()
    try:
        with gzip.open(path) as packed:
            while line := packed.readline(_MAX_LINE_BYTES):
                item = json.loads(line)
                if item == {"sha256": digest.hexdigest()}:
                    return
                digest.update(line)
                yield item
    except (gzip.BadGzipFile, EOFError, ValueError, RecursionError, zlib.error):
        pass
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.", "file") from None
    raise InputError(
        f"{path} is not a fragcat backup, or it is damaged. Nothing was restored.", "file"
    )


def _schema_of(header: Any) -> str:
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError("The file is not a fragcat backup.", "file")
    if header.get("version") != FORMAT_VERSION or str(header.get("schema")) > SCHEMA_VERSION:
        raise InputError("The backup was made by a newer fragcat. Upgrade to restore it.", "file")
    return str(header["schema"])


def _fill(connection: Connection, tables: MetaData, items: Iterator[Any]) -> None:
    heading: dict[str, Any] = {}
    rows: list[list[Any]] = []
    for item in items:
        if rows and (isinstance(item, dict) or len(rows) == _BATCH_ROWS):
            _insert(connection, tables.tables[heading["table"]], heading["columns"], rows)
            rows = []
        if isinstance(item, dict):
            heading = item
        else:
            rows.append(item)
    if rows:
        _insert(connection, tables.tables[heading["table"]], heading["columns"], rows)


def _insert(
    connection: Connection, table: Table, columns: list[str], rows: list[list[Any]]
) -> None:
    named = [dict(zip(columns, row, strict=True)) for row in rows]
    for name in (name for name in columns if isinstance(table.c[name].type, DateTime)):
        for row in named:
            row[name] = row[name] and datetime.fromisoformat(row[name]).replace(tzinfo=None)
    connection.execute(table.insert(), named)
    if connection.dialect.name == "postgresql" and "pk" in table.c:
        sequence = func.pg_get_serial_sequence(table.name, "pk")
        connection.execute(select(func.setval(sequence, func.max(table.c.pk))))


def _summary(connection: Connection, path: Path) -> BackupSummary:
    tables = _tables(connection).tables
    counts = dict.fromkeys(("records", "revisions", "releases", "users"), 0)
    for name in counts.keys() & tables.keys():
        rows = _kept_rows(tables[name], tables.values()).subquery()
        counts[name] = connection.execute(select(func.count()).select_from(rows)).scalar_one()
    return BackupSummary(file=str(path), **counts)
