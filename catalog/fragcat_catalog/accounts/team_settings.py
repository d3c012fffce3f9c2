"""The settings of a server."""

import secrets

from sqlalchemy import Connection

from fragcat_catalog.accounts import trail
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.settings import read_setting, write_setting
from fragcat_catalog.fields import Frozen

SECRET_KEY = "secret_key"
_ANONYMOUS_READING = "anonymous_reading"


class TeamSettings(Frozen):
    anonymous_reading: bool
    """Whether people who are not logged in may read and calculate."""


def read_team_settings(connection: Connection) -> TeamSettings:
    return TeamSettings(anonymous_reading=read_setting(connection, _ANONYMOUS_READING) == "yes")


def write_team_settings(
    connection: Connection, settings: TeamSettings, by: Actor | None = None
) -> None:
    if settings != read_team_settings(connection):
        state = "allowed" if settings.anonymous_reading else "forbidden"
        trail.note(connection, by, None, f"anonymous reading {state}")
    write_setting(connection, _ANONYMOUS_READING, "yes" if settings.anonymous_reading else "no")


def secret_key(database: Database) -> str:
    """Made on first use and kept in the database, so that every worker signs cookies alike."""
    with database.reading() as connection:
        key = read_setting(connection, SECRET_KEY)
    if key is None:
        with database.writing(unseen=True) as connection:
            key = read_setting(connection, SECRET_KEY) or secrets.token_hex(32)
            write_setting(connection, SECRET_KEY, key)
    return key
