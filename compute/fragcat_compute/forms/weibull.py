"""The two-parameter Weibull CDF."""

from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats

_KNOT_HAZARDS = np.array([1e-14, 1e-10, 1e-7, 1e-4, 1e-2, 0.2, 1, 3, 10, 40])


@dataclass(frozen=True)
class Weibull:
    """A curve that is the Weibull CDF of the intensity."""

    scale: float
    """The intensity at which the curve is 1 − 1/e, in the curve's own unit."""
    shape: float
    """The exponent, dimensionless."""

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value, 1 − exp(−(x / scale)^shape), or 0 where x is negative.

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
            return -np.expm1(-((np.maximum(intensity, 0.0) / self.scale) ** self.shape))

    def inverse(self, value: float) -> float:
        """Return the intensity at which the curve has a value, scale × (−ln(1 − p))^(1/shape).

        Parameters
        ----------
        value
            The value p of the curve, between 0 and 1.

        Returns
        -------
        intensity
            In the curve's own unit.
        """
        with np.errstate(over="ignore"):
            return float(self.scale * (-np.log1p(-value)) ** (1 / self.shape))

    def knots(self) -> Floats:
        """Return intensities at which (x / scale)^shape is 1e-14 to 40, in the curve's unit."""
        return np.asarray(
            self.scale * np.exp(np.clip(np.log(_KNOT_HAZARDS) / self.shape, -300, 300))
        )
