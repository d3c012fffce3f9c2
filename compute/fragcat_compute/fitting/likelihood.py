"""The one likelihood behind the fits, and its maximum.

Pass/fail outcomes, damage grades, capacities and demands all say where a standard normal score
lies: at a value, below one, or between two. With the parameters divided by β (Olsen 1978), each
score is linear in them and the log-likelihood is concave (Pratt 1981). Newton's method then finds
the only maximum, for many sets of weights at once.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_MOST_STEPS = 200
_SMALLEST_STEP = 1e-12
# In standard errors, squared. One more step is taken, which squares what is left.
_CONVERGED = 1e-10


class NotConvergedError(CalculationError):
    """The search for the best parameters ended without finding them."""


def not_converged() -> NotConvergedError:
    """Return the error for a fit that did not converge."""
    return NotConvergedError(
        "The fit did not converge, so there is no result. Look for outliers and for mixed "
        "units, or add data where the damage is neither rare nor certain."
    )


@dataclass(frozen=True)
class Likelihood:
    """Each row, times the parameters, is a score. The last parameter is 1/β.

    Weights follow the rows in order: `at`, `below`, then the pairs of `lower` and `upper`.
    """

    at: Floats
    """A row for each score that was observed exactly."""
    below: Floats
    """A row for each observation whose probability is Φ(score)."""
    lower: Floats
    """A row for each observation whose probability is Φ(upper score) − Φ(lower score)."""
    upper: Floats
    """The rows for the upper scores of the same observations."""
    locations: Floats
    """Each row, times the parameters and β, is a reported value such as a log median."""

    @cached_property
    def _products(self) -> Floats:
        """The outer products of the rows, so that one matrix product gives every information."""
        pairs = [(self.at,) * 2, (self.below,) * 2, (self.lower,) * 2, (self.upper,) * 2]
        products = [np.einsum("ni,nj->nij", a, b) for a, b in [*pairs, (self.lower, self.upper)]]
        products[-1] = products[-1] + products[-1].transpose(0, 2, 1)
        return np.concatenate(products).reshape(-1, self.locations.shape[1] ** 2)

    @cached_property
    def _rows(self) -> Floats:
        return np.concatenate([self.at, self.below, self.lower, self.upper])

    def evaluate(self, parameters: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the log-likelihood and its first two derivatives.

        With the weights w, and the standard normal density φ:

            ln L = Σ w ln(φ(at) / β) + Σ w ln Φ(below) + Σ w ln(Φ(upper) − Φ(lower))

        Parameters
        ----------
        parameters
            Dimensionless, with a row per fit. The last column is 1/β.
        weights
            How many times each observation counts, with a row per fit.

        Returns
        -------
        value
            ln L, one per fit. Like the other results, it is dimensionless.
        gradient
            With the shape (fits, parameters).
        information
            Minus the second derivatives, with the shape (fits, parameters, parameters).
        """
        first, second = len(self.at), len(self.at) + len(self.below)
        third = second + len(self.lower)
        w_at, w_below, w_pair = weights[:, :first], weights[:, first:second], weights[:, second:]
        scores = parameters @ self._rows.T
        at, below = scores[:, :first], scores[:, first:second]
        low, high = scores[:, second:third], scores[:, third:]
        # A trial step may leave the parameters' domain. It gives NaN, and is then shortened.
        with np.errstate(all="ignore"):
            log_below = scipy.special.log_ndtr(below)
            mills = np.exp(_log_density(below) - log_below)
            value = (w_below * log_below).sum(axis=1)
            slopes = [-w_at * at, w_below * mills]
            curvatures = [w_at, w_below * mills * (mills + below)]
            if third > second:
                log_pair = log_between(low, high)
                at_low, at_high = (np.exp(_log_density(z) - log_pair) for z in (low, high))
                value += (w_pair * log_pair).sum(axis=1)
                slopes += [-w_pair * at_low, w_pair * at_high]
                curvatures += [
                    w_pair * at_low * (at_low - low),
                    w_pair * at_high * (at_high + high),
                    -w_pair * at_low * at_high,
                ]
            size = parameters.shape[1]
            gradient = np.concatenate(slopes, axis=1) @ self._rows
            information = np.concatenate(curvatures, axis=1) @ self._products
            information = information.reshape(-1, size, size)
            if first:
                count, precision = w_at.sum(axis=1), parameters[:, -1]
                value += (w_at * _log_density(at)).sum(axis=1) + count * np.log(precision)
                gradient[:, -1] += count / precision
                information[:, -1, -1] += count / precision**2
        return value, gradient, information

    def gradients(self, parameters: Floats) -> Floats:
        """Return the gradient of each observation's log-likelihood, for `at` and then `below`.

        Parameters
        ----------
        parameters
            Dimensionless, with a row per fit. The last column is 1/β.

        Returns
        -------
        gradients
            Dimensionless, with the shape (fits, observations, parameters).
        """
        below = parameters @ self.below.T
        mills = np.exp(_log_density(below) - scipy.special.log_ndtr(below))
        of_values = -(parameters @ self.at.T)[:, :, None] * self.at
        of_values[:, :, -1] += 1 / parameters[:, -1:]
        return np.concatenate([of_values, mills[:, :, None] * self.below], axis=1)

    def reported(
        self, parameters: Floats, information: Floats, scatter: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Return the locations followed by ln β, and their covariance by the delta method.

        With J the Jacobian of those values, the covariance is J I⁻¹ Jᵀ. Given the scatter S, it is
        the sandwich J I⁻¹ S I⁻¹ Jᵀ.

        Parameters
        ----------
        parameters
            Dimensionless, with a row per fit. The last column is 1/β.
        information
            The information matrix I of each fit, from `evaluate`.
        scatter
            The covariance S of each fit's gradient, in the shape of `information`.

        Returns
        -------
        values
            Dimensionless, with the shape (fits, locations + 1).
        covariance
            One square matrix for each row of `values`.

        References
        ----------
        White (1982), for the sandwich.
        """
        beta = 1 / parameters[:, -1:]
        located = parameters @ self.locations.T * beta
        last = np.eye(parameters.shape[1])[-1:]
        rows = np.concatenate([self.locations, np.zeros_like(last)])
        factors = np.concatenate([located, np.ones_like(beta)], axis=1)
        jacobian = (rows - factors[:, :, None] * last) * beta[:, :, None]
        half = np.linalg.solve(information, jacobian.transpose(0, 2, 1))
        covariance = (jacobian if scatter is None else half.transpose(0, 2, 1) @ scatter) @ half
        return np.concatenate([located, np.log(beta)], axis=1), covariance


@dataclass(frozen=True)
class Maxima:
    """One row for each set of weights."""

    parameters: Floats
    """Dimensionless. The last column is 1/β."""
    value: Floats
    """The log-likelihood."""
    information: Floats
    """Minus the second derivatives of the log-likelihood."""
    converged: NDArray[np.bool_]


@dataclass(frozen=True)
class Maximum:
    """The maximum of a likelihood, for one set of weights."""

    likelihood: Likelihood
    weights: Floats
    """How many times each observation counts."""
    parameters: Floats
    """Dimensionless. The last is 1/β."""
    value: float
    """The log-likelihood."""
    information: Floats
    """Minus the second derivatives of the log-likelihood."""

    @cached_property
    def reported(self) -> tuple[Floats, Floats]:
        """The locations followed by ln β, and their covariance."""
        values, covariance = self.likelihood.reported(self.parameters[None], self.information[None])
        return values[0], covariance[0]


def maximise_likelihood(likelihood: Likelihood, weights: Floats, start: Floats) -> Maximum:
    """Return the maximum of a likelihood, by `maximise_likelihoods`, or raise `NotConvergedError`.

    Parameters
    ----------
    likelihood
        The observations, as scores that are linear in the parameters.
    weights
        How many times each observation counts.
    start
        The first guess of the parameters, dimensionless.

    Returns
    -------
    best
        The parameters, with the log-likelihood and the information there.
    """
    found = maximise_likelihoods(likelihood, weights[None], start)
    if not found.converged[0]:
        raise not_converged()
    return Maximum(
        likelihood, weights, found.parameters[0], float(found.value[0]), found.information[0]
    )


def maximise_likelihoods(likelihood: Likelihood, weights: Floats, start: Floats) -> Maxima:
    """Return the maximum for each set of weights, by Newton's method with step halving.

    Parameters
    ----------
    likelihood
        The observations, as scores that are linear in the parameters.
    weights
        How many times each observation counts, with a row per fit.
    start
        The first guess of the parameters, dimensionless.

    Returns
    -------
    found
        A row per fit. Only those that are marked as converged are maxima.
    """
    parameters = np.tile(start, (len(weights), 1))
    value, gradient, information = likelihood.evaluate(parameters, weights)
    converged = np.zeros(len(weights), dtype=bool)
    length = np.ones(len(weights))
    active = np.arange(len(weights))
    for _ in range(_MOST_STEPS):
        if not active.size:
            break
        step = solve_each(information[active], gradient[active])
        is_last = np.abs((step * gradient[active]).sum(axis=1)) < _CONVERGED
        trial = parameters[active] + length[active, None] * step
        new = likelihood.evaluate(trial, weights[active])
        is_better = is_no_worse(new[0], value[active])
        moved = active[is_better]
        parameters[moved] = trial[is_better]
        value[moved], gradient[moved], information[moved] = (part[is_better] for part in new)
        length[active] = np.where(is_better, 1.0, length[active] / 2)
        converged[active] = is_last & is_better
        active = active[~converged[active] & (length[active] > _SMALLEST_STEP)]
    return Maxima(parameters, value, information, converged)


def is_no_worse(new: Floats, old: Floats) -> NDArray[np.bool_]:
    """Return whether each new log-likelihood is finite and no lower than the old one.

    Near the maximum, the gain of a step is smaller than the rounding of the sum. So a fall of 1e-11
    (1 + |old|) is allowed.

    Parameters
    ----------
    new, old
        The log-likelihoods after and before a step, dimensionless.

    Returns
    -------
    is_no_worse
        One truth value per fit.
    """
    return np.isfinite(new) & (new >= old - 1e-11 * (1 + np.abs(old)))


def log_between(low: Floats, high: Floats) -> Floats:
    """Return ln(Φ(high) − Φ(low)), worked out in whichever tail keeps its precision.

    Parameters
    ----------
    low, high
        Standard normal scores, dimensionless, with `low` below `high`.

    Returns
    -------
    log_probabilities
        Dimensionless, in the shape of the arguments.
    """
    is_upper = low + high > 0
    near, far = (
        scipy.special.log_ndtr(np.where(is_upper, -low, high)),
        scipy.special.log_ndtr(np.where(is_upper, -high, low)),
    )
    return np.asarray(near + np.log(-np.expm1(far - near)))


def _log_density(scores: Floats) -> Floats:
    return -(scores**2) / 2 - _LOG_ROOT_TWO_PI


def solve_each(matrices: Floats, vectors: Floats) -> Floats:
    """Return the solution x of each linear system A x = b.

    Parameters
    ----------
    matrices
        The matrices A, with the shape (systems, n, n), in any unit.
    vectors
        The vectors b, with the shape (systems, n), in any unit.

    Returns
    -------
    solutions
        In the unit of b over that of A, in the shape of `vectors`. A row is NaN if its determinant
        is not positive, so that one bad resample does not stop the others.
    """
    with np.errstate(all="ignore"):
        sign, size = np.linalg.slogdet(matrices)
    is_regular = (sign > 0) & np.isfinite(size)
    solved = np.full_like(vectors, np.nan)
    solved[is_regular] = np.linalg.solve(matrices[is_regular], vectors[is_regular, :, None])[..., 0]
    return solved
