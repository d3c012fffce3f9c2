"""An inventory's blocks, for the survey and then for the calculation."""

from collections.abc import Iterable
from itertools import islice

from fragcat_catalog.formats.chunks import Block, Chunk
from fragcat_compute.queries.portfolio.settings import Settings
from fragcat_compute.queries.portfolio.workers import Blocks

_KEPT_BLOCKS, _KEPT_ROWS = 32, 100_000


class _Kept:
    def __init__(self, block: Block) -> None:
        self._held: Block | Chunk = block

    def __call__(self) -> Chunk:
        chunk = self._held if isinstance(self._held, Chunk) else self._held()
        if len(chunk.lines) <= _KEPT_ROWS:
            self._held = chunk
        return chunk


def _distinct(*groups: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(name for names in groups for name in names))


def both_readings(settings: Settings, *, is_local: bool) -> tuple[Blocks, Blocks]:
    """A small inventory is parsed only once. A larger one would take too much memory."""
    table, layout, hazards = settings.table, settings.layout, settings.hazards
    keys = _distinct(layout.text, *(matcher.text for matcher in hazards.matchers))
    by = filter(table.units.__contains__, layout.by)
    numeric = _distinct(layout.numeric, hazards.numeric)
    text = _distinct(layout.roles.get("id", ()), keys, by, hazards.text)
    if is_local:
        first = islice(table.blocks(numeric, text), _KEPT_BLOCKS + 1)
        if len(kept := [(_Kept(block), share) for block, share in first]) <= _KEPT_BLOCKS:
            return kept, kept
    return table.blocks(layout.numeric, keys), table.blocks(numeric, text)
