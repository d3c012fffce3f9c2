"""An OpenQuake job's region. The assets outside it are no part of the job."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.chunks import Block, Chunk
from fragcat_catalog.formats.openquake.job import Point
from fragcat_catalog.text import _, ngettext
from fragcat_compute.arrays import Floats
from fragcat_compute.geography.boundaries import are_inside
from fragcat_compute.queries.portfolio.settings import Settings


@dataclass(frozen=True)
class _Region:
    corners: Floats
    columns: list[str]

    def holds(self, chunk: Chunk) -> NDArray[np.bool_]:
        """An asset with no location stays, to be refused with its line."""
        lon, lat = (chunk.numbers[name] for name in self.columns)
        return np.asarray(are_inside(self.corners, lon, lat) | ~np.isfinite(lon + lat))

    def rows_of(self, block: Block) -> Chunk:
        chunk = block()
        rows = np.flatnonzero(self.holds(chunk))
        numbers = {name: values[rows] for name, values in chunk.numbers.items()}
        texts = {name: values.take(rows) for name, values in chunk.texts.items()}
        return replace(chunk, lines=chunk.lines[rows], numbers=numbers, texts=texts)


def within_region(settings: Settings, corners: Sequence[Point]) -> Settings:
    table, columns = settings.table, settings.layout.columns
    if not corners or "lon" not in columns:
        return settings
    region = _Region(np.array(corners), [columns["lon"], columns["lat"]])
    kept = [region.holds(block()) for block, __ in table.blocks(region.columns, [])]
    if not (outside := sum(int((~own).sum()) for own in kept)):
        return settings
    if not any(own.any() for own in kept):
        raise InputError(
            _("No asset is in the job's region. Each corner is a longitude and then a latitude."),
            "file",
        )
    settings.context.warn(
        ngettext(
            "{count:,} asset is outside the job's region, and is in no sum.",
            "{count:,} assets are outside the job's region, and are in no sum.",
            outside,
        )
    )

    def blocks(numeric: Collection[str], text: Collection[str]) -> Iterator[tuple[Block, float]]:
        for block, share in table.blocks(list(dict.fromkeys([*numeric, *region.columns])), text):
            yield partial(region.rows_of, block), share

    return replace(settings, table=replace(table, blocks=blocks))
