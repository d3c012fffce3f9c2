"""Columns as their distinct values, so that the work on a row is done once for all like it."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa

from fragcat_catalog.formats.arrow_arrays import to_numpy
from fragcat_compute.damage.curve_bank import Indices

Column: TypeAlias = pa.Array | Sequence[pa.Array]
"""Of several, the first that says something about a row counts."""


class Indexed(NamedTuple):
    which: Indices
    values: Sequence[Any]


def read_column(column: Column, read: Callable[[str], Hashable], default: Hashable) -> Indexed:
    """`read` gives a false value for a cell that says nothing."""
    numbers: dict[Hashable, int] = {None: 0}
    which = None
    for part in [column] if isinstance(column, pa.Array) else column:
        encoded = part.dictionary_encode(null_encoding="encode")
        values = (read(text or "") or None for text in encoded.dictionary.to_pylist())
        found = np.array([numbers.setdefault(value, len(numbers)) for value in values], np.intp)
        own = found[to_numpy(encoded.indices, np.intp)]
        which = own if which is None else np.where(which > 0, which, own)
    return Indexed(np.zeros(1, np.intp) if which is None else which, [default, *list(numbers)[1:]])


def distinct_rows(columns: Sequence[Indexed]) -> tuple[Indices, list[tuple[Any, ...]]]:
    """Each row's position among the distinct rows, and those rows."""
    indices = np.broadcast_arrays(*(column.which for column in columns))
    codes, count = np.zeros(len(indices[0]), np.intp), 1
    for which, column in zip(indices, columns, strict=True):
        if count * len(column.values) >= 2**62:
            codes = np.unique(codes, return_inverse=True)[1]
            count = len(codes)
        if len(column.values) > 1:
            codes, count = codes * len(column.values) + which, count * len(column.values)
    distinct, positions = np.unique(codes, return_inverse=True)
    examples = np.empty(len(distinct), np.intp)
    examples[positions] = np.arange(len(positions))
    cells = (
        map(column.values.__getitem__, which[examples].tolist())
        for which, column in zip(indices, columns, strict=True)
    )
    return positions, list(zip(*cells, strict=True))
