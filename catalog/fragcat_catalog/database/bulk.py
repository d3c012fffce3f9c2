"""Many rows at once."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any, TypeVar

from sqlalchemy import (
    ARRAY,
    ColumnElement,
    Connection,
    Integer,
    Table,
    Text,
    any_,
    func,
    literal,
    select,
    text,
)
from sqlalchemy.exc import DBAPIError

from fragcat_catalog.database.tables import UtcTime

Item = TypeVar("Item")

_MANY_ROWS = 200
_MOST_PARAMETERS = 2000
_PLANNED_WITH = (
    "records (pk, id_key, published_number, retired_reason, newest_number), "
    "revisions (pk, record_pk, number, kind, scheme, measure), "
    "limit_states (revision_pk, state_key, beta, dimension, median_si), "
    "events (pk, revision_pk, action), search_order, search_bitmaps (term, block), "
    "batch_members, revision_figures"
)


def in_parts(items: Iterable[Item], size: int = _MOST_PARAMETERS) -> Iterator[list[Item]]:
    """The default size fits in one statement's parameters."""
    remaining = iter(items)
    while part := list(islice(remaining, size)):
        yield part


def among(
    connection: Connection, column: ColumnElement[Any], values: Sequence[int] | Sequence[str]
) -> ColumnElement[bool]:
    """As IN, for any number of values. Many go as one parameter, which is much quicker."""
    if connection.dialect.name == "sqlite":
        if len(values) <= _MOST_PARAMETERS:
            return column.in_(values)
        return column.in_(select(func.json_each(json.dumps(list(values))).table_valued("value")))
    array: ARRAY[Any] = ARRAY(Integer if isinstance(column.type, Integer) else Text)
    return column == any_(literal(list(values), array))


def insert_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Every row has the same keys. Many rows go straight to the driver, which is much quicker."""
    dialect = connection.dialect
    if len(rows) < _MANY_ROWS or dialect.driver not in ("psycopg", "pysqlite"):
        if rows:
            connection.execute(table.insert(), rows)
        return
    names, columns = list(rows[0]), []
    for name in names:
        column = list(map(itemgetter(name), rows))
        if isinstance(kind := table.c[name].type, UtcTime):
            convert = kind.dialect_impl(dialect).bind_processor(dialect)
            column = list(map(cache(convert), column)) if convert else column
        columns.append(column)
    target = f"{table.name} ({', '.join(map(dialect.identifier_preparer.quote, names))})"
    values = list(zip(*columns, strict=True))
    if dialect.name == "sqlite":
        marks = ", ".join("?" * len(names))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", values)
    else:
        _copy(connection, f"COPY {target} FROM STDIN", values)


def _copy(connection: Connection, statement: str, rows: Iterable[Sequence[Any]]) -> None:
    import psycopg

    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)
    except psycopg.Error as error:
        raise DBAPIError(statement, None, error) from error


def refresh_statistics(connection: Connection) -> None:
    """During and after a large load, so that the planner knows how large each table is."""
    if connection.dialect.name == "postgresql":
        connection.execute(text(f"ANALYZE {_PLANNED_WITH}"))
