"""The normal CDF."""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.forms.lognormal import KNOT_SCORES


@dataclass(frozen=True)
class Normal:
    """A curve that is the normal CDF of the intensity."""

    mean: float
    """The intensity at which the curve is 0.5, in the curve's own unit."""
    std: float
    """The standard deviation, in the curve's own unit."""

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value, Φ((x − mean) / std).

        Parameters
        ----------
        intensity
            The intensities x, in the curve's own unit.

        Returns
        -------
        values
            Between 0 and 1, in the shape of `intensity`.
        """
        with np.errstate(over="ignore"):
            return np.asarray(scipy.special.ndtr((intensity - self.mean) / self.std))

    def inverse(self, value: float) -> float:
        """Return the intensity at which the curve has a value, mean + std Φ⁻¹(p).

        Parameters
        ----------
        value
            The value p of the curve, between 0 and 1.

        Returns
        -------
        intensity
            In the curve's own unit.
        """
        return float(self.mean + self.std * scipy.special.ndtri(value))

    def knots(self) -> Floats:
        """Return the intensities mean + std z for the `KNOT_SCORES` z, in the curve's own unit."""
        return self.mean + self.std * KNOT_SCORES
