"""A large table, and the chunks of arrays that it is read in."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


@dataclass
class Chunk:
    lines: NDArray[np.int64]
    """Where each row stands in the file. In Parquet, its row number."""
    numbers: dict[str, NDArray[np.float64]]
    """An empty cell, or one such as NA, is NaN."""
    texts: dict[str, pa.Array]
    """An empty cell is an empty string."""
    faults: list[str] = field(default_factory=list)
    file: str = ""
    """Its file's name, when a table is made of several."""
    worked_out: dict[str, Any] = field(default_factory=dict)
    """What a reader has made of it, for when it is read again."""


Block = Callable[[], Chunk]
"""Call it to parse it. It can go to another thread or, pickled, to another machine."""


@dataclass(frozen=True)
class LargeTable:
    units: Mapping[str, str | None]
    """Each column, and the unit in its heading."""
    written: Mapping[str, str]
    warnings: list[str]
    blocks: Callable[[Collection[str], Collection[str]], Iterator[tuple[Block, float]]]
    """Given the numeric and the text columns: each block, and the share of the file read."""
    place: str = "Line"
    titles: Sequence[str] = ()
    """The lines above the heading."""
    headings: Sequence[str] = ()
    """All of them as the file has them, even those that the options leave out."""
