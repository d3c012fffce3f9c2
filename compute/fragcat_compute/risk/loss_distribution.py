"""The distribution of a loss ratio: at one intensity, and over all the events at a site."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats, distinct, in_equal_ratios, midway_edges
from fragcat_compute.damage.states import state_probabilities
from fragcat_compute.hazard.hazard_curves import HazardCurve

Exceeded = Callable[[Floats], Floats]
"""Takes loss ratios, with a row per set of weights, and gives how often each is exceeded."""

_CELLS_PER_DECADE = 100
_MOST_FREQUENT_RATE, _RAREST_RATE = 100.0, 1e-9
_DIGITS = 10


@dataclass(frozen=True)
class Outcomes:
    """A few loss ratios that can come about. Both arrays have a column per intensity."""

    losses: Floats
    """Shares of the value, with a row per outcome."""
    probabilities: Floats
    """The probability of each, between 0 and 1."""

    @property
    def mean_square(self) -> Floats:
        """The mean of the squared loss ratio at each intensity, Σ p L², dimensionless."""
        return np.asarray((self.probabilities * self.losses**2).sum(axis=0))

    def summed(self, weights: Floats) -> Exceeded:
        """Return the function Σ w(x) P(L > l | x) of the loss ratio l.

        Parameters
        ----------
        weights
            Rows of weights w, with a column per intensity: rates per year, or probabilities.

        Returns
        -------
        exceeded
            In the unit of `weights`.
        """
        losses, starts = self._runs
        levels, which = np.unique(losses.ravel(), return_inverse=True)
        by_run = np.add.reduceat(self.probabilities * weights[:, None], starts, axis=2)
        above = np.zeros((len(weights), len(levels) + 1))
        above[:, :-1] = [np.bincount(which, one.ravel()) for one in by_run]
        above = above[:, ::-1].cumsum(axis=1)[:, ::-1]
        rows = np.arange(len(weights))[:, None]
        return lambda losses: np.asarray(above[rows, levels.searchsorted(losses, "right")])

    @property
    def levels(self) -> Floats:
        """Every loss ratio that can come about, as a share of the value."""
        return self._runs[0].ravel()

    @cached_property
    def _runs(self) -> tuple[Floats, NDArray[np.intp]]:
        """The losses of each run of intensities that have the same ones, and where it starts."""
        changes = (self.losses[:, 1:] != self.losses[:, :-1]).any(axis=0)
        starts = np.flatnonzero(np.concatenate([[True], changes]))
        return self.losses[:, starts].round(_DIGITS), starts


@dataclass(frozen=True)
class Scatter:
    """A loss ratio that is lognormal or beta about its mean. Each array runs over intensities."""

    is_beta: bool
    """Whether it has a beta distribution. Otherwise it is lognormal, and is cut off at 1."""
    mean: Floats
    """The mean loss ratio m, between 0 and 1."""
    cov: Floats
    """The coefficient of variation c, dimensionless."""

    @property
    def mean_square(self) -> Floats:
        """The mean of the squared loss ratio before any cut, m² (1 + c²), dimensionless."""
        return self.mean**2 * (1 + self.cov**2)

    def summed(self, weights: Floats) -> Exceeded:
        """Return the function Σ w(x) P(L > l | x) of the loss ratio l.

            lognormal:  P = Φ((ln(m / l) − σ²/2) / σ),   σ² = ln(1 + c²)
            beta:       P = 1 − I_l(m n, (1 − m) n),     n = (1 − m) / (m c²) − 1

        Parameters
        ----------
        weights
            Rows of weights w, with a column per intensity: rates per year, or probabilities.

        Returns
        -------
        exceeded
            In the unit of `weights`. It is 0 from a loss ratio of 1 on.
        """
        is_certain = (self.mean <= 0) | (self.cov < 1e-6) | (self.is_beta & (self.mean >= 1))
        mean, cov = np.where(is_certain, 0.5, self.mean), np.where(is_certain, 0.5, self.cov)
        sigma = np.sqrt(np.log1p(cov**2))
        # Between two possible levels of a table, the spread can exceed what a beta can have.
        size = np.maximum((1 - mean) / (mean * cov**2) - 1, 1e-6)

        def exceeded(losses: Floats) -> Floats:
            level = losses[..., None]
            if self.is_beta:
                above = scipy.special.betainc((1 - mean) * size, mean * size, 1 - level)
            else:
                with np.errstate(divide="ignore"):
                    above = scipy.special.ndtr(np.log(mean / level) / sigma - sigma / 2)
            above = np.where(is_certain, self.mean > level, above) * (level < 1)
            return np.asarray(np.einsum("wlx,wx->wl", above, weights))

        return exceeded


def linked_outcomes(exceedances: Floats, steps: Floats) -> Outcomes:
    """Return the losses of a building in which one uniform number u sets every part's state.

        L(u) = min(1, Σ Δc_k [u < P_k])

    The mean is that of the parts taken one by one, Σ Δc_k P_k, unless the cap is reached.

    Parameters
    ----------
    exceedances
        The probabilities P_k, with a row per limit state of every part, and a column per intensity.
    steps
        The rise Δc_k in cost on reaching each of those states, as a share of the value.

    Returns
    -------
    outcomes
        One more than there are states. The first is no loss.
    """
    order = (-exceedances).argsort(axis=0, kind="stable")
    losses = np.zeros((len(order) + 1, order.shape[1]))
    for row, step in enumerate(steps[order]):
        losses[row + 1] = losses[row] + step
    probabilities = state_probabilities(exceedances[order, np.arange(order.shape[1])])
    return Outcomes(losses.clip(0, 1), probabilities)


def event_cells(
    hazard: HazardCurve, knots: Floats, starts: Floats, highest: float
) -> tuple[Floats, Floats]:
    """Return a site's events as a list of intensities, each with its annual rate.

    The hazard is cut into 100 cells per decade of the rate H. A cell from a to b has the rate
    H(a) − H(b), and the intensity at √(H(a) H(b)). The last cell holds all the rarer events.

    Parameters
    ----------
    hazard
        The site's hazard curve, which reaches down to every start.
    knots
        Intensities at which a cell must end, in the hazard's unit.
    starts
        Intensities from which to count events, in the hazard's unit.
    highest
        Stronger events are left out. It is in the hazard's unit, and may be infinite.

    Returns
    -------
    intensities
        In the hazard's unit, one per cell.
    rates
        Per year, with a row per start and a column per cell.
    """
    knots = knots[knots > 0]
    with np.errstate(over="ignore"):
        tops = hazard.rate(np.maximum(starts, 1e-100))
        marks = hazard.rate(knots)
    tops = np.where(starts > 0, tops, _MOST_FREQUENT_RATE)
    floor = float(hazard.rate(np.array([highest]))[0]) if highest < hazard.highest else 0.0
    top = max(float(tops.max()), floor, 1e-200)
    bottom = max(min(_RAREST_RATE, top * 1e-4), floor)
    steps = in_equal_ratios(bottom, top, 2 + int(_CELLS_PER_DECADE * np.log10(top / bottom)))
    edges = distinct(np.concatenate([steps, tops, marks]).clip(bottom, top))
    middles = np.concatenate([edges[:1], np.sqrt(edges[:-1]) * np.sqrt(edges[1:])])
    # A hazard that ends level never reaches the rarest rates.
    intensities = hazard.intensity_at(middles)
    intensities[np.isnan(intensities)] = 2 * knots.max(initial=1.0)
    return intensities, np.where(edges <= tops[:, None], np.diff(edges, prepend=floor), 0.0)


def openquake_cells(
    points: Floats, levels: Floats, level_rates: Floats, years: float
) -> tuple[Floats, Floats]:
    """Return a site's events as OpenQuake's classical risk calculator counts them.

    Each point of the vulnerability curve stands for the events that are nearer to it than to
    another, up to half an interval beyond each end. The hazard is interpolated by straight lines in
    the probability exp(−years H).

    Parameters
    ----------
    points
        Two or more rising intensities of a tabulated curve, in its own unit.
    levels
        The rising intensities of the hazard curve, in the same unit.
    level_rates
        The rate of exceedance H at each level, per year.
    years
        The time span of the hazard's probabilities, in years.

    Returns
    -------
    intensities
        The points.
    rates
        Per year, in one row with a column per point.

    References
    ----------
    GEM (2024), "The OpenQuake Engine User Manual", classical probabilistic risk.
    """
    ends = midway_edges(points)
    exceeded = -np.log(np.interp(ends, levels, np.exp(-years * level_rates))) / years
    return points, -np.diff(exceeded)[None]


def smallest_losses(exceeded: Exceeded, targets: Floats, levels: Floats | None = None) -> Floats:
    """Return the smallest loss ratio l with exceeded(l) ≤ target.

    With the target 1 / T it is the loss at the return period T. With 1 − p it is the p-quantile.

    Parameters
    ----------
    exceeded
        The rate per year, or the probability, with which a loss ratio is exceeded.
    targets
        In the same unit, with a row for each row of `exceeded`.
    levels
        The only loss ratios that can come about, as shares of the value. Without them, the loss is
        found by bisection.

    Returns
    -------
    losses
        Shares of the value between 0 and 1, in the shape of `targets`.
    """
    if levels is not None:
        levels = distinct(np.concatenate([levels, [0, 1]]))
        is_too_low = exceeded(levels[None, :-1])[:, None] > targets[..., None] * (1 + 1e-12)
        return np.asarray(levels[is_too_low.sum(axis=2)])
    low, high = np.zeros_like(targets), np.ones_like(targets)
    for __ in range(36):
        middle = (low + high) / 2
        is_too_low = exceeded(middle) > targets * (1 + 1e-12)
        low, high = np.where(is_too_low, middle, low), np.where(is_too_low, high, middle)
    return np.round((low + high) / 2, _DIGITS)
