"""Goodness of fit."""

import warnings

import numpy as np
from scipy.special import chdtrc, ndtr

from compute.arrays import Floats
from compute.fitting.estimates import Goodness

_MOST_GROUPS = 20
_LEAST_VARIANCE = 2.0


def of_counts(trials: Floats, reached: Floats, probability: Floats, sharing: int) -> Goodness:
    """Pearson's χ² for one of `sharing` curves with one β, over rising intensities.

    Neighbouring intensities are pooled until each group expects a few passes and a few failures,
    as in the Hosmer-Lemeshow test. Without that, χ² means nothing for single outcomes.
    """
    variance = trials * probability * (1 - probability)
    starts = _group_starts(variance, max(_LEAST_VARIANCE, variance.sum() / _MOST_GROUPS))
    excess, spread, size = (
        np.add.reduceat(values, starts)
        for values in (reached - trials * probability, variance, trials)
    )
    gap = float(np.abs(excess / size).max())
    freedom = len(starts) - 1 - 1 / sharing
    if freedom < 1:
        return Goodness(largest_gap=gap)
    return Goodness("Pearson χ²", float(chdtrc(freedom, (excess**2 / spread).sum())), gap)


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
    """The observed values, rising, and the share at or below each (Kaplan & Meier 1958)."""
    observed, events = np.unique(values[censored == 0], return_counts=True)
    at_risk = len(values) - np.searchsorted(np.sort(values), observed)
    return observed, np.asarray(1 - np.cumprod(1 - events / at_risk))


def of_scores(scores: Floats, censored: Floats) -> Goodness:
    """Whether scores are standard normal. Shapiro and Wilk's test needs them all observed."""
    observed, after = empirical_shares(scores, censored)
    fitted = ndtr(observed)
    gap = float(np.maximum(after - fitted, fitted - np.append(0, after[:-1])).max())
    if censored.any() or len(observed) < 3:
        return Goodness(largest_gap=gap)
    from scipy.stats import shapiro

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # Above 5,000 values, p is approximate.
        return Goodness("Shapiro-Wilk", float(shapiro(scores).pvalue), gap)
