"""Remembering what was read from the search index, for as long as the catalog stays the same."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_MOST_REMEMBERED = 256
# Every change to the index adds an event. Its time tells it from one that was rolled back.
_NEWEST_EVENT = "SELECT pk, created_at FROM events ORDER BY pk DESC LIMIT 1"
_by_engine: WeakKeyDictionary[Engine, tuple[object, dict[Hashable, Any]]] = WeakKeyDictionary()


def remembered(
    read: Callable[Concatenate[Connection, Arguments], Value],
) -> Callable[Concatenate[Connection, Arguments], Value]:
    """Nobody may change what it returns."""

    @wraps(read)
    def recall(
        connection: Connection, /, *given: Arguments.args, **named: Arguments.kwargs
    ) -> Value:
        state = connection.exec_driver_sql(_NEWEST_EVENT).first()
        known_at, known = _by_engine.get(connection.engine, (None, {}))
        if state is None or state != known_at or len(known) >= _MOST_REMEMBERED:
            known = {}
            _by_engine[connection.engine] = state, known
        key = read, given, *named.items()
        if key not in known:
            known[key] = read(connection, *given, **named)
        value: Value = known[key]
        return value

    return recall
