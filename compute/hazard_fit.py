"""A straight line through hazard-map points, in logarithms (Kim & Kim 2005, equation 19)."""

import math
from dataclasses import dataclass

import numpy as np

from compute.arrays import Floats
from compute.errors import CalculationError


@dataclass(frozen=True)
class HazardFit:
    """A power law, and equally a Fréchet curve of shape `k`, since -ln F is the annual rate."""

    k0: float
    k: float
    scale: float
    r_squared: float


def fit_hazard(intensities: Floats, rates: Floats) -> HazardFit:
    x, y = np.log(intensities), np.log(rates)
    slope, intercept = np.polyfit(x, y, 1)
    if slope > -0.01:
        raise CalculationError("The rate hardly falls as the intensity rises, so no curve fits.")
    if max(abs(intercept), abs(intercept / slope)) > 300:
        raise CalculationError("The points are too close together in intensity to fit a curve.")
    r_squared = float(np.corrcoef(x, y)[0, 1] ** 2)
    return HazardFit(math.exp(intercept), float(-slope), math.exp(-intercept / slope), r_squared)
