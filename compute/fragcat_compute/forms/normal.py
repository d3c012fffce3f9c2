"""The normal CDF."""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.forms.lognormal import KNOT_SCORES


@dataclass(frozen=True)
class Normal:
    mean: float
    std: float

    def value(self, intensity: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(scipy.special.ndtr((intensity - self.mean) / self.std))

    def inverse(self, value: float) -> float:
        return float(self.mean + self.std * scipy.special.ndtri(value))

    def knots(self) -> Floats:
        return self.mean + self.std * KNOT_SCORES
