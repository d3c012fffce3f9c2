"""The standard normal CDF from a table, three times as fast as SciPy's, to within 3e-11."""

from functools import cache

import numpy as np
import scipy

from fragcat_compute.arrays import Floats

_LARGEST_SCORE = 8.5
"""Beyond this score the CDF is within 1e-17 of 0 or 1, and is taken as that."""
STEPS_PER_SCORE = 512
MIDDLE = _LARGEST_SCORE * STEPS_PER_SCORE


@cache
def _parabolas() -> tuple[Floats, Floats, Floats]:
    """Each step's parabola passes through the CDF at its two ends and its middle."""
    values = scipy.special.ndtr(np.arange(4 * MIDDLE + 3) / (2 * STEPS_PER_SCORE) - _LARGEST_SCORE)
    values[0] = 0
    start, middle, end = values[:-2:2], values[1:-1:2], values[2::2]
    return start.copy(), 4 * middle - 3 * start - end, 2 * (start - 2 * middle + end)


def normal_cdf_at_steps(steps: Floats, out: Floats) -> None:
    """Write the standard normal CDF Φ(score) into `out`, from a parabola for each step.

    Parameters
    ----------
    steps
        MIDDLE + STEPS_PER_SCORE * score, dimensionless. This array is overwritten.
    out
        Receives the probabilities. It has the shape of `steps`.
    """
    constant, linear, square = _parabolas()
    np.clip(steps, 0, 2 * MIDDLE, out=steps)
    whole = steps.astype(np.intp)
    steps -= whole
    found = square.take(whole, mode="clip")
    found *= steps
    found += linear.take(whole, mode="clip")
    found *= steps
    np.add(found, constant.take(whole, mode="clip"), out=out)
