"""The schema's version: bringing it up to this program's, and holding every writer to it."""

import secrets
from typing import TYPE_CHECKING

from sqlalchemy import Connection, column, inspect, table

from fragcat_catalog.errors import DatabaseError, UnavailableError
from fragcat_catalog.shipped_folders import shipped_folder
from fragcat_catalog.text import _

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration, stated here so that opening a current database need not load Alembic.
SCHEMA_VERSION = "0007"
VERSION_TABLE = "fragcat_version"
_FIRST_WITH_WRITER = "0007"
_VERSION_ROW = table(VERSION_TABLE, column("writer"), column("stamp"))
_STAMP = "fragcat stamp"

# Found by path: a user's own project may well have a package named `migrations`.
_MIGRATIONS = shipped_folder("migrations")


def schema_version(connection: Connection) -> str | None:
    """The database's version, or None when it is new. Refuses one that is not ours to change."""
    inspector = inspect(connection)
    if not inspector.has_table(VERSION_TABLE):
        if connection.dialect.name == "sqlite" and inspector.get_table_names():
            raise DatabaseError(
                "This SQLite file belongs to another program, so fragcat has left it alone. "
                "Name a new file or a fragcat catalog."
            )
        return None
    return _stored(connection)[0]


def require_current_schema(connection: Connection) -> None:
    """Another program may upgrade a catalog while this one has it open."""
    version, connection.info[_STAMP] = _stored(connection)
    if version != SCHEMA_VERSION:
        raise UnavailableError(
            _(
                "The catalog has gone back to schema {version} since fragcat opened it. Start "
                "fragcat again.",
                version=version,
            )
        )


def state_stamp(connection: Connection) -> str | None:
    """A random text that each visible change replaces: equal stamps mean equal catalogs.

    It costs no query. It is None in a write transaction, and before the catalog is opened.
    """
    stamp: str | None = connection.info.get(_STAMP)
    return stamp


def name_writer(connection: Connection, version: str | None) -> None:
    """Triggers refuse a transaction that does not, which is how earlier releases are kept out.

    It is in a row, and not in the session, so that it holds through a pooler.
    """
    connection.info[_STAMP] = None
    if (version or "") >= _FIRST_WITH_WRITER:
        connection.execute(_VERSION_ROW.update().values(writer=SCHEMA_VERSION))


def sign_off(connection: Connection, version: str | None, *, unseen: bool) -> None:
    """The last statement of a write transaction."""
    if (version or "") >= _FIRST_WITH_WRITER:
        stamp = {} if unseen else {"stamp": secrets.token_hex(16)}
        connection.execute(_VERSION_ROW.update().values(writer=None, **stamp))


def _stored(connection: Connection) -> tuple[str | None, str | None]:
    """The version, and the stamp if that version has one."""
    row = connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE}").first()
    version = row.version_num if row else None
    if version is not None and version > SCHEMA_VERSION:
        raise UnavailableError(
            _(
                "This catalog was written by a newer fragcat (schema {version}; this program "
                "knows {known}). Upgrade fragcat to open it.",
                version=version,
                known=SCHEMA_VERSION,
            )
        )
    return version, getattr(row, "stamp", None)


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    return config


def migrate(connection: Connection, version: str = SCHEMA_VERSION) -> None:
    from alembic import command

    if connection.dialect.name == "postgresql" and schema_version(connection):
        # Every reader begins with this table. Taken last, it could deadlock with one of them.
        connection.exec_driver_sql(f"LOCK TABLE {VERSION_TABLE}")
    command.upgrade(alembic_config(connection), version)
    name_writer(connection, version)
