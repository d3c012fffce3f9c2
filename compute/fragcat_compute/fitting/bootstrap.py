"""Seeded bootstrap intervals. A resample is a set of weights, and all are fitted at once."""

from collections.abc import Callable

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError, Remark
from fragcat_compute.fitting.estimates import Intervals
from fragcat_compute.fitting.likelihood import Maximum, maximise_likelihoods

MAX_WORK = 10_000_000
"""Resamples times distinct observations."""
_BATCH = 200_000
_FEW_FAILED, _MANY_FAILED = 0.01, 0.2

Resampler = Callable[[np.random.Generator, int], Floats]
"""Draws so many rows of weights, and leaves out those that it knows to fix no curve."""
Scatter = Callable[[Floats, Floats], Floats]
"""The covariance of the gradient, for rows of parameters and of weights."""
Refitter = Callable[[np.random.Generator, int], tuple[Floats, Floats]]
"""Fits so many resamples, and gives the values and standard errors of those that converged."""


def bootstrap_intervals(
    best: Maximum, resample: Resampler, intervals: Intervals, scatter: Scatter | None = None
) -> tuple[Floats, list[Remark]]:
    """Return the bootstrap-t intervals of a maximum-likelihood fit, by `bootstrap_t_intervals`.

    Parameters
    ----------
    best
        The fit to the data.
    resample
        It draws the resamples, each as a row of weights on the observations.
    intervals
        The confidence level, and the method that finds the confidence intervals.
    scatter
        It gives the covariance of the gradient, for sandwich standard errors. With None, the errors
        come from the information alone.

    Returns
    -------
    ends
        A row of the lower and the upper end for each location, in its unit, and then for ln β.
    warnings
        Remarks on how far the intervals can be trusted.
    """

    def summary(parameters: Floats, information: Floats, weights: Floats) -> tuple[Floats, Floats]:
        values, covariance = best.likelihood.reported(
            parameters, information, scatter(parameters, weights) if scatter else None
        )
        return values, np.sqrt(np.maximum(np.diagonal(covariance, axis1=1, axis2=2), 0))

    def refit(generator: np.random.Generator, resamples: int) -> tuple[Floats, Floats]:
        weights = resample(generator, resamples)
        found = maximise_likelihoods(best.likelihood, weights, best.parameters)
        usable = found.converged & (found.parameters[:, -1] > 0)
        return summary(found.parameters[usable], found.information[usable], weights[usable])

    values, errors = summary(best.parameters[None], best.information[None], best.weights[None])
    return bootstrap_t_intervals(values[0], errors[0], refit, len(best.weights), intervals)


def bootstrap_t_intervals(
    values: Floats, errors: Floats, refit: Refitter, observations: int, intervals: Intervals
) -> tuple[Floats, list[Remark]]:
    """Return bootstrap-t intervals. Plain percentiles would double the bias of β.

        t = (a resample's estimate − the estimate) / the resample's standard error
        end = the estimate − a quantile of t × the standard error

    Parameters
    ----------
    values
        The estimates from the data, each in its own unit.
    errors
        Their standard errors, in the same units.
    refit
        It draws resamples and fits them.
    observations
        The number of distinct observations, which sets how much work a resample is.
    intervals
        The confidence level, the number of resamples and the seed.

    Returns
    -------
    ends
        A row of the lower and the upper end for each estimate, in its unit.
    warnings
        Remarks on how far the intervals can be trusted.
    """
    if intervals.resamples * observations > MAX_WORK:
        raise CalculationError(
            "{resamples:,} resamples of {observations:,} distinct observations are too many: "
            "their product may be {limit:,} at most. Use fewer resamples, or the default "
            "intervals, which serve as well for so much data.",
            resamples=intervals.resamples,
            observations=observations,
            limit=MAX_WORK,
        )
    generator = np.random.default_rng(intervals.seed)
    batch = max(_BATCH // observations, 1)
    batches = []
    for done in range(0, intervals.resamples, batch):
        estimates, new_errors = refit(generator, min(batch, intervals.resamples - done))
        usable = (new_errors > 0).all(axis=1)
        batches.append((estimates[usable] - values) / new_errors[usable])
    pivots = np.concatenate(batches)
    failed = intervals.resamples - len(pivots)
    if failed > _MANY_FAILED * intervals.resamples:
        raise CalculationError(
            "Too few points for a bootstrap: {failed:,} of the {resamples:,} resamples gave no "
            "fit. Use the default intervals, or add data.",
            failed=failed,
            resamples=intervals.resamples,
        )
    warnings = []
    if failed > _FEW_FAILED * intervals.resamples:
        warnings.append(
            Remark(
                "{failed:,} of the {resamples:,} resamples gave no fit and were left out, so the "
                "intervals may be too narrow. The default intervals suit so few data better.",
                failed=failed,
                resamples=intervals.resamples,
            )
        )
    quantiles = np.quantile(pivots, [1 - intervals.tail, intervals.tail], axis=0, method="weibull")
    if (quantiles[0] * quantiles[1] > 0).any():
        warnings.append(
            Remark(
                "The resamples are so lopsided that an interval leaves out its own estimate. The "
                "default intervals suit these data better."
            )
        )
    return (values - quantiles * errors).T, warnings
