"""Bringing a database's schema up to this program's."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, inspect

from fragcat_catalog.errors import DatabaseError, UnavailableError
from fragcat_catalog.shipped_folders import shipped_folder
from fragcat_catalog.text import _

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration, stated here so that opening a current database need not load Alembic.
SCHEMA_VERSION = "0006"
VERSION_TABLE = "fragcat_version"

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
    return _stored_version(connection)


def require_current_schema(connection: Connection) -> None:
    """Another program may upgrade a catalog while this one has it open."""
    if (version := _stored_version(connection)) != SCHEMA_VERSION:
        raise UnavailableError(
            _(
                "The catalog has gone back to schema {version} since fragcat opened it. Start "
                "fragcat again.",
                version=version,
            )
        )


def _stored_version(connection: Connection) -> str | None:
    query = f"SELECT version_num FROM {VERSION_TABLE}"
    version: str | None = connection.exec_driver_sql(query).scalar()
    if version is not None and version > SCHEMA_VERSION:
        raise UnavailableError(
            _(
                "This catalog was written by a newer fragcat (schema {version}; this program "
                "knows {known}). Upgrade fragcat to open it.",
                version=version,
                known=SCHEMA_VERSION,
            )
        )
    return version


def alembic_config(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection, "version_table": VERSION_TABLE})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    return config


def migrate(connection: Connection, version: str = SCHEMA_VERSION) -> None:
    from alembic import command

    command.upgrade(alembic_config(connection), version)
