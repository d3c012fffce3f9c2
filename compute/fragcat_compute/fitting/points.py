"""Least squares on a lognormal CDF, through points on a curve (Choi, Ham & Lee 2020, eq. 8)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.errors import CalculationError, Remark
from fragcat_compute.fitting.bootstrap import bootstrap_t_intervals
from fragcat_compute.fitting.estimates import (
    DEFAULT_INTERVALS,
    CurvesFit,
    DegenerateDataError,
    Goodness,
    Intervals,
    curves_of,
    falling_damage,
)
from fragcat_compute.fitting.likelihood import not_converged, solve_each

FEWEST_POINTS = 3
_WORST_CONDITION = 1e7
_NO_SCATTER = 1e-9
_MOST_STEPS = 50


@dataclass(frozen=True)
class _Curves:
    """The parameters are each curve's ln median, and then ln β. They may have leading axes."""

    logs: Floats

    def _scores(self, parameters: Floats) -> tuple[Floats, Floats]:
        beta = np.exp(np.clip(parameters[..., None, -1:], -30, 30))
        return (self.logs[:, None] - parameters[..., None, :-1]) / beta, beta

    def values(self, parameters: Floats) -> Floats:
        scores, _ = self._scores(parameters)
        return np.asarray(scipy.special.ndtr(scores).reshape(*parameters.shape[:-1], -1))

    def jacobian(self, parameters: Floats) -> Floats:
        scores, beta = self._scores(parameters)
        density = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
        by_median = -(density / beta)[..., None] * np.eye(scores.shape[-1])
        rows = np.concatenate([by_median, -(density * scores)[..., None]], axis=-1)
        return rows.reshape(*parameters.shape[:-1], -1, parameters.shape[-1])


def least_squares_lognormals(logs: Floats, values: Floats) -> Floats:
    """Return the parameters of the lognormal curves with one β that are nearest to points.

    The Levenberg-Marquardt method minimises Σ [value − Φ((ln x − ln median) / β)]².

    Parameters
    ----------
    logs
        ln x for each intensity x, which may be in any one unit.
    values
        Between 0 and 1, with a row per intensity and a column per curve.

    Returns
    -------
    parameters
        The ln median of each curve, for the unit of x, and then ln β.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equation 8.
    """
    from scipy.optimize import least_squares

    curves = _Curves(logs)
    halfway = logs[np.abs(values - 0.5).argmin(axis=0)]
    # The sum of squares can have several minima, so start from steep to flat.
    attempts = [
        least_squares(
            lambda parameters: curves.values(parameters) - values.ravel(),
            np.append(halfway, math.log(share * np.ptp(logs))),
            curves.jacobian,
            method="lm",
            xtol=1e-14,
            ftol=1e-14,
            gtol=1e-14,
        )
        for share in (0.03, 0.15, 0.75)
    ]
    best = min(attempts, key=lambda fit: (round(fit.cost, 12), not fit.success))
    sizes = np.linalg.svd(curves.jacobian(best.x), compute_uv=False)
    if not best.success or sizes[-1] * _WORST_CONDITION <= max(sizes[0], 1):
        raise not_converged()
    return np.asarray(best.x)


def fit_points(
    intensities: ArrayLike,
    values: ArrayLike,
    intervals: Intervals = DEFAULT_INTERVALS,
    names: Sequence[str] = (),
) -> CurvesFit:
    """Return lognormal curves with one β through points, by least squares, with their intervals.

    Points scatter less near 0 and 1 than in between, so the standard errors do not assume one
    variance: they are HC2, with the degrees of freedom of Bell and McCaffrey (2002).

    Parameters
    ----------
    intensities
        The intensities, above zero, in any one unit.
    values
        Between 0 and 1, with a row per intensity and a column per curve.
    intervals
        The confidence level, and the method that finds the confidence intervals.
    names
        The names of the curves, for messages.

    Returns
    -------
    fit
        A curve per column of `values`, with its median in the unit of `intensities`.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equation 8.
    """
    levels, table = as_floats(intensities), as_floats(values)
    table = table if table.ndim == 2 else table[:, None]
    if not (np.isfinite(levels).all() and (levels > 0).all()):
        raise CalculationError("A lognormal curve needs intensities above zero.")
    if not ((table >= 0) & (table <= 1)).all():
        raise CalculationError("The values must lie between 0 and 1.")
    logs = np.log(levels)
    for k, column in enumerate(table.T):
        _require_information(logs, column, names[k] if len(names) > 1 else None)
    curves, found = _Curves(logs), least_squares_lognormals(logs, table)
    residuals = table.ravel() - curves.values(found)
    influence, basis, leverage = _influence(curves.jacobian(found))
    errors = residuals / np.sqrt(1 - leverage)
    covariance = (influence * errors**2) @ influence.T
    standard_errors = np.sqrt(np.diag(covariance))
    freedom = np.array([_degrees_of_freedom(row, basis, leverage) for row in influence])
    method, warnings = "robust t", list[Remark]()
    if intervals.method == "bootstrap" and np.abs(residuals).max() > _NO_SCATTER:

        def refit(generator: np.random.Generator, resamples: int) -> tuple[Floats, Floats]:
            noise = errors * generator.standard_normal((resamples, len(errors)))
            return _refitted(curves, found, curves.values(found) + noise)

        method = "bootstrap"
        ends, warnings = bootstrap_t_intervals(
            found, standard_errors, refit, len(errors), intervals
        )
    else:
        offsets = scipy.special.stdtrit(freedom, intervals.tail) * standard_errors
        ends = found[:, None] + offsets[:, None] * [1, -1]
    goodness = [
        Goodness(
            largest_gap=float(np.abs(gaps).max()),
            rmse=float(np.sqrt(np.mean(gaps**2))),
            r_squared=float(1 - np.mean(gaps**2) / np.var(column)),
        )
        for gaps, column in zip(residuals.reshape(table.shape).T, table.T, strict=True)
    ]
    ranges = [(float(levels.min()), float(levels.max()))] * len(goodness)
    fitted = curves_of(found, covariance, ends, goodness, ranges, float(freedom.min()))
    return CurvesFit(fitted, method, warnings=warnings)


def _require_information(logs: Floats, values: Floats, name: str | None) -> None:
    if (count := len(np.unique(logs))) < FEWEST_POINTS:
        raise DegenerateDataError(
            "Too few points: a fit needs at least {needed} intensities above zero, and has "
            "{count}.",
            needed=FEWEST_POINTS,
            count=count,
        )
    if not values.any():
        if name is None:
            raise DegenerateDataError(
                "No failures: every value is 0. Add points at higher intensities."
            )
        raise DegenerateDataError(
            "No failures: every value of {state} is 0. Add points at higher intensities.",
            state=name,
        )
    if (values == 1).all():
        if name is None:
            raise DegenerateDataError(
                "Only failures: every value is 1. Add points at lower intensities."
            )
        raise DegenerateDataError(
            "Only failures: every value of {state} is 1. Add points at lower intensities.",
            state=name,
        )
    if np.ptp(values) == 0 or np.cov(logs, values)[0, 1] <= 0:
        raise falling_damage()
    if len(np.unique(logs[(values > 0) & (values < 1)])) < 2:
        if name is None:
            raise DegenerateDataError(
                "Perfect separation: fewer than two points lie between 0 and 1, so β would be 0. "
                "Add points where the curve rises."
            )
        raise DegenerateDataError(
            "Perfect separation: fewer than two points of {state} lie between 0 and 1, so β would "
            "be 0. Add points where the curve rises.",
            state=name,
        )


def _influence(jacobian: Floats) -> tuple[Floats, Floats, Floats]:
    """How each point moves each parameter, a basis of the fit, and each point's leverage."""
    basis, triangle = np.linalg.qr(jacobian)
    leverage = np.minimum((basis**2).sum(axis=-1), 1 - 1e-7)
    return np.linalg.solve(triangle, np.swapaxes(basis, -1, -2)), basis, leverage


def _degrees_of_freedom(influence: Floats, basis: Floats, leverage: Floats) -> float:
    weights = influence**2 / (1 - leverage)
    spread = weights**2 @ (1 - 2 * leverage) + (((basis.T * weights) @ basis) ** 2).sum()
    most = basis.shape[0] - basis.shape[1]
    return float(np.clip((influence @ influence) ** 2 / spread, 1, most)) if spread > 0 else 1.0


def _refitted(curves: _Curves, start: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Gauss-Newton for each row of `values`: the parameters and errors of those that converge."""
    parameters = np.tile(start, (len(values), 1))
    for _ in range(_MOST_STEPS):
        jacobian, residuals = curves.jacobian(parameters), values - curves.values(parameters)
        across = jacobian.transpose(0, 2, 1)
        step = solve_each(across @ jacobian, (across @ residuals[:, :, None])[:, :, 0])
        converged = np.abs(step).max(axis=1) < 1e-6
        if converged.all():
            break
        parameters += np.clip(np.nan_to_num(step), -0.5, 0.5)
    influence, _, leverage = _influence(jacobian[converged])
    variances = influence**2 @ (residuals[converged] ** 2 / (1 - leverage))[:, :, None]
    return parameters[converged], np.sqrt(variances[:, :, 0])
