"""The degrading Bouc-Wen law (Lee 1994, equation 11), in units of the yield deformation.

    dz/dx = [1 - ν |z|^n (1 + sign(z dx)) / 2] / η

This is the law with A = 1 and β = γ, which unloads at its initial slope. η and ν grow in
proportion to the work done on z, and lower the stiffness and the strength. The sharpness n is 1
or 2, for which the law has closed forms.
"""

import math

import numpy as np

from fragcat_compute.arrays import Floats


def advance(z: Floats, step: Floats, eta: Floats, nu: Floats, sharpness: int) -> Floats:
    """Return the hysteretic deformation z after a step of deformation in one direction.

    The law above is integrated in closed form, so the result is exact for a step of any size.

    Parameters
    ----------
    z
        z before the step, in units of the yield deformation.
    step
        The change of the deformation x, in the same unit.
    eta, nu
        η and ν, which lower the stiffness and the strength. They are dimensionless, and start at 1.
    sharpness
        The exponent n: 1 or 2.

    Returns
    -------
    z
        In units of the yield deformation, one per spring.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equation 11.
    """
    direction = np.copysign(1.0, step)
    ahead, travel = direction * z, np.abs(step) / eta
    unloading = np.minimum(travel, np.maximum(-ahead, 0))
    ahead += unloading
    travel -= unloading
    if sharpness == 1:
        ahead -= (1 / nu - ahead) * np.expm1(-nu * travel)
    else:
        root = np.sqrt(nu)
        gain = np.tanh(root * travel)
        ahead = (ahead + gain / root) / (1 + ahead * gain * root)
    return np.asarray(direction * ahead)


def linearised(
    rms_rate: Floats,
    rms_z: Floats,
    correlation: Floats,
    eta: Floats,
    nu: Floats,
    sharpness: int,
) -> tuple[Floats, Floats]:
    """Return the coefficients of the equivalent linear law, dz/dt = C dx/dt + K z.

    They are the law's mean slopes when dx/dt and z are jointly normal, with zero means:

        C = E[∂(dz/dt) / ∂(dx/dt)],   K = E[∂(dz/dt) / ∂z]

    Parameters
    ----------
    rms_rate
        The RMS of dx/dt, in yield deformations per second.
    rms_z
        The RMS of z, in yield deformations.
    correlation
        The correlation of dx/dt and z, between −1 and 1.
    eta, nu
        η and ν, which lower the stiffness and the strength. They are dimensionless, and start at 1.
    sharpness
        The exponent n: 1 or 2.

    Returns
    -------
    C, K
        C is dimensionless, and K is in 1/s. Each has one value per spring.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equation 12.
    """
    if sharpness == 1:
        factor = (1 + correlation) / math.sqrt(2 * math.pi)
        by_rate, by_z = factor * rms_z, factor * rms_rate
    else:
        sine, angle = np.sqrt(1 - correlation**2), np.arcsin(correlation)
        by_rate = rms_z**2 * (0.5 + (correlation * sine + angle) / math.pi)
        by_z = rms_rate * rms_z * (correlation + 2 * (sine + correlation * angle) / math.pi)
    return (1 - nu * by_rate) / eta, -nu * by_z / eta
