"""Keeping a few tasks under way, and no more, which is what bounds the memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def read_ahead(items: Iterable[Item], ahead: int) -> Iterator[Item]:
    """The same items in order, each given once `ahead` later ones have been asked for."""
    pending: deque[Item] = deque()
    for item in items:
        pending.append(item)
        if len(pending) > ahead:
            yield pending.popleft()
    while pending:
        yield pending.popleft()
