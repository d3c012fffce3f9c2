"""Assets that share an id. Only a fingerprint of each id is kept, at 8 bytes an asset."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fragcat_catalog.errors import first_few, quoted
from fragcat_catalog.formats.arrow_arrays import from_numpy
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.text import _

Fingerprints = NDArray[np.uint64]

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], dtype=np.uint64)
_NAMED = 10


def fingerprints(ids: pa.Array) -> Fingerprints:
    """Equal texts have equal fingerprints, and an empty one has 0. It reads 8 bytes at a time."""
    __, offsets, content = ids.buffers()
    ends = np.frombuffer(offsets, np.int32)[ids.offset : ids.offset + len(ids) + 1]
    data = (content.to_pybytes() if content else b"") + bytes(8)
    words = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
    starts, left = ends[:-1].astype(np.intp), np.diff(ends)
    found, rows = np.zeros(len(ids), dtype=np.uint64), np.arange(len(ids))
    while len(rows):
        mixed = (found[rows] ^ (words[starts] & _MASKS.take(left, mode="clip"))) * _MIXER
        found[rows] = mixed ^ (mixed >> np.uint64(29))
        goes_on = left > 8
        rows, starts, left = rows[goes_on], starts[goes_on] + 8, left[goes_on] - 8
    return found


def repeats_among(table: LargeTable, column: str, parts: Sequence[Fingerprints]) -> str | None:
    """A warning that names the first few. The column is read again to find them."""
    every = np.concatenate(parts)
    every.sort(kind="stable")  # Quick, since each part is sorted already.
    repeated = every[1:][every[1:] == every[:-1]]
    repeated = repeated[np.diff(repeated, prepend=np.uint64(0)) > 0]
    counts: Counter[str] = Counter()
    for block, __ in table.blocks([], [column]) if len(repeated) else ():
        ids = block().texts[column]
        rows = np.flatnonzero(np.isin(fingerprints(ids), repeated))
        counts.update(ids.take(from_numpy(rows[: 100 * _NAMED])).to_pylist())
        if len(counts) >= _NAMED:
            break
    if not counts:
        return None
    return _(
        "Some ids stand on several rows ({count:,} in all), and each row is counted as an asset of "
        "its own: {ids}.",
        count=len(repeated),
        ids=first_few([*map(quoted, counts)][:_NAMED]),
    )
