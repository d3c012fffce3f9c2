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
    k: float
    scale: float
    r_squared: float


@dataclass(frozen=True)
class HazardScatter:
    """What the points' scatter about the line says of it. Map points are no random sample."""

    k0: Estimate
    k: Estimate
    band: Floats
    """The lower and the upper rate at each of the points."""


def hazard_scatter(
    intensities: Floats, rates: Floats, fit: HazardFit, level: float
) -> HazardScatter:
    """The t intervals of least squares, which need three points or more."""
    x = np.log(intensities)
    line, freedom = math.log(fit.k0) - fit.k * x, len(x) - 2
    variance = ((np.log(rates) - line) ** 2).sum() / freedom
    of_slope = variance / (len(x) * x.var())
    of_intercept, *of_line = variance / len(x) + of_slope * (np.append(0, x) - x.mean()) ** 2
    reach = scipy.special.stdtrit(freedom, (1 + level) / 2) * np.array([-1.0, 1.0])
    k0_ends = np.exp(np.minimum(math.log(fit.k0) + reach * math.sqrt(of_intercept), 700))
    return HazardScatter(
        Estimate(fit.k0, fit.k0 * math.sqrt(of_intercept), *k0_ends.tolist()),
        Estimate(fit.k, math.sqrt(of_slope), *(fit.k + reach * math.sqrt(of_slope)).tolist()),
        np.exp(np.minimum(line + reach[:, None] * np.sqrt(of_line), 700)),
    )


def fit_hazard(intensities: Floats, rates: Floats) -> HazardFit:
    x, y = np.log(intensities), np.log(rates)
    slope, intercept = np.polyfit(x, y, 1)
    if slope > -0.01:
        raise CalculationError("The rate hardly falls as the intensity rises, so no curve fits.")
    if max(abs(intercept), abs(intercept / slope)) > 300:
        raise CalculationError("The points are too close together in intensity to fit a curve.")
    r_squared = float(np.corrcoef(x, y)[0, 1] ** 2)
    return HazardFit(math.exp(intercept), float(-slope), math.exp(-intercept / slope), r_squared)
