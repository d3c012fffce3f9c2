"""Between NumPy and Arrow, by their buffers.

Arrow's own conversions import pandas, which takes as long as reading a million rows.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def to_numpy(array: pa.Array, dtype: type[np.float64 | np.intp]) -> NDArray[Any]:
    """A null becomes NaN."""
    array = array.cast(pa.from_numpy_dtype(dtype))
    if array.null_count:
        array = array.fill_null(np.nan)
    return np.from_dlpack(array) if len(array) else np.empty(0, dtype)


def from_numpy(values: NDArray[Any]) -> pa.Array:
    """NaN becomes a null."""
    is_known = ~np.isnan(values)
    validity = None if is_known.all() else pa.py_buffer(np.packbits(is_known, bitorder="little"))
    buffers = [validity, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_texts(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)
