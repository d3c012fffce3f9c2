"""What has been read or worked out from one state of a catalog, kept until that state changes."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, Engine

from fragcat_catalog.database.schema import state_stamp

Found = TypeVar("Found")
Arguments = ParamSpec("Arguments")

MOST_BYTES = 64 << 20
"""For each open catalog, by the sizes that are stated for its entries."""
SMALL = 2000


class Memory:
    """The entries that were used last stay. Threads share them, so nobody may change one."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self.free_bytes = self._most_bytes = most_bytes
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def recall(
        self, key: Hashable, find: Callable[[], Found], size: int | Callable[[Found], int] = SMALL
    ) -> Found:
        """`key` holds all that `find` depends on, beside the catalog. An error is not kept."""
        with self._lock:
            if entry := self._entries.get(key):
                self._entries.move_to_end(key)
                kept: Found = entry[0]
                return kept
        found = find()
        taken = SMALL + (size if isinstance(size, int) else size(found))
        with self._lock:
            if key not in self._entries and taken <= self._most_bytes // 2:
                self._entries[key] = found, taken
                self.free_bytes -= taken
                while self.free_bytes < 0:
                    self.free_bytes += self._entries.popitem(last=False)[1][1]
        return found


_NOTHING = Memory(0)
_latest: WeakKeyDictionary[Engine, tuple[Hashable, Memory]] = WeakKeyDictionary()


def memory_of(connection: Connection) -> Memory:
    """That of the state which the transaction sees. One that writes remembers nothing."""
    stamp = state_stamp(connection)
    if stamp is None:
        return _NOTHING
    latest = _latest.get(connection.engine)
    if latest is None or latest[0] != stamp:
        latest = _latest[connection.engine] = stamp, Memory()
    return latest[1]


def remembered(
    read: Callable[Concatenate[Connection, Arguments], Found],
) -> Callable[Concatenate[Connection, Arguments], Found]:
    """For a function that gives plain values, and depends only on the catalog and its arguments."""

    @wraps(read)
    def recall(
        connection: Connection, /, *given: Arguments.args, **named: Arguments.kwargs
    ) -> Found:
        key = read, given, *named.items()
        return memory_of(connection).recall(key, lambda: read(connection, *given, **named), _bytes)

    return recall


def _bytes(value: object) -> int:
    if isinstance(value, dict):
        return sys.getsizeof(value) + sum(map(_bytes, value.items()))
    return sys.getsizeof(value) + (
        sum(map(_bytes, value)) if isinstance(value, list | tuple) else 0
    )
