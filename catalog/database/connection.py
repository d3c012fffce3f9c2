"""Finding the database, and transactions on it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, exc, func, make_url, select

from catalog.errors import DatabaseError

Location = str | os.PathLike[str] | None

_WRITE_LOCK = 0x66726167  # "frag"
_SQLITE_LOCK_WAIT_S = 60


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


def _default_path() -> Path:
    from platformdirs import user_data_path

    return user_data_path("fragcat", appauthor=False) / "catalog.db"


class Database:
    def __init__(self, location: Location = None) -> None:
        self.url = database_url(location)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        try:
            if self.is_sqlite:
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
                self.engine = create_engine(self.url, connect_args={"timeout": _SQLITE_LOCK_WAIT_S})
                event.listen(self.engine, "connect", _configure_sqlite)
            else:
                self.engine = create_engine(self.url, pool_pre_ping=True)
        except OSError as error:
            raise DatabaseError(f"Cannot create the folder of {self.name}: {error}") from None
        except (ImportError, exc.NoSuchModuleError):
            raise DatabaseError(
                f"The driver {self.url.drivername} is not installed. For PostgreSQL, run "
                'pip install ".[postgresql]" in the fragcat folder, and use a postgresql:// URL.'
            ) from None

    @property
    def name(self) -> str:
        """The file or the URL, without any password."""
        if self.is_sqlite:
            return str(self.url.database)
        return self.url.difference_update_query(["password"]).render_as_string()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees one consistent state of the catalog."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """An all-or-nothing transaction. Writers take turns, so a check stays true until commit."""
        with self._connected() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(select(func.pg_advisory_xact_lock(_WRITE_LOCK)))
            yield connection
            connection.commit()

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except exc.DBAPIError as error:
            cause = str(error.orig).strip().splitlines()[0].rstrip(".")
            raise DatabaseError(f"Cannot use the database {self.name}: {cause}.") from error


def _configure_sqlite(connection: Any, _record: object) -> None:
    # Transactions are begun by hand, since the driver would leave reads and DDL outside them.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
    # The triggers make a journal for every statement, and a large import rereads its indexes.
    connection.execute("PRAGMA temp_store = MEMORY")
    connection.execute("PRAGMA cache_size = -32000")
