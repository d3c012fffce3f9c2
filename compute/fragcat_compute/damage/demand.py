"""Power-law demand models (Cornell et al. 2002, as used by Park & Choi 2008)."""

import math

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError
from fragcat_compute.forms.lognormal import Lognormal


def fragility_for_demand(demand: float, a: float, b: float, beta: float) -> Lognormal:
    """The probability of exceeding `demand`, when the median demand is a * intensity^b."""
    log_median = (math.log(demand) - math.log(a)) / b
    if abs(log_median) > 300:
        raise CalculationError(
            "The demand {demand:g} is far outside what this model can give.", demand=demand
        )
    return Lognormal(math.exp(log_median), beta / b)


def demand_at(intensity: Floats, a: float, b: float, beta: float, score: float = 0.0) -> Floats:
    """The demand `score` standard deviations above its median (equation 3)."""
    with np.errstate(over="ignore"):
        return np.asarray(a * intensity**b * np.exp(score * beta))


def linear_loss(demand: Floats, slope: float, cap: float) -> Floats:
    """Equation 17, level beyond the demand `cap`."""
    return slope * np.minimum(demand, cap)


def exponential_loss(demand: Floats, coefficient: float, exponent: float, cap: float) -> Floats:
    """Equation 18, level beyond the demand `cap`."""
    with np.errstate(over="ignore"):
        return coefficient * np.exp(exponent * np.minimum(demand, cap))
