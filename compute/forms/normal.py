"""The normal CDF."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from compute.arrays import Floats
from compute.forms.lognormal import KNOT_SCORES


@dataclass(frozen=True)
class Normal:
    mean: float
    std: float

    def value(self, intensity: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(ndtr((intensity - self.mean) / self.std))

    def inverse(self, value: float) -> float:
        return float(self.mean + self.std * ndtri(value))

    def knots(self) -> Floats:
        return self.mean + self.std * KNOT_SCORES
