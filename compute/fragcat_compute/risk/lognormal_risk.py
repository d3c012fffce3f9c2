"""The risk integral in closed form, for a lognormal curve on power-law segments."""

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import HazardCurve


def lognormal_rates(curve: Lognormal, hazard: HazardCurve, edges: Floats) -> Floats:
    """Return a lognormal curve's annual rate of exceedance from each band of intensity.

    This is the integral of F |dH|. By parts, with z = ln(x / median) / beta, the hazard's slope k
    and s = k * beta, the band [a, b] gives

        F(a) H(a) - F(b) H(b) + H(median) exp(s^2 / 2) [Phi(z_b + s) - Phi(z_a + s)]

    Parameters
    ----------
    curve
        The fragility curve F. Its median may be a column of medians.
    hazard
        The hazard curve H, with its intensities in the curve's own unit.
    edges
        The rising ends of the bands, in the curve's own unit. They include the hazard's levels.

    Returns
    -------
    rates
        Per year, one per band. With a column of medians, there is a row for each.
    """
    segment = hazard.segment(edges[:-1])
    shift = hazard.slopes[segment] * curve.beta
    log_ends = log_or_minus_infinity(np.stack([edges[:-1], edges[1:]]))
    if np.ndim(curve.median):
        log_ends = log_ends[:, None]
    finite = np.isfinite(log_ends)
    z = (log_ends - np.log(curve.median)) / curve.beta

    # Both branches are worked out everywhere, and the unused one may overflow.
    with np.errstate(over="ignore", invalid="ignore"):
        log_hazard = hazard.log_rate(log_ends, segment)
        boundary = np.where(finite, np.exp(log_hazard + scipy.special.log_ndtr(z)), 0.0)
        log_factor = hazard.log_rate(np.log(curve.median), segment) + shift**2 / 2
        below_peak = np.exp(
            log_factor
            + log_or_minus_infinity(
                scipy.special.ndtr(z[1] + shift) - scipy.special.ndtr(z[0] + shift)
            )
        )
        # Past the integrand's peak the huge factor meets a tiny tail. erfcx cancels them exactly.
        tail = np.exp(log_hazard - z**2 / 2) * scipy.special.erfcx((z + shift) / np.sqrt(2)) / 2
        tail = np.where(finite, tail, 0.0)
        inside = np.where(z[0] + shift > 0, tail[0] - tail[1], below_peak)
        return np.asarray(np.maximum(boundary[0] - boundary[1] + inside, 0.0))


def crossings(curves: list[Lognormal]) -> list[float]:
    """Return the intensities at which any two of the curves cross.

        ln x = (β2 ln median1 − β1 ln median2) / (β2 − β1)

    Parameters
    ----------
    curves
        Fragility curves in one unit, from the mildest state to the most severe.

    Returns
    -------
    intensities
        In the curves' own unit, one for each pair that crosses where |ln x| < 300.
    """
    logs = [
        (b.beta * np.log(a.median) - a.beta * np.log(b.median)) / (b.beta - a.beta)
        for position, a in enumerate(curves)
        for b in curves[position + 1 :]
        if a.beta != b.beta
    ]
    return [float(np.exp(log)) for log in logs if abs(log) < 300]


def governing_curves(curves: list[Lognormal], edges: Floats) -> np.ndarray:
    """Return which curve is highest in each band, among a state's own and the severer ones.

    The curves are compared at the middle of each band, in ln(intensity).

    Parameters
    ----------
    curves
        Fragility curves in one unit, from the mildest state to the most severe.
    edges
        The rising ends of the bands, in the curves' own unit. They must include the crossings.

    Returns
    -------
    indices
        Positions in `curves`, with a row per state and a column per band.
    """
    logs = np.clip(log_or_minus_infinity(edges), -700, 700)
    middle = (logs[:-1] + logs[1:]) / 2
    z = np.stack([(middle - np.log(curve.median)) / curve.beta for curve in curves])
    return np.stack([state + z[state:].argmax(axis=0) for state in range(len(curves))])
