"""A building's displacement under debris flow (Choi, Ham & Lee 2020), in SI units."""

import math

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import GRAVITY
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.points import least_squares_lognormals
from fragcat_compute.forms.lognormal import Lognormal


def flow_forces(depth: float, velocity: float, area: float, density: float) -> tuple[float, float]:
    """Return the static and the dynamic force of a debris flow on a building.

        F_st = ρ g A h / 2,   F_dy = ρ v² A

    Parameters
    ----------
    depth
        The depth of the flow h, in m.
    velocity
        The velocity of the flow v, in m/s.
    area
        The area A that the flow strikes, in m².
    density
        The density of the flow ρ, in kg/m³.

    Returns
    -------
    static, dynamic
        F_st and F_dy, in N.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equations 4 and 5.
    """
    return density * GRAVITY * area * depth / 2, density * velocity**2 * area


def natural_period(height: float, coefficient: float) -> float:
    """Return a building's natural period, estimated from its height.

        T = C_T H^0.75

    Parameters
    ----------
    height
        The height of the building H, in m.
    coefficient
        C_T for the structural system, in s/m^0.75.

    Returns
    -------
    period
        T, in s.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equation 6.
    """
    return float(coefficient * height**0.75)


def lateral_stiffness(mass: float, period: float) -> float:
    """Return the lateral stiffness of a building that is modelled as one mass on a spring.

        k = 4π² m / T²

    Parameters
    ----------
    mass
        The mass of the building m, in kg.
    period
        The natural period T, in s.

    Returns
    -------
    stiffness
        k, in N/m.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equation 4.
    """
    return 4 * math.pi**2 * mass / period**2


def displacement(
    static: float, dynamic: float, stiffness: float, response_modification: float
) -> float:
    """Return a building's largest lateral displacement under a debris flow.

        u = (F_st + R F_dy) / k

    The paper's equation 5 drops R on its right side by mistake.

    Parameters
    ----------
    static, dynamic
        The forces F_st and F_dy, in N.
    stiffness
        The lateral stiffness k, in N/m.
    response_modification
        The factor R on the dynamic force, dimensionless.

    Returns
    -------
    displacement
        u, in m.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equations 3 to 5.
    """
    return (static + response_modification * dynamic) / stiffness


def fit_lognormal(intensities: Floats, values: Floats) -> Lognormal:
    """Return the lognormal curve that is nearest to the mean damage, by least squares.

    The curve minimises Σ [value − Φ(ln(x / median) / β)]². At least three values must lie between
    0.01 and 0.99, and they must rise with the force.

    Parameters
    ----------
    intensities
        The forces x, above zero, in any one unit.
    values
        The mean damage ratio at each force, between 0 and 1.

    Returns
    -------
    curve
        Its median is in the unit of `intensities`.

    References
    ----------
    Choi, Ham & Lee (2020), "Assessment of Building Vulnerability Curve Subjected to Debris-Flow",
    equation 8.
    """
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
    log_median, log_beta = least_squares_lognormals(np.log(intensities), values[:, None]).tolist()
    return Lognormal(math.exp(log_median), math.exp(log_beta))


def rmse(predicted: Floats, observed: Floats) -> float:
    """Return the root-mean-square error, √mean((predicted − observed)²).

    Parameters
    ----------
    predicted, observed
        Values in the same unit and of the same shape.

    Returns
    -------
    error
        In the unit of the values.
    """
    return float(np.sqrt(np.mean((predicted - observed) ** 2)))
