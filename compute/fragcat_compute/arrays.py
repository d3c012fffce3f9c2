"""Array types."""

import math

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


def distinct(values: Floats) -> Floats:
    """Return the distinct values in rising order. For few values, `np.unique` is far slower.

    Parameters
    ----------
    values
        Numbers in any unit, along one axis. None is NaN.

    Returns
    -------
    values
        In the same unit.
    """
    rising = np.sort(values)
    return np.concatenate([rising[:1], rising[1:][rising[1:] > rising[:-1]]])


def in_equal_ratios(first: float, last: float, count: int) -> Floats:
    """Return first × (last / first)^(i / (count − 1)), as `np.geomspace` does far more slowly.

    Parameters
    ----------
    first, last
        The ends, above zero, in any one unit.
    count
        The number of values, which is at least 2.

    Returns
    -------
    values
        In the same unit, with exactly these ends.
    """
    start, end = math.log10(first), math.log10(last)
    values = 10.0 ** (np.arange(count) * ((end - start) / (count - 1)) + start)
    values[0], values[-1] = first, last
    return as_floats(values)


def in_steps(points: Floats, steps: int) -> Floats:
    """Return the points, with each interval between them cut into equal steps.

    Parameters
    ----------
    points
        Two or more values, in any unit.
    steps
        The number of steps in each interval.
    """
    places = np.arange((len(points) - 1) * steps + 1) / steps
    return np.asarray(np.interp(places, np.arange(len(points)), points))


def midway_edges(points: Floats) -> Floats:
    """Return the values midway between the points, and half an interval beyond each end.

    Parameters
    ----------
    points
        Two or more rising values, in any unit.
    """
    padded = np.pad(points, 1, mode="reflect", reflect_type="odd")
    return np.asarray((padded[:-1] + padded[1:]) / 2)
