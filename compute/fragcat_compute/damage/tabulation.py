"""Any curves as points, for programs that only join points with straight lines."""

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import CurveSet
from fragcat_compute.errors import CalculationError

TOLERANCE = 2e-7
MAX_POINTS = 10_000
_CHECKED_AT = np.array([0.25, 0.5, 0.75])


def tabulate(curves: CurveSet, lowest: float) -> tuple[Floats, Floats]:
    """Return points between which straight lines follow the curves to within `TOLERANCE`.

    It starts from the curves' knots, and splits each interval until it is straight enough. Below
    the first point every curve is zero, and above the last it is level.

    Parameters
    ----------
    curves
        The curves. Each is tabulated on its own, even where it crosses another.
    lowest
        The lowest intensity that the table may have, in the curves' own unit.

    Returns
    -------
    intensities
        Rising, in the curves' own unit.
    values
        Between 0 and 1, with a row per curve and a column per intensity.
    """
    start = max(lowest, float(np.nextafter(curves.no_damage_limit, np.inf)))
    knots = curves.knots()
    x = np.union1d(knots[knots > start], [start] if np.isfinite(start) else [])
    x = np.r_[x, 2 * abs(x[-1]) + 1] if len(x) < 2 else x
    x = _without_level_ends(x, curves.separate_values(x))
    while len(x) <= MAX_POINTS:
        y, widths = curves.separate_values(x), np.diff(x)
        inside = x[:-1, None] + widths[:, None] * _CHECKED_AT
        straight = y[:, :-1, None] + np.diff(y)[:, :, None] * _CHECKED_AT
        errors = np.abs(curves.separate_values(inside) - straight).max(axis=(0, 2))
        # A jump never gets straight, so it is only narrowed.
        is_coarse = (errors > TOLERANCE) & (widths > 1e-9 * np.abs(x[1:]) + 1e-30)
        if not is_coarse.any():
            return x, y
        parts = np.minimum(np.ceil(np.sqrt(errors[is_coarse] / TOLERANCE)), 8).astype(int)
        added = [
            np.linspace(left, right, count + 1)[1:-1]
            for left, right, count in zip(x[:-1][is_coarse], x[1:][is_coarse], parts, strict=True)
        ]
        x = np.union1d(x, np.concatenate(added))
    raise CalculationError("It would need a table of more than {limit:,} points.", limit=MAX_POINTS)


def _without_level_ends(x: Floats, y: Floats) -> Floats:
    """Drop the knots far out in the tails, where nothing changes any more."""
    is_zero, is_last = y.max(axis=0) < 1e-14, np.abs(y - y[:, -1:]).max(axis=0) < 1e-14
    first = max(int(np.argmin(is_zero)) - 1, 0)
    last = len(x) - int(np.argmin(is_last[::-1])) if not is_last.all() else len(x) - 1
    return x[first : max(last, first + 1) + 1]
