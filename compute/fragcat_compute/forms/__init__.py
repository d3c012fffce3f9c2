"""The forms of curve, one module each. Intensities are in the curve's own unit."""

from typing import Protocol

from fragcat_compute.arrays import Floats


class Form(Protocol):
    """What every form of curve can do."""

    def value(self, intensity: Floats) -> Floats:
        """Return the curve's value at each intensity.

        Parameters
        ----------
        intensity
            The intensities x, in the curve's own unit.

        Returns
        -------
        values
            Between 0 and 1, in the shape of `intensity`.
        """

    def inverse(self, value: float) -> float:
        """Return the lowest intensity at which the curve reaches a value.

        Parameters
        ----------
        value
            The value p of the curve, between 0 and 1.

        Returns
        -------
        intensity
            In the curve's own unit. It is inf if the curve never reaches the value.
        """

    def knots(self) -> Floats:
        """Return intensities between which the curve is smooth, and above which it is flat.

        They rise, are in the curve's own unit, and are close enough for the curve to change gently
        between them.
        """
