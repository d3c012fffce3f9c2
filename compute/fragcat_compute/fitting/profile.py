"""Profile-likelihood intervals.

Holding a median, a slope or β fixed is a linear constraint on the parameters of `Likelihood`, so
each point of a profile is again the maximum of a concave function.
"""

import math
from collections.abc import Callable

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.likelihood import Maximum, is_no_worse, not_converged

_MOST_STEPS = 200
_TOLERANCE = 1e-6


def profile_intervals(best: Maximum, reach: Floats) -> Floats:
    """Return the profile-likelihood interval of each location, and then of ln β.

    An end is the value at which the best fit with that value held fixed has

        √(2 (ln L_max − ln L)) = reach

    Parameters
    ----------
    best
        The maximum of the likelihood.
    reach
        The dimensionless critical value for each location and for ln β, such as 1.645 for 90 %.

    Returns
    -------
    ends
        A row of the lower and the upper end for each of `best.reported`'s values, in its unit. An
        end is infinite where the data set no bound.
    """
    values, covariance = best.reported
    errors = np.sqrt(np.diag(covariance))
    last = np.eye(len(best.parameters))[-1]
    # Counts, unlike measured values, may be explained as well by a flat curve, whose β is infinite.
    flat = math.inf if len(best.likelihood.at) else _root_deviance(best, last, 0.0)[0]
    ends = np.tile([-math.inf, math.inf], (len(values), 1))

    def location_profile(row: Floats) -> Callable[[float], tuple[float, float]]:
        def at(location: float) -> tuple[float, float]:
            root, multiplier, precision = _root_deviance(best, row - location * last, 0.0)
            return root, multiplier * precision

        return at

    def log_beta_profile(log_beta: float) -> tuple[float, float]:
        root, multiplier, precision = _root_deviance(best, last, math.exp(-log_beta))
        return root, -multiplier * precision

    profiles = [*map(location_profile, best.likelihood.locations), log_beta_profile]
    for index, profile in enumerate(profiles):
        for side, sign in enumerate((-1, 1)):
            if flat > reach[index] or (profile is log_beta_profile and sign < 0):
                step = sign * min(errors[index] * reach[index], 1.0)
                ends[index, side] = _interval_end(profile, values[index], step, reach[index])
    return ends


def _interval_end(
    profile: Callable[[float], tuple[float, float]], centre: float, step: float, reach: float
) -> float:
    """Newton's method on the root of the deviance, which is nearly straight, within a bracket."""
    inside, outside, multiple = 0.0, math.inf, 1.0
    for _ in range(_MOST_STEPS):
        root, slope = profile(centre + multiple * step)
        if abs(root - reach) < _TOLERANCE or outside - inside < _TOLERANCE * inside:
            return centre + multiple * step
        inside, outside = (multiple, outside) if root < reach else (inside, multiple)
        rise = slope * step / root if root > 0 else 0.0
        guess = multiple + (reach - root) / rise if rise > 0 else math.inf
        if inside < guess < min(outside, 4 * multiple):
            multiple = guess
        else:
            multiple = 4 * multiple if outside == math.inf else (inside + outside) / 2
    raise not_converged()


def _root_deviance(best: Maximum, row: Floats, target: float) -> tuple[float, float, float]:
    """The best fit whose parameters give `target` when multiplied by `row`.

    Returns the root of its deviance 2 (ln L_max − ln L), the slope of −ln L in `target`, and 1/β.
    """
    parameters, information = best.parameters, best.information
    value, gradient = np.array([best.value]), np.zeros_like(parameters)
    is_on_target, length = False, 1.0
    for _ in range(_MOST_STEPS):
        try:
            free, along = np.linalg.solve(information, np.column_stack([gradient, row])).T
        except np.linalg.LinAlgError:
            break
        multiplier = (target - row @ (parameters + free)) / (row @ along)
        step = free + multiplier * along
        gain = step @ information @ step
        if is_on_target and gain < 1e-7:
            deviance = max(2 * (best.value - value[0]) - gain, 0.0)
            return math.sqrt(deviance), float(multiplier), float(parameters[-1])
        trial = parameters + length * step
        new = best.likelihood.evaluate(trial[None], best.weights[None])
        if is_no_worse(new[0], value)[0] if is_on_target else np.isfinite(new[0][0]):
            parameters, value, gradient, information = trial, new[0], new[1][0], new[2][0]
            is_on_target, length = is_on_target or length == 1, 1.0
        else:
            length /= 2
    raise not_converged()
