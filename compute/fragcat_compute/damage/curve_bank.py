"""Many sets of curves, evaluated at once for assets that each use one of them."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.damage.normal_table import MIDDLE, STEPS_PER_SCORE, normal_cdf_at_steps
from fragcat_compute.damage.states import UNCLAMPED, CurveSet
from fragcat_compute.forms.lognormal import Lognormal

Indices = NDArray[np.intp]

# So many assets at a time stay in the processor's cache.
BLOCK = 16_384


def groups_of(which: Indices) -> Iterator[tuple[int, Indices]]:
    """Yield each distinct value, from the lowest up, with the positions that have it.

    Parameters
    ----------
    which
        Whole numbers of zero or more, such as the index of each asset's set of curves.
    """
    if not len(which):
        return
    small = which.astype(np.uint16) if which.max() < 2**16 else which  # These sort in linear time.
    order = np.argsort(small, kind="stable")
    starts = np.flatnonzero(np.diff(small[order])) + 1
    for rows in np.split(order, starts):
        yield int(which[rows[0]]), rows


class CurveBank:
    """Lognormal sets need no grouping: each asset's parameters are looked up beside it."""

    def __init__(self, sets: Sequence[CurveSet]) -> None:
        """Put the parameters of the lognormal curves into tables.

        Parameters
        ----------
        sets
            The sets of curves. They may differ in their units and in their numbers of states.
        """
        self.sets = sets
        self.depth = max(len(curves.forms) for curves in sets)
        self._is_other = np.zeros(len(sets), dtype=bool)
        # A state that a set lacks is never reached.
        self._slopes = np.ones((self.depth, len(sets)))
        self._offsets = np.full((self.depth, len(sets)), -np.inf)
        for column, curves in enumerate(sets):
            for row, form in enumerate(curves.forms):
                if isinstance(form, Lognormal):
                    self._slopes[row, column] = slope = STEPS_PER_SCORE / form.beta
                    self._offsets[row, column] = MIDDLE - np.log(form.median) * slope
                else:
                    self._is_other[column] = True
        self._limits = np.array([curves.no_damage_limit for curves in sets])
        self._clamps = np.array([curves.clamp for curves in sets]).T
        self._has_limits = any(c.no_damage_limit > -np.inf or c.clamp != UNCLAMPED for c in sets)

    def exceedance(self, which: Indices, intensity: Floats) -> Floats:
        """Return each asset's probability of reaching each state, as `CurveSet.exceedance` does.

        Parameters
        ----------
        which
            For each asset, the position of its curves in `sets`.
        intensity
            The intensity at each asset, in its curves' own unit.

        Returns
        -------
        probabilities
            A row per state and a column per asset. It is 0 for a state that the asset's set lacks.
        """
        found = np.empty((self.depth, len(which)))
        if not self._is_other.all():
            for start in range(0, len(which), BLOCK):
                part = slice(start, start + BLOCK)
                self._lognormal(which[part], intensity[part], found[:, part])
        if self._is_other.any():
            others = np.flatnonzero(self._is_other[which])
            found[:, others] = 0
            for number, rows in groups_of(which[others]):
                own = self.sets[number].exceedance(intensity[others[rows]])
                found[: len(own), others[rows]] = own
        return found

    def _lognormal(self, which: Indices, intensity: Floats, out: Floats) -> None:
        if self._has_limits:
            clamped = np.clip(intensity, *self._clamps[:, which])
            intensity = np.where(intensity <= self._limits[which], 0.0, clamped)
        steps = self._slopes.take(which, axis=1, mode="clip")
        steps *= log_or_minus_infinity(intensity)
        steps += self._offsets.take(which, axis=1, mode="clip")
        normal_cdf_at_steps(steps, out)
        np.minimum(out[-1], 1, out=out[-1])
        for state in reversed(range(self.depth - 1)):
            np.clip(out[state], out[state + 1], 1, out=out[state])
