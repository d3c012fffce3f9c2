"""Power-law demand models (Cornell et al. 2002, as used by Park & Choi 2008)."""

import math

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError
from fragcat_compute.forms.lognormal import Lognormal


def fragility_for_demand(demand: float, a: float, b: float, beta: float) -> Lognormal:
    """Return the fragility curve for exceeding a demand, when the median demand is a x^b.

        median = (d / a)^(1/b),   dispersion = β / b

    Parameters
    ----------
    demand
        The limit d, in the demand's own unit.
    a
        The median demand at the intensity x = 1, in the demand's own unit.
    b
        The exponent, dimensionless.
    beta
        β, the standard deviation of ln(demand), dimensionless.

    Returns
    -------
    curve
        Its median is in the model's unit of intensity.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equations 3 and 4.
    """
    log_median = (math.log(demand) - math.log(a)) / b
    if abs(log_median) > 300:
        raise CalculationError(
            "The demand {demand:g} is far outside what this model can give.", demand=demand
        )
    return Lognormal(math.exp(log_median), beta / b)


def demand_at(intensity: Floats, a: float, b: float, beta: float, score: float = 0.0) -> Floats:
    """Return the demand at each intensity, D = a x^b exp(score β).

    Parameters
    ----------
    intensity
        The intensities x, in the model's own unit.
    a
        The median demand at the intensity x = 1, in the demand's own unit.
    b
        The exponent, dimensionless.
    beta
        β, the standard deviation of ln(demand), dimensionless.
    score
        The number of standard deviations of ln(demand) above the median.

    Returns
    -------
    demands
        In the unit of `a`, in the shape of `intensity`.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 3.
    """
    with np.errstate(over="ignore"):
        return np.asarray(a * intensity**b * np.exp(score * beta))


def linear_loss(demand: Floats, slope: float, cap: float) -> Floats:
    """Return a loss that grows in proportion to the demand, L = slope × min(D, cap).

    Parameters
    ----------
    demand
        The demands D, in their own unit.
    slope
        The loss per unit of demand.
    cap
        The demand beyond which the loss stops growing, in the same unit as `demand`.

    Returns
    -------
    losses
        In the loss's own unit, in the shape of `demand`.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 17, which has no cap.
    """
    return slope * np.minimum(demand, cap)


def exponential_loss(demand: Floats, coefficient: float, exponent: float, cap: float) -> Floats:
    """Return a loss that grows exponentially, L = coefficient × exp(exponent × min(D, cap)).

    Parameters
    ----------
    demand
        The demands D, in their own unit.
    coefficient
        The loss at a demand of zero, in the loss's own unit.
    exponent
        The growth of ln(loss) per unit of demand.
    cap
        The demand beyond which the loss stops growing, in the same unit as `demand`.

    Returns
    -------
    losses
        In the unit of `coefficient`, in the shape of `demand`.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 18, which has no cap.
    """
    with np.errstate(over="ignore"):
        return coefficient * np.exp(exponent * np.minimum(demand, cap))
