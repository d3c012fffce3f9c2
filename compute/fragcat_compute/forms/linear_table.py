"""A table with straight lines between its points: zero below the first, flat above the last."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats


@dataclass(frozen=True)
class LinearTable:
    """A curve of straight lines between points."""

    intensities: Floats
    """Rising, in the curve's own unit."""
    values: Floats
    """The curve at each intensity, between 0 and 1."""

    def ramped_from(self, start: float) -> "LinearTable":
        """Return the same table, with a straight rise from zero to its first point.

        Parameters
        ----------
        start
            The intensity at which the rise starts, in the curve's own unit.

        Returns
        -------
        table
            Unchanged if `start` is not below the first point.
        """
        if start >= self.intensities[0]:
            return self
        return LinearTable(np.r_[start, self.intensities], np.r_[0.0, self.values])

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value, on a straight line between the two nearest points.

        Parameters
        ----------
        intensity
            The intensities, in the curve's own unit.

        Returns
        -------
        values
            Between 0 and 1, in the shape of `intensity`.
        """
        return np.asarray(np.interp(intensity, self.intensities, self.values, left=0.0))

    def inverse(self, value: float) -> float:
        """Return the lowest intensity at which the straight lines reach a value.

        Parameters
        ----------
        value
            The value of the curve, between 0 and 1.

        Returns
        -------
        intensity
            In the curve's own unit. It is inf if the curve never reaches the value.
        """
        (reached,) = np.nonzero(self.values >= value)
        if reached.size == 0:
            return math.inf
        segment = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return float(np.interp(value, self.values[segment], self.intensities[segment]))

    def knots(self) -> Floats:
        """Return the table's intensities, in the curve's own unit."""
        return self.intensities
