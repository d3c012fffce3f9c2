"""Seeded bootstrap intervals. A resample is a set of weights, and all are fitted at once."""

from collections.abc import Callable

import numpy as np

from compute.arrays import Floats
from compute.errors import CalculationError
from compute.fitting.estimates import Intervals
from compute.fitting.likelihood import Maximum, maxima

MAX_WORK = 20_000_000
"""Resamples times distinct observations."""
_BATCH = 200_000
_FEW_LOST, _MANY_LOST = 0.01, 0.2

Resampler = Callable[[np.random.Generator, int], Floats]
"""Draws so many rows of weights, and leaves out those that it knows to fix no curve."""


def bootstrap_intervals(
    best: Maximum, resample: Resampler, intervals: Intervals
) -> tuple[Floats, list[str]]:
    """The two ends for each location and then for ln β, and any warning.

    The intervals are studentised (bootstrap-t). Plain percentiles would double the bias of β.
    """
    require_affordable(intervals, len(best.weights))
    generator = np.random.default_rng(intervals.seed)
    values, covariance = best.reported
    batch = max(_BATCH // len(best.weights), 1)
    pivots = []
    for done in range(0, intervals.resamples, batch):
        weights = resample(generator, min(batch, intervals.resamples - done))
        found = maxima(best.likelihood, weights, best.parameters)
        usable = found.converged & (found.parameters[:, -1] > 0)
        again, spread = best.likelihood.reported(
            found.parameters[usable], found.information[usable]
        )
        pivots.append((again - values) / np.sqrt(np.diagonal(spread, axis1=1, axis2=2)))
    return studentised(values, np.sqrt(np.diag(covariance)), np.concatenate(pivots), intervals)


def require_affordable(intervals: Intervals, observations: int) -> None:
    if intervals.resamples * observations > MAX_WORK:
        raise CalculationError(
            f"{intervals.resamples:,} resamples of {observations:,} distinct observations are too "
            f"many: their product may be {MAX_WORK:,} at most. Use fewer resamples, or profile "
            "intervals, which serve as well for so much data."
        )


def studentised(
    values: Floats, errors: Floats, pivots: Floats, intervals: Intervals
) -> tuple[Floats, list[str]]:
    """`pivots` has a row for each resample that gave a fit."""
    lost = intervals.resamples - len(pivots)
    finding = f"{lost:,} of the {intervals.resamples:,} resamples gave no fit"
    if lost > _MANY_LOST * intervals.resamples:
        raise CalculationError(
            f"Too few points for a bootstrap: {finding}. Use profile intervals, or add data."
        )
    warnings = []
    if lost > _FEW_LOST * intervals.resamples:
        warnings.append(
            f"{finding} and were left out, so the intervals may be too narrow. Profile intervals "
            "suit so few data better."
        )
    quantiles = np.quantile(pivots, [1 - intervals.tail, intervals.tail], axis=0)
    return (values - quantiles * errors).T, warnings
