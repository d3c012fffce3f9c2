"""Thousands of classes share a few hundred records, so each is read and checked only once."""

from functools import cache
from typing import Any

from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.request import PortfolioInput


class _RememberingReader(Reader):
    def __init__(self, reader: Reader) -> None:
        super().__init__(reader.connection, reader.visible, reader.release)
        self.get = cache(super().get)  # type: ignore[method-assign]
        self.all_of_kind = cache(super().all_of_kind)  # type: ignore[method-assign]


class RememberingContext(Context):
    def __init__(self, reader: Reader, request: PortfolioInput) -> None:
        own = _RememberingReader(reader.as_of(request.release))
        super().__init__(own, request.pin, request.earlier_rule)
        self._peeked: dict[str, Revision[Record]] = {}
        self._checked: dict[tuple[str, Any], Revision[Any]] = {}

    def peek(self, text: str) -> Revision[Record]:
        if text not in self._peeked:
            self._peeked[text] = super().peek(text)
        return self._peeked[text]

    def use(self, text: str, kind: Any, field: str) -> Revision[Any]:
        if (text, kind) not in self._checked:
            self._checked[text, kind] = super().use(text, kind, field)
        return self._checked[text, kind]

    def aside(self) -> Context:
        """It keeps its own warnings, so it checks each record again."""
        other: Any = super().aside()
        other._checked = {}
        return other  # type: ignore[no-any-return]
