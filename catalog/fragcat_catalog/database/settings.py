"""Named values that belong to the catalog as a whole."""

from sqlalchemy import Connection, select

from fragcat_catalog.database.tables import settings


def read_setting(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(settings.c.value).where(settings.c.name == name))


def write_setting(connection: Connection, name: str, value: str) -> None:
    connection.execute(settings.delete().where(settings.c.name == name))
    connection.execute(settings.insert().values(name=name, value=value))
