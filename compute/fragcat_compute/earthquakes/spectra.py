"""5 %-damped response spectra. Periods are in seconds, and accelerations in g."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats

# A design spectrum has no end, but no building is still standing at this secant period.
LONGEST_DESIGN_PERIOD_S = 50.0


@dataclass(frozen=True)
class Spectrum:
    """A response spectrum, as a function of the period."""

    at: Callable[[Floats], Floats]
    """Takes periods in s, and returns spectral accelerations in g."""
    peak: Floats | float
    """The highest spectral acceleration, in g."""
    shortest_period: float
    """Where the spectrum starts, in s."""
    longest_period: float
    """Where the spectrum ends, in s."""


def design_spectrum(sa_short: Floats | float, sa_1s: Floats | float) -> Spectrum:
    """Return the spectrum SA(T) = min(Ss, S1 / T). Arrays give each building its own.

    Parameters
    ----------
    sa_short
        Ss, the plateau, in g.
    sa_1s
        S1, the spectral acceleration at 1 s, in g.

    Returns
    -------
    spectrum
        In g, for periods up to 50 s.
    """
    return Spectrum(
        lambda period: np.minimum(sa_short, sa_1s / period), sa_short, 0, LONGEST_DESIGN_PERIOD_S
    )


def tabulated_spectrum(periods: Floats, accelerations: Floats) -> Spectrum:
    """Return the spectrum that joins points by power laws, or by a line from a period of 0.

    Parameters
    ----------
    periods
        Rising periods, in s. The first may be 0.
    accelerations
        The spectral acceleration at each period, above zero, in g.

    Returns
    -------
    spectrum
        In g, and level beyond its first and its last period.
    """
    positive = periods > 0
    logs = np.log(periods[positive]), np.log(accelerations[positive])

    def at(period: Floats) -> Floats:
        curved = np.exp(np.interp(np.log(period), *logs))
        return np.where(
            period < periods[positive][0], np.interp(period, periods, accelerations), curved
        )

    return Spectrum(at, float(accelerations.max()), float(periods[0]), float(periods[-1]))
