"""A power-law demand model from a cloud of intensities and demands (Cornell et al. 2002)."""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.errors import CalculationError, Remark
from fragcat_compute.fitting.estimates import (
    DEFAULT_INTERVALS,
    CloudFit,
    DegenerateDataError,
    Estimate,
    Goodness,
    Intervals,
)
from fragcat_compute.fitting.regression import fit_censored_regression, regress

FEWEST_DEMANDS = 3
_NO_SCATTER = 1e-7


def fit_cloud(
    intensities: ArrayLike,
    demands: ArrayLike,
    censored: ArrayLike | None = None,
    intervals: Intervals = DEFAULT_INTERVALS,
) -> CloudFit:
    """Return the power-law demand model that fits a cloud of results.

        ln demand = ln a + b ln intensity + β ε,   with ε standard normal

    The fit is by least squares, or by maximum likelihood if any demand is censored.

    Parameters
    ----------
    intensities
        The intensity of each run, above zero, in any one unit.
    demands
        The peak response of each run, above zero, in any one unit.
    censored
        True where the demand is only known to exceed the value given, as when a run collapsed.
    intervals
        The confidence level, and the method that finds the confidence intervals.

    Returns
    -------
    fit
        a, b and β with their intervals, for the units of the data.

    References
    ----------
    Cornell et al. (2002), "Probabilistic Basis for 2000 SAC Federal Emergency Management Agency
    Steel Moment Frame Guidelines".
    """
    levels, responses = as_floats(intensities), as_floats(demands)
    if not all(np.isfinite(values).all() and (values > 0).all() for values in (levels, responses)):
        raise CalculationError("A power law needs intensities and demands above zero.")
    x, y = np.log(levels), np.log(responses)
    is_censored = np.zeros(len(x), bool) if censored is None else np.asarray(censored, dtype=bool)
    _require_information(x[~is_censored], y[~is_censored], len(x))
    design = np.column_stack([np.ones_like(x), x])
    fit = regress(design, y, is_censored, intervals, unbiased=not is_censored.any())
    log_a, b, log_beta = fit.values.tolist()
    if b < 1e-9:
        raise DegenerateDataError(
            "Demand falls with intensity, or does not change with it (b = {slope:.3g}), so no "
            "demand model fits. Check that the columns are the right ones.",
            slope=b,
        )
    warnings = list(fit.warnings)
    if fit.ends[1, 0] <= 0:
        warnings.append(
            Remark(
                "At {percent:g} % confidence, the data do not show that demand rises with "
                "intensity. Add runs over a wider range.",
                percent=100 * intervals.level,
            )
        )
    residuals = (y - design @ fit.values[:2])[~is_censored]
    curvature_p = _curvature_p_value(x, y, is_censored, fit.log_likelihood)
    variances = np.diag(fit.covariance)
    return CloudFit(
        Estimate.from_logarithm(log_a, variances[0], fit.ends[0]),
        Estimate(b, math.sqrt(variances[1]), *fit.ends[1].tolist()),
        Estimate.from_logarithm(log_beta, variances[2], fit.ends[2]),
        fit.covariance,
        Goodness(
            test=None if curvature_p is None else "Curvature",
            p_value=curvature_p,
            rmse=float(np.sqrt(np.mean(residuals**2))),
            r_squared=float(1 - np.mean(residuals**2) / np.var(y[~is_censored])),
        ),
        (float(levels.min()), float(levels.max())),
        fit.interval_method,
        warnings,
    )


def _require_information(x: Floats, y: Floats, runs: int) -> None:
    if runs and not len(x):
        raise DegenerateDataError(
            "Only failures: all {count:,} demands are censored. Add runs at lower intensities.",
            count=runs,
        )
    if len(x) < FEWEST_DEMANDS:
        raise DegenerateDataError(
            "Too few points: a cloud needs at least {needed} demands that are not censored, and "
            "has {count}.",
            needed=FEWEST_DEMANDS,
            count=len(x),
        )
    if np.ptp(x) < _NO_SCATTER:
        raise DegenerateDataError(
            "Too few points: all the demands are at one intensity, {intensity:g}, which cannot "
            "fix a slope. Add runs at other intensities.",
            intensity=math.exp(x[0]),
        )
    if np.std(y - np.cov(x, y, bias=True)[0, 1] / np.var(x) * x) < _NO_SCATTER:
        raise DegenerateDataError(
            "No scatter: the demands lie exactly on a power law, so β would be 0. Check that the "
            "two columns differ, or add runs with other motions."
        )


def _curvature_p_value(
    x: Floats, y: Floats, censored: NDArray[np.bool_], line_log_likelihood: float
) -> float | None:
    """Whether a parabola fits better than the line. With nothing censored, this is the F test."""
    count = int((~censored).sum())
    if count < 5 or len(np.unique(x[~censored])) < 3:
        return None
    try:
        parabola = fit_censored_regression(np.vander((x - x.mean()) / x.std(), 3), y, censored)
    except CalculationError:
        return None
    gain = max(parabola.value - line_log_likelihood, 0.0)
    return float(
        scipy.special.fdtrc(1, count - 3, (count - 3) * math.expm1(min(2 * gain / count, 700)))
    )
