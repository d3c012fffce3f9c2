"""Normal regression of values that may be censored from above (Tobin 1958).

Capacities are such a regression on a constant for each state, and a cloud is one on ln intensity.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, stdtrit

from compute.arrays import Floats
from compute.fitting.bootstrap import bootstrap_intervals
from compute.fitting.estimates import Intervals
from compute.fitting.likelihood import Likelihood, Maximum, maximum
from compute.fitting.profile import profile_intervals


@dataclass(frozen=True)
class Regression:
    values: Floats
    """The coefficients, and then ln β."""
    covariance: Floats
    ends: Floats
    interval_method: str
    log_likelihood: float
    warnings: list[str]


def likeliest(design: Floats, values: Floats, censored: NDArray[np.bool_]) -> Maximum:
    """Where `censored`, the true value is only known to be larger."""
    # Measured from the least-squares line, the rows are well scaled whatever the units.
    line = np.linalg.lstsq(design, values)[0]
    residuals = values - design @ line
    rows = np.column_stack([-design, residuals])
    nothing = rows[:0]
    locations = np.column_stack([np.eye(len(line)), line])
    likelihood = Likelihood(rows[~censored], -rows[censored], nothing, nothing, locations)
    start = np.append(np.zeros_like(line), 1 / np.sqrt(np.mean(residuals**2)))
    return maximum(likelihood, np.ones(len(values)), start)


def regress(
    design: Floats,
    values: Floats,
    censored: NDArray[np.bool_],
    intervals: Intervals,
    *,
    unbiased: bool,
    runs: NDArray[np.intp] | None = None,
    repetition: float = 1.0,
) -> Regression:
    """With `unbiased`, β² divides by the degrees of freedom, as in least squares.

    Values from one of the `runs` are correlated, and are resampled together. `repetition` is the
    factor by which that raises the variance of β.
    """
    best = likeliest(design, values, censored)
    found, plain = best.reported
    count = int((~censored).sum())
    freedom = count - design.shape[1]
    through_beta = np.outer(plain[-1], plain[-1]) / plain[-1, -1]
    covariance = plain + (repetition - 1) * through_beta
    estimates, warnings = found.copy(), list[str]()
    if unbiased:
        estimates[-1] += np.log(count / freedom) / 2
        covariance = covariance * count / freedom
    effective = max(freedom / repetition, 1.0)
    student = -stdtrit(effective, intervals.tail)
    method: str = intervals.method
    if intervals.method == "bootstrap":
        run_of_row = np.arange(len(values)) if runs is None else runs
        run_of_weight = np.concatenate([run_of_row[~censored], run_of_row[censored]])
        total = int(run_of_row.max()) + 1

        def resample(generator: np.random.Generator, resamples: int) -> Floats:
            drawn = generator.multinomial(total, np.full(total, 1 / total), resamples)
            return drawn[:, run_of_weight].astype(float)

        ends, warnings = bootstrap_intervals(best, resample, intervals)
    elif censored.any():
        # The cut-off that is exact for a coefficient when nothing is censored.
        reach = np.sqrt(effective * count / freedom * np.log1p(student**2 / effective))
        ends = profile_intervals(best, reach * np.sqrt(np.diag(covariance) / np.diag(plain)))
    else:
        errors = np.sqrt(np.diag(plain) * count / freedom)
        ends = found[:, None] + errors[:, None] * [-student, student]
        quantiles = chdtri(effective, [intervals.tail, 1 - intervals.tail]) / effective
        ends[-1] = found[-1] + np.log(count / freedom / quantiles) / 2
        method = "t and χ²"
    return Regression(estimates, covariance, ends, method, best.value, warnings)
