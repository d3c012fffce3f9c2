"""A table with straight lines in probit against ln(intensity). Its end slopes continue."""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.forms.lognormal import KNOT_SCORES


@dataclass(frozen=True)
class ProbitTable:
    """A curve through points, which is lognormal between each two of them."""

    intensities: Floats
    """Rising and above zero, in the curve's own unit."""
    values: Floats
    """The curve at each intensity: rising, above 0 and below 1."""

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value p, where Φ⁻¹(p) is linear in ln x between the points.

        Parameters
        ----------
        intensity
            The intensities x, in the curve's own unit.

        Returns
        -------
        values
            Between 0 and 1, in the shape of `intensity`.
        """
        scores = _extended(
            log_or_minus_infinity(intensity),
            np.log(self.intensities),
            scipy.special.ndtri(self.values),
        )
        return np.asarray(scipy.special.ndtr(scores))

    def inverse(self, value: float) -> float:
        """Return the intensity at which the curve has a value, where ln x is linear in Φ⁻¹(p).

        Parameters
        ----------
        value
            The value p of the curve, between 0 and 1.

        Returns
        -------
        intensity
            In the curve's own unit.
        """
        return float(self._at_scores(np.asarray(scipy.special.ndtri(value))))

    def knots(self) -> Floats:
        """Return the table's intensities and those at the `KNOT_SCORES`, in the curve's unit."""
        return np.union1d(self.intensities, self._at_scores(KNOT_SCORES))

    def _at_scores(self, scores: Floats) -> Floats:
        logs = _extended(scores, scipy.special.ndtri(self.values), np.log(self.intensities))
        return np.asarray(np.exp(np.clip(logs, -300, 300)))


def _extended(x: Floats, xs: Floats, ys: Floats) -> Floats:
    segment = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    slopes = np.diff(ys) / np.diff(xs)
    return np.asarray(ys[segment] + slopes[segment] * (x - xs[segment]))
