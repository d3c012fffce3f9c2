"""The lognormal CDF."""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity

# Far into the lower tail, which a steep hazard curve weights heavily.
KNOT_SCORES = np.array([-36.0, -28, -21, -15, -10, -7, -5, -3, -1.5, 0, 1.5, 3, 5, 8.5])


@dataclass(frozen=True)
class Lognormal:
    """A curve that is the lognormal CDF of the intensity."""

    median: float
    """The intensity at which the curve is 0.5, in the curve's own unit."""
    beta: float
    """β, the standard deviation of the logarithm, dimensionless."""

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value, Φ(ln(x / median) / β), which is 0 where x is not positive.

        Parameters
        ----------
        intensity
            The intensities x, in the curve's own unit.

        Returns
        -------
        values
            Between 0 and 1, in the shape of `intensity`.
        """
        return np.asarray(
            scipy.special.ndtr((log_or_minus_infinity(intensity) - np.log(self.median)) / self.beta)
        )

    def inverse(self, value: float) -> float:
        """Return the intensity at which the curve has a value, median × exp(β Φ⁻¹(p)).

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
            return float(self.median * np.exp(self.beta * scipy.special.ndtri(value)))

    def knots(self) -> Floats:
        """Return the intensities median × exp(β z) for the `KNOT_SCORES` z, in the curve's unit."""
        return np.asarray(self.median * np.exp(np.clip(self.beta * KNOT_SCORES, -300, 300)))
