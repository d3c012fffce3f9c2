"""The lognormal CDF."""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity

# Far into the lower tail, which a steep hazard curve weights heavily.
KNOT_SCORES = np.array([-36.0, -28, -21, -15, -10, -7, -5, -3, -1.5, 0, 1.5, 3, 5, 8.5])


@dataclass(frozen=True)
class Lognormal:
    median: float
    beta: float

    def value(self, intensity: Floats) -> Floats:
        return np.asarray(
            scipy.special.ndtr((log_or_minus_infinity(intensity) - np.log(self.median)) / self.beta)
        )

    def inverse(self, value: float) -> float:
        with np.errstate(over="ignore"):
            return float(self.median * np.exp(self.beta * scipy.special.ndtri(value)))

    def knots(self) -> Floats:
        return np.asarray(self.median * np.exp(np.clip(self.beta * KNOT_SCORES, -300, 300)))
