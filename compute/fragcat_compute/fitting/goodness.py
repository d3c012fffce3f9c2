"""Goodness of fit."""

import warnings

import numpy as np
import scipy
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.estimates import Goodness

_MOST_GROUPS = 20
_LEAST_VARIANCE = 2.0
_NEGLIGIBLE = 1e-12
_MOST_STRIPES = 30
_FEWEST_IN_A_STRIPE = 4
_MOST_POOLS = 15


def pool_starts(trials: Floats) -> NDArray[np.intp]:
    """Return where each pool of neighbouring intensities starts, for working out shares.

    Up to 30 stripes, with a median of 4 trials or more, stay as they are. Otherwise the n outcomes
    go into about √n pools of about equal size, and into 15 at most.

    Parameters
    ----------
    trials
        The number of outcomes at each intensity, from the lowest intensity up.

    Returns
    -------
    starts
        The position in `trials` at which each pool starts.
    """
    if len(trials) <= _MOST_STRIPES and np.median(trials) >= _FEWEST_IN_A_STRIPE:
        return np.arange(len(trials))
    pools = min(round(np.sqrt(trials.sum())), _MOST_POOLS)
    before = np.cumsum(trials) - trials
    return np.unique((before * pools / trials.sum()).astype(int), return_index=True)[1]


def goodness_of_counts(trials: Floats, reached: Floats, scores: Floats, sharing: int) -> Goodness:
    """Return how well a fitted curve follows counted outcomes.

        χ² = Σ (observed − expected)² / variance,   over groups of intensities

    Neighbouring intensities are grouped until each group expects a few passes and a few failures,
    as in the Hosmer-Lemeshow test. Without that, χ² means nothing for single outcomes. If too few
    groups are left, the test is a score test for curvature.

    Parameters
    ----------
    trials
        The number of outcomes at each intensity, from the lowest intensity up.
    reached
        The number of outcomes that reach the state, at each intensity.
    scores
        The curve's rising scores ln(x / median) / β at those intensities, dimensionless.
    sharing
        The number of curves that share this β.

    Returns
    -------
    goodness
        The largest gap between the curve and the shares, and a p-value if there are enough data.
    """
    residuals, variance = (
        reached - trials * scipy.special.ndtr(scores),
        trials * scipy.special.ndtr(scores) * scipy.special.ndtr(-scores),
    )
    pools = pool_starts(trials)
    gap = float(np.abs(np.add.reduceat(residuals, pools) / np.add.reduceat(trials, pools)).max())
    starts = _group_starts(variance, max(_LEAST_VARIANCE, variance.sum() / _MOST_GROUPS))
    freedom = len(starts) - 1 - 1 / sharing
    if freedom >= 1:
        statistic = np.add.reduceat(residuals, starts) ** 2 / np.add.reduceat(variance, starts)
        return Goodness("Pearson χ²", float(scipy.special.chdtrc(freedom, statistic.sum())), gap)
    is_used = variance > _NEGLIGIBLE * variance.max()
    if is_used.sum() < 3:
        return Goodness(largest_gap=gap)
    score = _curvature_score(*(values[is_used] for values in (trials, residuals, variance, scores)))
    return Goodness("Curvature", float(scipy.special.chdtrc(1, score**2)), gap)


def _curvature_score(trials: Floats, residuals: Floats, variance: Floats, scores: Floats) -> float:
    """The score test for a term in the square of the scores. It needs no groups."""
    spread = np.sqrt(variance)
    weights = trials * np.exp(-(scores**2) / 2) / spread
    basis, _ = np.linalg.qr(np.vander(scores, 3, increasing=True) * weights[:, None])
    return float(basis[:, 2] @ (residuals / spread))


def _group_starts(sizes: Floats, least: float) -> list[int]:
    running = np.cumsum(sizes)
    starts, used = [0], 0.0
    while True:
        end = int(np.searchsorted(running, used + least))
        if end >= len(running) or running[-1] - running[end] < least:
            return starts
        starts.append(end + 1)
        used = running[end]


def empirical_shares(values: Floats, censored: Floats) -> tuple[Floats, Floats]:
    """Return the empirical CDF of values, some of which may be only lower bounds.

        F(x) = 1 − Π (1 − observed / at risk),   over the observed values up to x

    Parameters
    ----------
    values
        The sample, in any unit.
    censored
        1 where the true value is only known to be larger, and 0 elsewhere.

    Returns
    -------
    observed
        The distinct values that are not censored, rising, in the same unit.
    shares
        F at each of them, between 0 and 1.

    References
    ----------
    Kaplan & Meier (1958).
    """
    observed, events = np.unique(values[censored == 0], return_counts=True)
    at_risk = len(values) - np.searchsorted(np.sort(values), observed)
    return observed, np.asarray(1 - np.cumprod(1 - events / at_risk))


def goodness_of_scores(scores: Floats, censored: Floats) -> Goodness:
    """Return how well scores follow the standard normal distribution.

    Parameters
    ----------
    scores
        The residuals of a fit over its β, dimensionless.
    censored
        1 where the true value is only known to be larger, and 0 elsewhere.

    Returns
    -------
    goodness
        The largest gap between Φ and `empirical_shares`. It has the p-value of Shapiro and Wilk's
        test if no score is censored and at least three differ.
    """
    observed, after = empirical_shares(scores, censored)
    fitted = scipy.special.ndtr(observed)
    gap = float(np.maximum(after - fitted, fitted - np.append(0, after[:-1])).max())
    if censored.any() or len(observed) < 3:
        return Goodness(largest_gap=gap)
    from scipy.stats import shapiro

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Above 5,000 values, p is approximate.
        return Goodness("Shapiro-Wilk", float(shapiro(scores).pvalue), gap)
