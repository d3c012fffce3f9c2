"""The risk integral in closed form, for a lognormal curve on power-law segments."""

import math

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
        The fragility curve F. Its median may be a column of medians, and then so may its β.
    hazard
        The hazard curve H, with its intensities in the curve's own unit.
    edges
        The rising ends of the bands, in the curve's own unit. They include the hazard's levels.

    Returns
    -------
    rates
        Per year, one per band. With a column of medians, there is a row for each.
    """
    segments, logs = hazard.segment(edges), log_or_minus_infinity(edges)
    segment, finite = segments[:-1], np.isfinite(logs)
    shift, log_median = hazard.slopes[segment] * curve.beta, np.log(curve.median)
    z = (logs - log_median) / curve.beta
    first, last = z[..., :-1] + shift, z[..., 1:] + shift

    # Every branch is worked out everywhere, and an unused one may overflow.
    with np.errstate(over="ignore", invalid="ignore"):
        log_hazard = hazard.log_rate(logs, segments)
        boundary = np.where(finite, np.exp(log_hazard + scipy.special.log_ndtr(z)), 0.0)
        # The huge factor meets a tiny tail of Phi at each end. erfcx cancels them exactly.
        density = np.where(finite, np.exp(log_hazard - z**2 / 2) / 2, 0.0)
        before, after = (
            np.copysign(own * scipy.special.erfcx(np.abs(end) / math.sqrt(2)), end)
            for own, end in [(density[..., :-1], first), (density[..., 1:], last)]
        )
        factor = np.exp(hazard.log_rate(log_median, segment) + shift**2 / 2)
        inside = before - after + np.where((first < 0) & (last >= 0), factor, 0.0)
        return np.asarray(np.maximum(boundary[..., :-1] - boundary[..., 1:] + inside, 0.0))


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
        (b.beta * math.log(a.median) - a.beta * math.log(b.median)) / (b.beta - a.beta)
        for position, a in enumerate(curves)
        for b in curves[position + 1 :]
        if a.beta != b.beta
    ]
    return [math.exp(log) for log in logs if abs(log) < 300]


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
    logs = log_or_minus_infinity(edges).clip(-700, 700)
    middle = (logs[:-1] + logs[1:]) / 2
    z = np.array([(middle - np.log(curve.median)) / curve.beta for curve in curves])
    return np.array([state + z[state:].argmax(axis=0) for state in range(len(curves))])
