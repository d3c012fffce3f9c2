"""Array types."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def log_or_minus_infinity(x: Floats) -> Floats:
    """Return ln x, and -inf where x is not positive.

    Parameters
    ----------
    x
        Numbers in any unit.

    Returns
    -------
    logarithms
        In the shape of `x`.
    """
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0.0))


def as_floats(values: ArrayLike) -> Floats:
    """Return the values as an array of floats with at least one axis.

    Parameters
    ----------
    values
        A number, or a sequence or an array of numbers, in any unit.

    Returns
    -------
    array
        In the unit and the shape of `values`. A single number gets the shape (1,).
    """
    return np.atleast_1d(np.asarray(values, dtype=np.float64))
