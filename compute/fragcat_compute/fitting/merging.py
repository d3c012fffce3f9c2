"""Making a large table of outcomes small, without changing its likelihood."""

from collections.abc import Sequence

import numpy as np

from fragcat_compute.arrays import Floats


def merged_rows(columns: Sequence[Floats], counts: Floats) -> tuple[list[Floats], Floats]:
    """The distinct rows, sorted by the first column, and the sum of the counts of each."""
    order = np.lexsort(columns[::-1])
    ordered = [column[order] for column in columns]
    is_new = np.any([column[1:] != column[:-1] for column in ordered], axis=0)
    starts = np.flatnonzero(np.append(True, is_new))
    return [column[starts] for column in ordered], np.add.reduceat(counts[order], starts)


def to_digits(values: Floats, digits: int) -> Floats:
    """Values of zero or more, rounded to significant digits."""
    places = digits - 1 - np.floor(np.log10(np.where(values > 0, values, 1)))
    # Powers of ten are exact only above one, so multiply by some and divide by others.
    up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
    return np.asarray(np.round(values * up / down) * down / up)
