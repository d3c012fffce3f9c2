"""Normal regression of values that may be censored from above (Tobin 1958).

Capacities are such a regression on a constant for each state, and a cloud is one on ln intensity.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import Remark
from fragcat_compute.fitting.bootstrap import bootstrap_intervals
from fragcat_compute.fitting.estimates import Intervals
from fragcat_compute.fitting.likelihood import Likelihood, Maximum, maximise_likelihood
from fragcat_compute.fitting.profile import profile_intervals


@dataclass(frozen=True)
class Regression:
    """A fitted regression, with the uncertainty of its parameters."""

    values: Floats
    """The coefficients, and then ln β."""
    covariance: Floats
    """The covariance matrix of `values`."""
    ends: Floats
    """A row for each of `values`, with the lower and the upper end of its interval."""
    interval_method: str
    log_likelihood: float
    warnings: list[Remark]


def fit_censored_regression(design: Floats, values: Floats, censored: NDArray[np.bool_]) -> Maximum:
    """Return the maximum-likelihood fit of y = X c + β ε, with ε standard normal.

    Parameters
    ----------
    design
        The matrix X, dimensionless, with a row per value and a column per coefficient.
    values
        The values y, dimensionless: the logarithms of capacities or of demands.
    censored
        True where the true value is only known to be larger.

    Returns
    -------
    best
        Its `reported` values are the coefficients c, and then ln β.

    References
    ----------
    Tobin (1958).
    """
    # Measured from the least-squares line, the rows are well scaled whatever the units.
    line = np.linalg.lstsq(design, values)[0]
    residuals = values - design @ line
    rows = np.column_stack([-design, residuals])
    nothing = rows[:0]
    locations = np.column_stack([np.eye(len(line)), line])
    likelihood = Likelihood(rows[~censored], -rows[censored], nothing, nothing, locations)
    start = np.append(np.zeros_like(line), 1 / np.sqrt(np.mean(residuals**2)))
    return maximise_likelihood(likelihood, np.ones(len(values)), start)


def regress(
    design: Floats,
    values: Floats,
    censored: NDArray[np.bool_],
    intervals: Intervals,
    *,
    unbiased: bool,
    per_run: int = 1,
    repetition: float = 1.0,
) -> Regression:
    """Return the fit of `fit_censored_regression`, with its covariance and confidence intervals.

    Unless a bootstrap is asked for, the intervals are by t and χ², or by profile likelihood if any
    value is censored.

    Parameters
    ----------
    design
        The matrix X, dimensionless, with a row per value and a column per coefficient.
    values
        The values y, dimensionless: the logarithms of capacities or of demands.
    censored
        True where the true value is only known to be larger.
    intervals
        The confidence level, and the method that finds the confidence intervals.
    unbiased
        Whether β² divides by the degrees of freedom, as in least squares, and not by the count.
    per_run
        How many successive values each run gives. They are correlated.
    repetition
        The dimensionless factor by which that correlation raises the variance of β.

    Returns
    -------
    fit
        The dimensionless coefficients, and then ln β.
    """
    best = fit_censored_regression(design, values, censored)
    found, ml_cov = best.reported
    count = int((~censored).sum())
    freedom = count - design.shape[1]
    through_beta = np.outer(ml_cov[-1], ml_cov[-1]) / ml_cov[-1, -1]
    covariance = ml_cov + (repetition - 1) * through_beta
    estimates, warnings = found.copy(), list[Remark]()
    if unbiased:
        estimates[-1] += np.log(count / freedom) / 2
        covariance = covariance * count / freedom
    effective = max(freedom / repetition, 1.0)
    t_score = -scipy.special.stdtrit(effective, intervals.tail)
    method: str = intervals.method
    if intervals.method == "bootstrap":
        ends, warnings = _bootstrap(best, np.argsort(censored, kind="stable"), per_run, intervals)
    elif censored.any():
        # The cut-off that is exact for a coefficient when nothing is censored.
        cutoff = np.sqrt(effective * count / freedom * np.log1p(t_score**2 / effective))
        ends = profile_intervals(best, cutoff * np.sqrt(np.diag(covariance) / np.diag(ml_cov)))
    else:
        errors = np.sqrt(np.diag(ml_cov) * count / freedom)
        ends = found[:, None] + errors[:, None] * [-t_score, t_score]
        quantiles = (
            scipy.special.chdtri(effective, [intervals.tail, 1 - intervals.tail]) / effective
        )
        ends[-1] = found[-1] + np.log(count / freedom / quantiles) / 2
        method = "t and χ²"
    return Regression(estimates, covariance, ends, method, best.value, warnings)


def _bootstrap(
    best: Maximum, order: NDArray[np.intp], per_run: int, intervals: Intervals
) -> tuple[Floats, list[Remark]]:
    """Resample whole runs. `order` is the position among the values of each of the weights."""
    runs, weight_of_value = len(order) // per_run, np.argsort(order)

    def resample(generator: np.random.Generator, resamples: int) -> Floats:
        drawn = generator.multinomial(runs, np.full(runs, 1 / runs), resamples)
        return drawn[:, order // per_run].astype(float)

    def scatter(parameters: Floats, weights: Floats) -> Floats:
        each = best.likelihood.gradients(parameters)[:, weight_of_value]
        by_run = each.reshape(len(each), runs, per_run, each.shape[-1]).sum(axis=2)
        weighted = by_run * weights[:, weight_of_value[::per_run], None]
        return np.asarray(weighted.transpose(0, 2, 1) @ by_run)

    return bootstrap_intervals(best, resample, intervals, scatter)
