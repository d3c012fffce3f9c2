"""A table with straight lines between its points: zero below the first, flat above the last."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats


@dataclass(frozen=True)
class LinearTable:
    intensities: Floats
    values: Floats

    def ramped_from(self, start: float) -> "LinearTable":
        """The same table, rising from zero at `start` to its first point."""
        if start >= self.intensities[0]:
            return self
        return LinearTable(np.r_[start, self.intensities], np.r_[0.0, self.values])

    def value(self, intensity: Floats) -> Floats:
        return np.asarray(np.interp(intensity, self.intensities, self.values, left=0.0))

    def inverse(self, value: float) -> float:
        (reached,) = np.nonzero(self.values >= value)
        if reached.size == 0:
            return math.inf
        segment = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return float(np.interp(value, self.values[segment], self.intensities[segment]))

    def knots(self) -> Floats:
        return self.intensities
