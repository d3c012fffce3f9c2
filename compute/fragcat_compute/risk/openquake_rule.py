"""OpenQuake's classical damage and risk sums, for many hazard curves on the same levels.

They are approximate, and serve to compare results. The reference is GEM, "The OpenQuake Engine
User Manual": classical probabilistic damage, and classical probabilistic risk.
"""

from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats, in_steps, midway_edges
from fragcat_compute.risk.loss_distribution import Scatter

_BELOW_ONE = 1 - 2.0**-53
_BLOCK = 4096


@dataclass(frozen=True)
class Interpolation:
    """Reads hazard curves between their levels, by straight lines in the probability."""

    levels: Floats
    """The rising intensities of the hazard curves."""
    years: float
    """The time span of the curves' probabilities."""

    def rates_at(self, intensities: Floats, rates: Floats) -> Floats:
        """Return H = −ln(1 − p) / years. Beyond the levels, p is that of the nearest one.

        Parameters
        ----------
        intensities
            In the unit of the levels.
        rates
            The rates of exceedance H, per year, with a row per site and a column per level.
        """
        place = np.interp(intensities, self.levels, np.arange(len(self.levels)))
        below = np.minimum(place.astype(np.intp), len(self.levels) - 2)
        lower, upper = (-np.expm1(-self.years * rates[:, at]) for at in (below, below + 1))
        between = np.minimum(lower + (place - below) * (upper - lower), _BELOW_ONE)
        return np.asarray(-np.log1p(-between) / self.years)


@dataclass(frozen=True)
class DamageSum:
    hazard: Interpolation
    intensities: Floats
    """Rising, in the unit of the hazard's levels and within them."""
    values: Floats
    """The curves F there, with a row per curve."""

    def annual(self, rates: Floats) -> Floats:
        """Return λ = Σ F(x[i]) (H[i−1] − H[i+1]) / 2, with the first and the last H repeated.

        Parameters
        ----------
        rates
            The rates of exceedance H, per year, with a row per site and a column per level.

        Returns
        -------
        sums
            Per year, with a row per curve and a column per site. An extra last row is the part
            from beyond the last level, which this rule drops.
        """
        padded = self.hazard.rates_at(np.pad(self.intensities, 1, mode="edge"), rates)
        return np.pad(self.values @ (padded[:, :-2] - padded[:, 2:]).T / 2, [(0, 1), (0, 0)])


@dataclass(frozen=True)
class LossSum:
    hazard: Interpolation
    points: Floats
    """The rising intensities of a tabulated vulnerability curve, in the unit of the levels."""
    scatter: Scatter
    """The loss ratio at each point."""
    steps: int
    """The number of loss ratios l from one mean loss ratio to the next."""
    years: float
    """The time span T of the loss."""
    shares: Floats
    """What each row of the result is, as a multiple of the loss ratio."""

    def annual(self, rates: Floats) -> Floats:
        """Return the mean of the largest loss ratio L in T years, divided by T.

            ∫ (1 − exp(−T Σ P(L ≥ l | x[i]) ΔH[i])) dl / T,   by trapezoids

        Each point x[i] stands for the events that are nearest to it, up to half an interval beyond
        each end. A point whose mean repeats the one before it is left out.

        Parameters
        ----------
        rates
            The rates of exceedance H, per year, with a row per site and a column per level.

        Returns
        -------
        sums
            Per year, with a row per share and a column per site, and an extra last row of zeros.
        """
        means, covs = self.scatter.mean, self.scatter.cov
        kept = np.flatnonzero(np.diff(means, prepend=-1))
        kept = kept if len(kept) > 1 else np.array([0, len(means) - 1])
        ends = midway_edges(self.points[kept])
        ratios = in_steps(np.union1d(means, [0, 1]), self.steps)
        each = (Scatter(self.scatter.is_beta, means[[at]], covs[[at]]) for at in kept)
        # Just below l, so that a loss of exactly l counts.
        reached = np.concatenate(
            [s.summed(np.ones((1, 1)))(ratios[None] * (1 - 1e-12)) for s in each]
        )
        found = np.empty(len(rates))
        for start in range(0, len(rates), _BLOCK):
            events = -np.diff(self.hazard.rates_at(ends, rates[start : start + _BLOCK]))
            chances = -np.expm1(-self.years * events @ reached)
            found[start : start + _BLOCK] = np.trapezoid(chances, ratios) / self.years
        return np.outer(np.r_[self.shares, 0], found)
