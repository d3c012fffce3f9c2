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
    rates: Floats
    slopes: Floats
    lowest: float
    """Weaker events are left out. The first power law runs down to here."""
    highest: float = math.inf
    """No event is stronger. Whatever rate is left here happens at this intensity."""
    precision: float = 0.0
    """The relative error of a curve that was sampled from another, in many short segments."""

    def segment(self, intensity: Floats) -> NDArray[np.intp]:
        return np.asarray(np.maximum(np.searchsorted(self.levels, intensity, side="right") - 1, 0))

    def log_rate(self, log_intensity: Floats, segment: NDArray[np.intp]) -> Floats:
        """ln of the segment's power law, which holds only inside that segment."""
        distance = log_intensity - np.log(self.levels[segment])
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.rates[segment]) - self.slopes[segment] * distance)

    def rate(self, intensity: Floats) -> Floats:
        inside = np.exp(self.log_rate(np.log(intensity), self.segment(intensity)))
        return np.where(intensity > self.highest, 0.0, inside)

    def intensity_at(self, rate: Floats) -> Floats:
        """The intensity exceeded at each positive rate; NaN where the curve does not reach it."""
        segment = np.maximum(np.searchsorted(-self.rates, -rate, side="right") - 1, 0)
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            step = (self.rates[segment] / rate) ** (1 / self.slopes[segment])
        intensity = np.minimum(self.levels[segment] * step, self.highest)
        reached = (
            np.isfinite(intensity) & (intensity >= self.lowest * (1 - 1e-12)) & (intensity > 0)
        )
        return np.where(reached, intensity, np.nan)

    def extended_to_rate(self, rate: float) -> "HazardCurve":
        """With the first power law continued down to the intensity that has this annual rate."""
        with np.errstate(divide="ignore", over="ignore"):
            reached = self.levels[0] * (self.rates[0] / rate) ** (1 / self.slopes[0])
        return replace(self, lowest=float(reached)) if 1e-100 < reached < self.lowest else self

    def scaled(self, factor: float) -> "HazardCurve":
        """The same curve with its intensities in another unit."""
        return replace(
            self,
            levels=self.levels * factor,
            lowest=self.lowest * factor,
            highest=self.highest * factor,
        )


def power_law(k0: float, k: float, lowest: float = 0.0) -> HazardCurve:
    """rate = k0 * intensity^-k."""
    return HazardCurve(np.array([1.0]), np.array([k0]), np.array([k]), lowest)


def frechet(scale: float, shape: float, lowest: float = 0.0) -> HazardCurve:
    """The Poisson rate whose annual maximum is Fréchet: -ln F = (intensity / scale)^-shape.

    Kim & Kim (2005), equations 7 and 8.
    """
    return HazardCurve(np.array([scale]), np.array([1.0]), np.array([shape]), lowest)


def tabulated(levels: Floats, rates: Floats) -> HazardCurve:
    """Power laws between two or more points. The last slope continues, unless zeros follow."""
    count = max(int(np.count_nonzero(rates)), 1)
    highest = math.inf if rates[-1] > 0 else float(levels[count - 1])
    levels, rates = levels[:count], rates[:count]
    if count == 1:
        return HazardCurve(levels, rates, np.ones(1), float(levels[0]), highest)
    slopes = np.abs(np.diff(np.log(rates))) / np.log1p(np.diff(levels) / levels[:-1])
    return HazardCurve(levels, rates, np.r_[slopes, slopes[-1]], float(levels[0]), highest)


def probability_in(years: float, annual_rate: Floats) -> Floats:
    """The Poisson probability of at least one event."""
    return -np.expm1(-years * annual_rate)
