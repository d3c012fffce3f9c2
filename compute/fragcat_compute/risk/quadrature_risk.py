"""The risk integral by adaptive quadrature, for curves with no closed form."""

import math
from collections.abc import Callable

import numpy as np

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.errors import CalculationError
from fragcat_compute.hazard.hazard_curves import HazardCurve

Curves = Callable[[Floats], Floats]
"""Takes intensities, and returns one row of values per curve."""

_TOLERANCE = 1e-8
_MAX_INTERVALS_AT_ONCE = 2000


def quadrature_rates(curves: Curves, hazard: HazardCurve, edges: Floats) -> Floats:
    """Return ∫ F |dH| for each curve F over each band of intensity, by Gauss quadrature.

    If the bands start at 0, the curves must follow a power law over the first band. If the bands
    end at infinity, the curves must be flat over the last band.

    Parameters
    ----------
    curves
        A function of intensity, with a row of values per curve, in any unit. None is negative.
    hazard
        The site's hazard curve, with its intensities in the curves' own unit.
    edges
        The rising ends of the bands, in the curves' own unit. They include the hazard's levels and
        the curves' knots.

    Returns
    -------
    rates
        In the unit of F per year, with a row per curve and a column per band.
    """
    inner = edges[(edges > 0) & np.isfinite(edges)]
    parts = [_between(curves, hazard, inner)]
    if edges[0] == 0:
        parts.insert(0, _from_zero(curves, hazard, inner[:1]))
    if edges[-1] == math.inf:
        parts.append(curves(2 * inner[-1:]) * hazard.rate(inner[-1:]))
    return np.concatenate(parts, axis=1)


def _between(curves: Curves, hazard: HazardCurve, edges: Floats) -> Floats:
    from scipy.integrate import quad_vec

    if len(edges) < 2:
        return curves(edges)[:, :0]
    starts, widths = np.log(edges[:-1]), np.diff(np.log(edges))
    segment = hazard.segment(edges[:-1])
    log_weight = log_or_minus_infinity(widths * hazard.slopes[segment])

    def integrand(*positions: float) -> Floats:
        """By curve, position and interval. Each interval is mapped onto 0 to 1 in ln(intensity)."""
        logs = starts + np.outer(positions, widths)
        log_values = log_or_minus_infinity(curves(np.exp(logs).ravel())).reshape(-1, *logs.shape)
        return np.asarray(np.exp(log_values + hazard.log_rate(logs, segment) + log_weight))

    # Scaled, so that a rare state's small intervals are as accurate as a common state's large ones.
    with np.errstate(over="ignore", invalid="ignore"):
        sizes = integrand(0.001, 0.25, 0.5, 0.75, 0.999).max(axis=1)
        sizes = np.maximum(sizes, 1e-6 * sizes.max(axis=1, keepdims=True) + 1e-280)
        # Smooth curves need no adapting, and one call for many positions is far quicker than many.
        if len(widths) <= _MAX_INTERVALS_AT_ONCE:
            attempts = [((20, 41), max(_TOLERANCE / 100, hazard.precision))]
            if hazard.precision:
                attempts.insert(0, ((3, 6), hazard.precision))
            for orders, allowed in attempts:
                coarse, fine = (_gauss_legendre(integrand, order) for order in orders)
                if np.all(np.abs(fine - coarse) < allowed * sizes):
                    return fine
        scaled, error = quad_vec(
            lambda at: integrand(at)[:, 0] / sizes, 0, 1, epsabs=_TOLERANCE, norm="max", limit=2000
        )
    if not error < 100 * _TOLERANCE:
        raise CalculationError(
            "The risk integral did not converge. Check the curve and the hazard for extreme values."
        )
    return np.asarray(scaled * sizes)


def _gauss_legendre(integrand: Callable[..., Floats], order: int) -> Floats:
    from scipy.special import roots_sh_legendre

    positions, weights = roots_sh_legendre(order)
    return np.asarray(weights @ integrand(*positions))


def _from_zero(curves: Curves, hazard: HazardCurve, edge: Floats) -> Floats:
    """With F proportional to x^m, the integral from 0 is F H k / (m - k), if m exceeds k."""
    at_edge, below = curves(edge), curves(edge / math.e)
    slope = hazard.slopes[0]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        excess = np.log(at_edge / below) - slope
        rates = np.where(below > 0, at_edge * hazard.rate(edge) * slope / excess, 0.0)
    if np.any((below > 0) & (excess < 1e-6)):
        raise CalculationError(
            "The annual rate is infinite: as the intensity goes to zero, this hazard grows faster "
            "than the curve falls. Give a minimum intensity, below which events do not count."
        )
    return rates
