"""Verifying a catalog. It reads one consistent state, and changes nothing."""

from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection

from fragcat_catalog.database.connection import Database, Location, database_url
from fragcat_catalog.database.failures import DamagedError
from fragcat_catalog.database.schema import SCHEMA_VERSION, schema_version
from fragcat_catalog.errors import InputError
from fragcat_catalog.integrity import contents, engine, history
from fragcat_catalog.integrity.report import CheckReport, Findings


def check_at(location: Location) -> CheckReport:
    """Unlike opening, this neither creates nor upgrades: a mistyped path must not pass."""
    url = database_url(location)
    if url.get_backend_name() == "sqlite" and not Path(str(url.database)).exists():
        raise InputError(f"There is no catalog at {url.database}.", "db")
    with closing(Database(location)) as database:
        return check(database)


def check(database: Database) -> CheckReport:
    found = Findings()
    try:
        with database.reading() as connection:
            _require_current(database, connection)
            # What a damaged file or a missing table gives back would only mislead.
            if engine.is_readable(connection, found):
                engine.check_protection(connection, found)
                history.check_history(connection, found)
                contents.check_contents(connection, found)
            else:
                found.warn("The records were not checked, since they cannot be read reliably.")
    except DamagedError as error:
        found.add("engine", "The database", str(error))
    return found.report(database.name)


def _require_current(database: Database, connection: Connection) -> None:
    version = schema_version(connection)
    if version is None:
        raise InputError(f"There is no catalog at {database.name}.", "db")
    if version != SCHEMA_VERSION:
        raise InputError(
            f"This catalog has the older schema {version}, and a check changes nothing. Any other "
            "command, such as fragcat search, upgrades it. Check it after that.",
            "db",
        )
