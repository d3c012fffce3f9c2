"""The two-parameter Weibull CDF."""

from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats

_KNOT_HAZARDS = np.array([1e-14, 1e-10, 1e-7, 1e-4, 1e-2, 0.2, 1, 3, 10, 40])


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float

    def value(self, intensity: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return -np.expm1(-((np.maximum(intensity, 0.0) / self.scale) ** self.shape))

    def inverse(self, value: float) -> float:
        with np.errstate(over="ignore"):
            return float(self.scale * (-np.log1p(-value)) ** (1 / self.shape))

    def knots(self) -> Floats:
        return np.asarray(
            self.scale * np.exp(np.clip(np.log(_KNOT_HAZARDS) / self.shape, -300, 300))
        )
