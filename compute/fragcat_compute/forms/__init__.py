"""The forms of curve, one module each. Intensities are in the curve's own unit."""

from typing import Protocol

from fragcat_compute.arrays import Floats


class Form(Protocol):
    def value(self, intensity: Floats) -> Floats:
        """The curve at each intensity, between 0 and 1."""

    def inverse(self, value: float) -> float:
        """The lowest intensity at which the curve reaches the value; inf if it never does."""

    def knots(self) -> Floats:
        """Intensities between which the curve is smooth and gentle, and above which it is flat."""
