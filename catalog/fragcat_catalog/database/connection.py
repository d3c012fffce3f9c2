"""Finding the database, and transactions on it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, exc, make_url
from sqlalchemy.engine import ExceptionContext

from fragcat_catalog.database.failures import explained
from fragcat_catalog.database.permissions import create_privately
from fragcat_catalog.database.schema import (
    SCHEMA_VERSION,
    name_writer,
    require_current_schema,
    schema_version,
    sign_off,
)
from fragcat_catalog.database.turns import SQLITE_WAIT_MS, Turns
from fragcat_catalog.errors import DatabaseError, InputError, NoRoomError

Location = str | os.PathLike[str] | None

_SQLITE_LOG_BYTES = 16 << 20
_CONNECT_WAIT_S = 10
# Enough are kept for a server's threads and jobs. The threads bound how many more there can be.
_POOL = {"pool_size": 10, "max_overflow": -1, "pool_use_lifo": True}


def database_url(location: Location) -> URL:
    """Read a SQLAlchemy URL or a file path. The default is FRAGCAT_DB, then the user's folder."""
    text = os.fspath(location or os.environ.get("FRAGCAT_DB") or _default_path())
    if "://" not in text:
        return URL.create("sqlite", database=str(Path(text).expanduser().resolve()))
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise DatabaseError(
            "The database URL cannot be read. Write it as postgresql://user@host/name, "
            "or give a file path."
        ) from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() not in ("sqlite", "postgresql"):
        raise DatabaseError(f"fragcat runs on SQLite or PostgreSQL, not {url.drivername}.")
    if url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:"):
        raise DatabaseError("An in-memory database would lose every change. Give a file path.")
    return url


def existing_database(location: Location) -> "Database":
    """For work that neither creates nor upgrades a catalog: a mistyped path must not pass."""
    url = database_url(location)
    if url.get_backend_name() == "sqlite" and not Path(str(url.database)).exists():
        raise InputError(f"There is no catalog at {url.database}.", "db")
    return Database(location)


def _default_path() -> Path:
    from platformdirs import user_data_path

    return user_data_path("fragcat", appauthor=False) / "catalog.db"


class Database:
    def __init__(self, location: Location = None) -> None:
        self.url = database_url(location)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        self.is_open = False
        """Once its schema is this program's, each transaction makes sure that it still is."""
        self._turns = Turns()
        try:
            if self.is_sqlite:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
                if "uri" not in self.url.query:
                    create_privately(Path(self.name))
                self.engine = create_engine(self.url, **_POOL)
                event.listen(self.engine, "connect", _configure_sqlite)
            else:
                self.engine = create_engine(
                    self.url,
                    connect_args=_postgresql_arguments(self.url),
                    # Whatever the server's default, a writer must see what it has waited for.
                    isolation_level="READ COMMITTED",
                    pool_pre_ping=True,
                    **_POOL,
                )
        except OSError as error:
            raise DatabaseError(f"Cannot create the folder of {self.name}: {error}") from None
        except (ImportError, exc.NoSuchModuleError):
            raise DatabaseError(
                f"The driver {self.url.drivername} is not installed. For PostgreSQL, run "
                'pip install ".[postgresql]" in the fragcat folder, and use a postgresql:// URL.'
            ) from None
        event.listen(self.engine, "handle_error", self._explain, retval=True)

    @property
    def name(self) -> str:
        """The file or the URL, without any password."""
        if self.is_sqlite:
            return str(self.url.database)
        return self.url.difference_update_query(["password", "sslpassword"]).render_as_string()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one consistent state of the catalog."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            self._require_same_schema(connection)
            yield connection

    @contextmanager
    def writing(self, *, unseen: bool = False) -> Iterator[Connection]:
        """An all-or-nothing transaction. Writers take turns, so a check stays true until commit.

        `unseen` promises that it changes nothing that a reader can see, so caches stay valid.
        """
        try:
            with self._connected() as connection, self._turns.taken(connection):
                if not self.is_sqlite:
                    _prepare_postgresql_write(connection, self.name)
                self._require_same_schema(connection)
                name_writer(connection, self._version(connection))
                yield connection
                sign_off(connection, self._version(connection), unseen=unseen)
                connection.commit()
        except NoRoomError:
            self._give_room_back()
            raise

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        connection = self.engine.connect()
        try:
            yield connection
        except exc.DBAPIError as error:  # From work that went straight to the driver.
            raise explained(error.orig or error, self.name) from error
        finally:
            with suppress(DatabaseError):  # The server has gone, and the transaction with it.
                connection.close()

    def _explain(self, context: ExceptionContext) -> DatabaseError | None:
        """Errors are translated where they arise: a request's transaction never sees them."""
        if context.is_pre_ping or not isinstance(context.sqlalchemy_exception, exc.DBAPIError):
            return None
        return explained(context.original_exception, self.name)

    def _require_same_schema(self, connection: Connection) -> None:
        if self.is_open:
            require_current_schema(connection)

    def _version(self, connection: Connection) -> str | None:
        return SCHEMA_VERSION if self.is_open else schema_version(connection)

    def _give_room_back(self) -> None:
        """The log of a failed write keeps its size for as long as any process has the file open."""
        if self.is_sqlite:
            with suppress(sqlite3.Error), closing(sqlite3.connect(self.name, timeout=1)) as own:
                own.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _configure_sqlite(connection: Any, _record: object) -> None:
    # Transactions are begun by hand, since the driver would leave reads and DDL outside them.
    connection.isolation_level = None
    connection.execute(f"PRAGMA busy_timeout = {SQLITE_WAIT_MS}")
    connection.execute("PRAGMA foreign_keys = ON")
    # A commit is on the disk before it returns. Some builds default to less, and macOS needs both.
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA fullfsync = ON")
    # Otherwise the log stays as large as the largest import.
    connection.execute(f"PRAGMA journal_size_limit = {_SQLITE_LOG_BYTES}")
    # The triggers make a journal for every statement, and a large import rereads its indexes.
    connection.execute("PRAGMA temp_store = MEMORY")
    connection.execute("PRAGMA cache_size = -32000")


def _postgresql_arguments(url: URL) -> dict[str, Any]:
    """Nothing is kept in a session, since a pooler may give each transaction another one."""
    wait = url.query.get("connect_timeout", _CONNECT_WAIT_S)
    unprepared = {"prepare_threshold": None} if url.get_driver_name() == "psycopg" else {}
    return {"connect_timeout": wait, "client_encoding": "UTF8", **unprepared}


def _prepare_postgresql_write(connection: Connection, name: str) -> None:
    # With `off`, a crash of the server loses its last commits. Any stricter setting stays.
    # The default compression packs a large import several times as slowly as lz4, where that is.
    encoding = connection.exec_driver_sql("""
        SELECT current_setting('server_encoding'),
            (SELECT set_config('synchronous_commit', 'local', true)
             WHERE current_setting('synchronous_commit') = 'off'),
            (SELECT set_config(name, 'lz4', true) FROM pg_settings
             WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals))""").scalar()
    if encoding != "UTF8":
        raise DatabaseError(
            f"The database {name} has the encoding {encoding}, but fragcat needs UTF8. Nothing "
            "was changed. Make one with: createdb --encoding=UTF8 --template=template0 NAME"
        )
