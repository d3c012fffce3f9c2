"""Many rows at once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

from sqlalchemy import Connection, Table, text

Item = TypeVar("Item")

_ROWS_FOR_COPY = 200


def in_parts(items: Iterable[Item], size: int = 2000) -> Iterator[list[Item]]:
    """The default size fits in one statement's parameters."""
    remaining = iter(items)
    while part := list(islice(remaining, size)):
        yield part


def insert_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    if len(rows) >= _ROWS_FOR_COPY and connection.dialect.driver == "psycopg":
        _copy(connection, table, rows)
    elif rows:
        connection.execute(table.insert(), rows)


def _copy(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    import psycopg
    from sqlalchemy.exc import DBAPIError

    names, dialect = list(rows[0]), connection.dialect
    converters = [(name, _converter(table, name, connection)) for name in names]
    listing = ", ".join(map(dialect.identifier_preparer.quote, names))
    statement = f"COPY {table.name} ({listing}) FROM STDIN"
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row([row[n] if to is None else to(row[n]) for n, to in converters])
    except psycopg.Error as error:
        raise DBAPIError(statement, None, error) from error


def _converter(table: Table, name: str, connection: Connection) -> Any:
    return table.c[name].type.bind_processor(connection.dialect)


def refresh_statistics(connection: Connection) -> None:
    """After a large load, so that the planner knows how large each table is."""
    if connection.dialect.name == "postgresql":
        connection.execute(text("ANALYZE records, revisions, limit_states, events, search_order"))
