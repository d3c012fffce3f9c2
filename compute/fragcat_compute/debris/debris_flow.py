"""A building's displacement under debris flow (Choi, Ham & Lee 2020), in SI units."""

import math

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import GRAVITY
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.points import nearest_curves
from fragcat_compute.forms.lognormal import Lognormal


def flow_forces(depth: float, velocity: float, area: float, density: float) -> tuple[float, float]:
    """The static and the dynamic force (equations 4 and 5)."""
    return density * GRAVITY * area * depth / 2, density * velocity**2 * area


def natural_period(height: float, coefficient: float) -> float:
    """Equation 6."""
    return float(coefficient * height**0.75)


def lateral_stiffness(mass: float, period: float) -> float:
    return 4 * math.pi**2 * mass / period**2


def displacement(
    static: float, dynamic: float, stiffness: float, response_modification: float
) -> float:
    """Equation 3. The paper's equation 5 drops R on its right side by mistake."""
    return (static + response_modification * dynamic) / stiffness


def fit_lognormal(intensities: Floats, values: Floats) -> Lognormal:
    """Least squares on a lognormal CDF (equation 8)."""
    rising = (values > 0.01) & (values < 0.99)
    if rising.sum() < 3:
        if values.max() < 0.5:
            raise CalculationError(
                "The damage is below 1 % over nearly the whole range of force, so no curve can be "
                "fitted. Change the largest force, or check the building."
            )
        raise CalculationError(
            "The damage is above 99 % over nearly the whole range of force, so no curve can be "
            "fitted. Change the largest force, or check the building."
        )
    slope, _ = np.polyfit(np.log(intensities[rising]), scipy.special.ndtri(values[rising]), 1)
    if slope <= 0:
        raise CalculationError(
            "The damage does not rise with the force, so no curve can be fitted."
        )
    log_median, log_beta = nearest_curves(np.log(intensities), values[:, None]).tolist()
    return Lognormal(math.exp(log_median), math.exp(log_beta))


def rmse(predicted: Floats, observed: Floats) -> float:
    return float(np.sqrt(np.mean((predicted - observed) ** 2)))
