"""Damage-state probabilities from a set of limit-state curves."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.forms import Form

UNCLAMPED = (-math.inf, math.inf)


@dataclass(frozen=True)
class CurveSet:
    """Curves on one intensity measure, from the mildest state to the most severe.

    Results have one row per curve, and then the shape of the intensities.
    """

    forms: tuple[Form, ...]
    no_damage_limit: float = -math.inf
    clamp: tuple[float, float] = UNCLAMPED

    def separate_values(self, intensity: Floats) -> Floats:
        """Each curve on its own, crossings included."""
        clamped = np.clip(intensity, *self.clamp)
        values = np.stack([form.value(clamped) for form in self.forms])
        return np.where(intensity <= self.no_damage_limit, 0.0, values)

    def exceedance(self, intensity: Floats) -> Floats:
        return without_crossings(self.separate_values(intensity))

    def intensity_at(self, probability: float) -> Floats:
        """For each state, the lowest intensity with that exceedance; inf if there is none."""
        each = np.array([form.inverse(probability) for form in self.forms])
        lower, upper = self.clamp
        each = np.where(each > upper, math.inf, np.where(each <= lower, -math.inf, each))
        return np.maximum(np.minimum.accumulate(each[::-1])[::-1], self.no_damage_limit)

    def knots(self) -> Floats:
        points = np.concatenate(
            [*(form.knots() for form in self.forms), [self.no_damage_limit, *self.clamp]]
        )
        return np.unique(points[np.isfinite(points)])


def without_crossings(exceedance: Floats) -> Floats:
    """P_k = max(P_k, ..., P_n), since a severer state implies the milder ones."""
    return np.maximum.accumulate(exceedance[::-1], axis=0)[::-1]


def state_probabilities(exceedance: Floats) -> Floats:
    """The probability of each state, from no damage up, given exceedances that do not cross."""
    states = np.empty((len(exceedance) + 1, *exceedance.shape[1:]))
    np.subtract(1, exceedance[:1], out=states[:1])
    np.subtract(exceedance[:-1], exceedance[1:], out=states[1:-1])
    states[-1] = exceedance[-1]
    return states


def mean_consequence(exceedance: Floats, by_state: Floats) -> Floats:
    """The mean of a consequence that has one value per limit state and is 0 with no damage.

    Given annual rates of exceedance instead of probabilities, it is the annual mean.
    """
    return np.tensordot(np.diff(by_state, prepend=0.0), exceedance, axes=1)
