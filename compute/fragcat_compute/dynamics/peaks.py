"""The largest value of a nonstationary normal response (Lee 1994, equations 2 to 5).

This is Yang and Liu's form: the peaks are taken as Weibull, with the mean and the spread that
they really have, and so the largest of them is Gumbel.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.covariance import Process

STRONG_SHARE = 0.5
"""Peaks count while the response's RMS rate is at least this share of its highest."""
FEWEST_PEAKS = 3.0
"""The formula is asymptotic, and has no meaning for one peak. Fewer are counted as this many."""

_SHAPES = np.linspace(2, 0.5, 601)
_SQUARED_SPREADS = np.expm1([math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) for k in _SHAPES])


@dataclass(frozen=True)
class PeakDistribution:
    """A Gumbel distribution for each response."""

    mode: Floats
    """The likeliest value, in the response's own unit."""
    scale: Floats
    """The scale parameter, in the response's own unit."""
    peaks: Floats
    """The mean number of peaks, of either sign, that it is the largest of."""

    @property
    def mean(self) -> Floats:
        """Each response's mean largest value, mode + 0.5772 × scale, in its own unit."""
        return self.mode + np.euler_gamma * self.scale

    @property
    def std(self) -> Floats:
        """The standard deviation of each largest value, π × scale / √6, in the response's unit."""
        return self.scale * math.pi / math.sqrt(6)


def gumbel_density(values: Floats, mean: Floats, std: Floats) -> Floats:
    """Return the probability density of Gumbel distributions.

        f(x) = exp(−z − exp(−z)) / s,   s = std √6 / π,   z = (x − mean) / s + 0.5772

    Parameters
    ----------
    values
        The values x, in any unit.
    mean, std
        The mean and the standard deviation of each distribution, in the same unit.

    Returns
    -------
    densities
        Per unit of x, with a row per distribution and a column per value.
    """
    scale = std[:, None] * math.sqrt(6) / math.pi
    score = np.maximum((values - mean[:, None]) / scale + np.euler_gamma, -50)
    return np.asarray(np.exp(-score - np.exp(-score)) / scale)


def upcrossing_rate(process: Process, level: float) -> Floats:
    """Return the mean rate at which each response crosses a level upward, by Rice's formula.

    With σ and σ' the RMS of the response and of its rate, and ρ their correlation:

        rate = σ' / (2π σ) exp(−z² / 2) √(1 − ρ²) [exp(−q² / 2) + √(2π) q Φ(q)]
        z = level / σ,   q = ρ z / √(1 − ρ²)

    Parameters
    ----------
    process
        The statistics of the responses at each time.
    level
        The level, in the responses' own unit.

    Returns
    -------
    rates
        Per second, with a row per time and a column per response.
    """
    rms = np.maximum(process.rms, 1e-100)
    score = np.minimum(level / rms, 100)
    conditional_std = np.sqrt(np.maximum(1 - process.correlation**2, 1e-12))
    q = process.correlation * score / conditional_std
    mean_rise = conditional_std * (
        np.exp(-(q**2) / 2) + math.sqrt(2 * math.pi) * q * scipy.special.ndtr(q)
    )
    rate = process.rms_rate / rms / (2 * math.pi) * np.exp(-(score**2) / 2) * mean_rise
    return np.where(process.rms > 0, np.maximum(rate, 0), 0)


def peak_distribution(process: Process, times: Floats) -> PeakDistribution:
    """Return the Gumbel distribution of each response's largest absolute value.

    The N peaks of the strong part of the response have F(u) = 1 − exp(−(u / σ)^α / α), with σ and α
    from their mean and their spread. Then

        K = (α ln N)^(1/α),   mode = K σ,   scale = σ K^(1 − α)

    Parameters
    ----------
    process
        The statistics of the responses at each time.
    times
        The time of each row of `process`, in s.

    Returns
    -------
    distribution
        In the responses' own unit, one per response.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equations 2 to 5.
    Yang & Liu (1981), "Distribution of Maximum and Statistical Response Spectra".
    """
    is_strong = process.rms_rate >= STRONG_SHARE * process.rms_rate.max(axis=0)
    rate = 2 * upcrossing_rate(process, 0) * is_strong
    count, first, second = (
        np.maximum(np.trapezoid(rate * process.rms**power, times, axis=0), 1e-100)
        for power in range(3)
    )
    # At each moment the peaks are Rayleigh, so these are the moments of a mixture of Rayleighs.
    mean, mean_square = math.sqrt(math.pi / 2) * first / count, 2 * second / count
    shape = np.interp(mean_square / mean**2 - 1, _SQUARED_SPREADS, _SHAPES)
    sigma = mean / np.exp(scipy.special.gammaln(1 + 1 / shape)) / shape ** (1 / shape)
    factor = (shape * np.log(np.maximum(count, FEWEST_PEAKS))) ** (1 / shape)
    return PeakDistribution(factor * sigma, sigma * factor ** (1 - shape), count)
