"""Hazard curves: the annual rate at which each intensity is exceeded."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats


@dataclass(frozen=True)
class HazardCurve:
    """A power law from each level to the next: rate = rates[i] * (x / levels[i])^-slopes[i]."""

    levels: Floats
    """The rising intensities at which the segments start, in the curve's own unit."""
    rates: Floats
    """The rate of exceedance at each level, per year."""
    slopes: Floats
    """The exponent of each segment, dimensionless. It is positive where the rate falls."""
    lowest: float
    """In the levels' unit. Weaker events are left out. The first power law runs down to here."""
    highest: float = math.inf
    """In the levels' unit. No event is stronger. Whatever rate is left happens at this intensity.
    """
    precision: float = 0.0
    """The relative error of a curve that was sampled from another, in many short segments."""

    def segment(self, intensity: Floats) -> NDArray[np.intp]:
        """Return the segment of each intensity: the last level that is not above it.

        Parameters
        ----------
        intensity
            Intensities, in the curve's own unit.

        Returns
        -------
        indices
            Positions in `levels`, in the shape of `intensity`. It is 0 below the first level.
        """
        return np.asarray(np.maximum(self.levels.searchsorted(intensity, "right") - 1, 0))

    def log_rate(self, log_intensity: Floats, segment: NDArray[np.intp]) -> Floats:
        """Return ln of a segment's power law, which is the hazard only inside that segment.

            ln H = ln rates[i] − slopes[i] (ln x − ln levels[i])

        Parameters
        ----------
        log_intensity
            ln x, with the intensity x in the curve's own unit.
        segment
            The segment i to use for each intensity.

        Returns
        -------
        log_rates
            ln of the rate per year, in the shape of the arguments.
        """
        distance = log_intensity - np.log(self.levels[segment])
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.rates[segment]) - self.slopes[segment] * distance)

    def rate(self, intensity: Floats) -> Floats:
        """Return the annual rate at which each intensity is exceeded, by its segment's power law.

        Parameters
        ----------
        intensity
            Intensities, in the curve's own unit.

        Returns
        -------
        rates
            Per year, in the shape of `intensity`. It is 0 above `highest`.
        """
        inside = np.exp(self.log_rate(np.log(intensity), self.segment(intensity)))
        return np.where(intensity > self.highest, 0.0, inside)

    def intensity_at(self, rate: Floats) -> Floats:
        """Return the intensity that is exceeded at each annual rate.

            x = min(levels[i] (rates[i] / rate)^(1 / slopes[i]), highest)

        Parameters
        ----------
        rate
            Rates of exceedance above zero, per year.

        Returns
        -------
        intensities
            In the curve's own unit, one per rate. NaN where the curve does not reach the rate.
        """
        segment = np.maximum((-self.rates).searchsorted(-rate, "right") - 1, 0)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            step = (self.rates[segment] / rate) ** (1 / self.slopes[segment])
        intensity = np.minimum(self.levels[segment] * step, self.highest)
        reached = (
            np.isfinite(intensity) & (intensity >= self.lowest * (1 - 1e-12)) & (intensity > 0)
        )
        return np.where(reached, intensity, np.nan)

    def extended_to_rate(self, rate: float) -> "HazardCurve":
        """Return the curve with its first power law continued down to a more frequent event.

        Parameters
        ----------
        rate
            The rate of exceedance at the new lowest intensity, per year.

        Returns
        -------
        curve
            Unchanged if it already has that rate, or has only one level. A flat one stops at a
            billionth of its first level.
        """
        with np.errstate(divide="ignore", over="ignore"):
            reached = self.levels[0] * (self.rates[0] / rate) ** (1 / self.slopes[0])
        reached = max(reached, 1e-9 * self.levels[0])
        is_extended = reached < self.lowest < self.highest
        return replace(self, lowest=float(reached)) if is_extended else self

    def scaled(self, factor: float) -> "HazardCurve":
        """Return the same curve with its intensities in another unit.

        Parameters
        ----------
        factor
            How many of the new unit make one of the old unit.

        Returns
        -------
        curve
            With every intensity multiplied by `factor`.
        """
        return replace(
            self,
            levels=self.levels * factor,
            lowest=self.lowest * factor,
            highest=self.highest * factor,
        )


def power_law(k0: float, k: float, lowest: float = 0.0) -> HazardCurve:
    """Return the hazard curve H(x) = k0 x^−k.

    Parameters
    ----------
    k0
        The rate of exceedance at an intensity of 1, per year.
    k
        The exponent, dimensionless.
    lowest
        Weaker events are left out. It is in the curve's own unit.

    Returns
    -------
    curve
        With one segment, and rates per year.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 2.
    """
    return HazardCurve(np.array([1.0]), np.array([k0]), np.array([k]), lowest)


def frechet(scale: float, shape: float, lowest: float = 0.0) -> HazardCurve:
    """Return the hazard curve of a site whose largest intensity in a year is Fréchet.

    With F the CDF of that intensity, the Poisson rate is

        H(x) = −ln F(x) = (x / scale)^−shape

    Parameters
    ----------
    scale
        The intensity that is exceeded once a year, in the curve's own unit.
    shape
        The exponent, dimensionless.
    lowest
        Weaker events are left out. It is in the curve's own unit.

    Returns
    -------
    curve
        With one segment, and rates per year.

    References
    ----------
    Kim & Kim (2005), "Probabilistic Seismic Hazard Analysis of Caisson-Type Breakwaters", equations
    7 and 8.
    """
    return HazardCurve(np.array([scale]), np.array([1.0]), np.array([shape]), lowest)


def tabulated(levels: Floats, rates: Floats) -> HazardCurve:
    """Return the hazard curve that joins points by power laws.

        slope[i] = ln(H[i] / H[i+1]) / ln(x[i+1] / x[i])

    The last slope continues. If the rates end in zeros, the curve ends at the last positive rate.

    Parameters
    ----------
    levels
        Rising intensities x, in the curve's own unit. If the first is zero, see `from_zero`.
    rates
        The rate of exceedance H at each level, per year. It must not rise.

    Returns
    -------
    curve
        It starts at the first level.
    """
    if levels[0] == 0:
        if not rates[1:].any():  # The site stays dry.
            return tabulated(np.ones(1), np.zeros(1))
        levels, rates = from_zero(levels, rates)
    count = max(int(np.count_nonzero(rates)), 1)
    highest = math.inf if rates[-1] > 0 else float(levels[count - 1])
    levels, rates = levels[:count], rates[:count]
    if count == 1:
        return HazardCurve(levels, rates, np.ones(1), float(levels[0]), highest)
    logs = np.log(rates)
    slopes = np.abs(logs[1:] - logs[:-1]) / np.log1p((levels[1:] - levels[:-1]) / levels[:-1])
    slopes = np.concatenate([slopes, slopes[-1:]])
    return HazardCurve(levels, rates, slopes, float(levels[0]), highest)


def from_zero(levels: Floats, rates: Floats, steps: int = 200) -> tuple[Floats, Floats]:
    """Return a table whose level of zero is replaced by many small ones, which power laws can join.

    No power law starts at zero. So up to the next level x1, the intensity is a straight line in the
    logarithm of the return period, as a flood's depth is in Gumbel's distribution:

        H(x) = H(0) (H(x1) / H(0))^(x / x1)

    Parameters
    ----------
    levels
        Two or more rising intensities x, in the curve's own unit. The first is zero.
    rates
        The rate of exceedance H at each level, per year, along the last axis.
    steps
        The number of new levels. The rates are within ln(H(0) / H(x1)) / (2 steps²) of the line.

    Returns
    -------
    levels
        Above zero, in the same unit.
    rates
        Per year. The new ones are infinite where H(0) is, and zero where H(x1) is.
    """
    shares = np.r_[1e-9, (np.arange(1, steps) / steps) ** 2]
    dry, wet = rates[..., :1], rates[..., 1:2]
    with np.errstate(invalid="ignore"):
        between = np.where(np.isinf(dry), np.inf, dry ** (1 - shares) * wet**shares)
    return np.r_[levels[1] * shares, levels[1:]], np.concatenate([between, rates[..., 1:]], axis=-1)


def probability_in(years: float, annual_rate: Floats) -> Floats:
    """Return the Poisson probability of at least one event, 1 − exp(−N λ).

    Parameters
    ----------
    years
        The time span N, in years.
    annual_rate
        The rate of events λ, per year.

    Returns
    -------
    probabilities
        Between 0 and 1, in the shape of `annual_rate`.
    """
    return -np.expm1(-years * annual_rate)
