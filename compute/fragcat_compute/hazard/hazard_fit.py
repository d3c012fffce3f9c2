"""A straight line through hazard-map points, in logarithms (Kim & Kim 2005, equation 19)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.estimates import Estimate


@dataclass(frozen=True)
class HazardFit:
    """A power law, and equally a Fréchet curve of shape `k`, since -ln F is the annual rate."""

    k0: float
    """The rate of exceedance at an intensity of 1, per year."""
    k: float
    """The exponent of H(x) = k0 x^−k, dimensionless."""
    scale: float
    """The Fréchet scale k0^(1/k), in the unit of the points' intensities."""
    r_squared: float
    """R² of the line in logarithms, between 0 and 1."""


@dataclass(frozen=True)
class HazardScatter:
    """What the points' scatter about the line says of it. Map points are no random sample."""

    k0: Estimate
    """Per year."""
    k: Estimate
    """Dimensionless."""
    band: Floats
    """Per year: a row of lower rates and a row of upper rates, with a column per point."""


def hazard_scatter(
    intensities: Floats, rates: Floats, fit: HazardFit, level: float
) -> HazardScatter:
    """Return the confidence intervals of a fitted hazard curve.

    They are the t intervals of least squares in logarithms, with n − 2 degrees of freedom. So they
    need three points or more.

    Parameters
    ----------
    intensities
        The points' intensities x, above zero, in any one unit.
    rates
        The rate of exceedance H at each point, per year.
    fit
        The result of `fit_hazard` for these points.
    level
        The confidence level, between 0 and 1.

    Returns
    -------
    scatter
        The intervals of k0, of k, and of the rate at each point.
    """
    x = np.log(intensities)
    line, freedom = math.log(fit.k0) - fit.k * x, len(x) - 2
    variance = ((np.log(rates) - line) ** 2).sum() / freedom
    slope_var = variance / (len(x) * x.var())
    intercept_var, *line_var = variance / len(x) + slope_var * (np.append(0, x) - x.mean()) ** 2
    t_scores = scipy.special.stdtrit(freedom, (1 + level) / 2) * np.array([-1.0, 1.0])
    k0_ends = np.exp(np.minimum(math.log(fit.k0) + t_scores * math.sqrt(intercept_var), 700))
    return HazardScatter(
        Estimate(fit.k0, fit.k0 * math.sqrt(intercept_var), *k0_ends.tolist()),
        Estimate(fit.k, math.sqrt(slope_var), *(fit.k + t_scores * math.sqrt(slope_var)).tolist()),
        np.exp(np.minimum(line + t_scores[:, None] * np.sqrt(line_var), 700)),
    )


def fit_hazard(intensities: Floats, rates: Floats) -> HazardFit:
    """Return the power law that fits hazard points, by least squares in logarithms.

        ln H = ln k0 − k ln x

    Parameters
    ----------
    intensities
        The points' intensities x, above zero, in any one unit.
    rates
        The rate of exceedance H at each point, per year.

    Returns
    -------
    fit
        For intensities in the unit of the points, and rates per year.

    References
    ----------
    Kim & Kim (2005), "Probabilistic Seismic Hazard Analysis of Caisson-Type Breakwaters", equation
    19.
    """
    x, y = np.log(intensities), np.log(rates)
    slope, intercept = np.polyfit(x, y, 1)
    if slope > -0.01:
        raise CalculationError("The rate hardly falls as the intensity rises, so no curve fits.")
    if max(abs(intercept), abs(intercept / slope)) > 300:
        raise CalculationError("The points are too close together in intensity to fit a curve.")
    r_squared = float(np.corrcoef(x, y)[0, 1] ** 2)
    return HazardFit(math.exp(intercept), float(-slope), math.exp(-intercept / slope), r_squared)
