"""The risk integral by adaptive quadrature, for curves with no closed form."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.errors import CalculationError
from fragcat_compute.hazard.hazard_curves import HazardCurve

Curves = Callable[[Floats], Floats]
"""Takes intensities, and returns one row of values per curve."""

_TOLERANCE = 1e-9
_INTERVALS_AT_ONCE = 2000
_MOST_HALVINGS = 50
_LARGEST_LOG = 600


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
    if len(edges) < 2:
        return curves(edges)[:, :0]
    firsts = range(0, len(edges) - 1, _INTERVALS_AT_ONCE)
    parts = [_adapted(curves, hazard, edges[at : at + _INTERVALS_AT_ONCE + 1]) for at in firsts]
    return np.concatenate(parts, axis=1)


def _adapted(curves: Curves, hazard: HazardCurve, edges: Floats) -> Floats:
    """Each interval in ln(intensity) is halved until two Gauss rules agree on it.

    SciPy's `quad_vec` would call the curves once for each point, which is far slower.
    """
    positions, rules = _gauss_rules(3 if hazard.precision else 10)
    log_edges = np.log(edges)
    starts, widths = log_edges[:-1], log_edges[1:] - log_edges[:-1]
    owners, segments = np.arange(len(starts)), hazard.segment(edges[:-1])
    for halving in range(_MOST_HALVINGS):
        logs, segment = starts + positions[:, None] * widths, segments[owners]
        values = curves(np.exp(logs).ravel()).reshape(-1, *logs.shape)
        log_weights = log_or_minus_infinity(widths * hazard.slopes[segment])
        log_weights = log_weights + hazard.log_rate(logs, segment)
        with np.errstate(over="ignore", invalid="ignore"):
            if log_weights.max() < _LARGEST_LOG:
                integrand = values * np.exp(log_weights)
            else:
                integrand = np.exp(log_or_minus_infinity(values) + log_weights)
            coarse, fine = (rules @ integrand).swapaxes(0, 1)
            if halving == 0:
                # So that a rare state's small intervals are as accurate as a common one's large.
                sizes = integrand.max(axis=1)
                sizes = np.maximum(sizes, 1e-6 * sizes.max(axis=1, keepdims=True) + 1e-280)
                allowed = max(_TOLERANCE, hazard.precision) * sizes
            is_done = (np.abs(fine - coarse) < allowed[:, owners]).all(axis=0)
        if halving == 0:
            total = np.where(is_done, fine, 0.0)
        else:
            np.add.at(total.T, owners[is_done], fine.T[is_done])
        if is_done.all():
            return total
        starts, widths, owners = starts[~is_done], widths[~is_done] / 2, owners[~is_done]
        if len(owners) > 2 * _INTERVALS_AT_ONCE:
            break
        starts = np.concatenate([starts, starts + widths])
        widths, owners = np.concatenate([widths, widths]), np.concatenate([owners, owners])
    raise CalculationError(
        "The risk integral did not converge. Check the curve and the hazard for extreme values."
    )


@cache
def _gauss_rules(order: int) -> tuple[Floats, Floats]:
    """Positions from 0 to 1, and their weights in a rule of this order and in one of twice it."""
    (few, coarse), (many, fine) = (np.polynomial.legendre.leggauss(n) for n in (order, 2 * order))
    weights = np.stack([np.r_[coarse, 0 * fine], np.r_[0 * coarse, fine]])
    return (np.r_[few, many] + 1) / 2, weights / 2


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
