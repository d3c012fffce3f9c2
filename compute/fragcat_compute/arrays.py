"""Array types."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def log_or_minus_infinity(x: Floats) -> Floats:
    """ln x, and -inf where x is not positive."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0.0))


def as_floats(values: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(values, dtype=np.float64))
