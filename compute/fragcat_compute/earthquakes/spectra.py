"""5 %-damped response spectra. Periods are in seconds, and accelerations in g."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats

# A design spectrum has no end, but no building is still standing at this secant period.
LONGEST_DESIGN_PERIOD_S = 50.0


@dataclass(frozen=True)
class Spectrum:
    at: Callable[[Floats], Floats]
    peak: Floats | float
    shortest_period: float
    longest_period: float


def design_spectrum(sa_short: Floats | float, sa_1s: Floats | float) -> Spectrum:
    """min(Sa_short, Sa_1s / T). Arrays give each building a spectrum of its own."""
    return Spectrum(
        lambda period: np.minimum(sa_short, sa_1s / period), sa_short, 0, LONGEST_DESIGN_PERIOD_S
    )


def tabulated_spectrum(periods: Floats, accelerations: Floats) -> Spectrum:
    """A power law between points, and a straight line from a period of 0."""
    positive = periods > 0
    logs = np.log(periods[positive]), np.log(accelerations[positive])

    def at(period: Floats) -> Floats:
        curved = np.exp(np.interp(np.log(period), *logs))
        return np.where(
            period < periods[positive][0], np.interp(period, periods, accelerations), curved
        )

    return Spectrum(at, float(accelerations.max()), float(periods[0]), float(periods[-1]))
