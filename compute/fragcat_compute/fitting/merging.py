"""Making a large table of outcomes small, without changing its likelihood."""

from collections.abc import Sequence

import numpy as np

from fragcat_compute.arrays import Floats


def merged_rows(columns: Sequence[Floats], counts: Floats) -> tuple[list[Floats], Floats]:
    """Return the distinct rows of a table, and the sum of the counts of each.

    Parameters
    ----------
    columns
        The columns of the table, of equal length, in any units.
    counts
        How many outcomes each row stands for.

    Returns
    -------
    columns
        In the same units, sorted by the first column.
    counts
        One per distinct row.
    """
    order = np.lexsort(columns[::-1])
    ordered = [column[order] for column in columns]
    is_new = np.any([column[1:] != column[:-1] for column in ordered], axis=0)
    starts = np.flatnonzero(np.append(True, is_new))
    return [column[starts] for column in ordered], np.add.reduceat(counts[order], starts)


def to_digits(values: Floats, digits: int) -> Floats:
    """Return values rounded to a number of significant digits.

    Parameters
    ----------
    values
        Numbers of zero or more, in any unit.
    digits
        The number of significant digits to keep.

    Returns
    -------
    rounded
        In the unit and the shape of `values`.
    """
    places = digits - 1 - np.floor(np.log10(np.where(values > 0, values, 1)))
    # Powers of ten are exact only above one, so multiply by some and divide by others.
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.asarray(np.round(values * up / down) * down / up)
