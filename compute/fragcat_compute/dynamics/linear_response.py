"""Linear oscillators under a ground motion, exact for straight lines between its samples."""

import math
from functools import lru_cache

import numpy as np
import scipy

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import Motion

SPECTRUM_DAMPING = 0.05
_SAMPLES_IN_PERIOD = 20
_FINEST_DIVISION = 10


@lru_cache(maxsize=512)
def _recurrence(angle: float, damping_ratio: float) -> tuple[Floats, Floats]:
    """The filter from ground acceleration to pseudo-acceleration. `angle` is ω times the step."""
    system = np.zeros((4, 4))
    system[0, 1], system[2, 3] = angle, 1
    system[1, :3] = -angle * np.array([1, 2 * damping_ratio, 1])
    exact = scipy.linalg.expm(system)
    (a, b), (c, d) = exact[:2, :2]
    late = exact[:2, 3]
    early = exact[:2, 2] - late
    numerator = [late[0], early[0] - d * late[0] + b * late[1], b * early[1] - d * early[0]]
    return np.array(numerator), np.array([1, -a - d, a * d - b * c])


def displacement(motion: Motion, frequency: float, damping_ratio: float) -> Floats:
    """Return the history of a linear oscillator's displacement u, relative to the ground.

        d²u/dt² + 2 ζ ω du/dt + ω² u = −(the ground's acceleration)

    Parameters
    ----------
    motion
        The ground motion, in m/s².
    frequency
        The oscillator's circular frequency ω, in rad/s.
    damping_ratio
        ζ, as a fraction of critical damping.

    Returns
    -------
    displacements
        In m, one per sample of the motion.
    """
    from scipy.signal import lfilter  # It takes a second to load.

    numerator, denominator = _recurrence(frequency * motion.time_step, damping_ratio)
    return np.asarray(lfilter(numerator, denominator, motion.acceleration) / frequency**2)


def resampled_for_period(motion: Motion, period: float) -> Motion:
    """Return a motion with samples close enough to catch a peak, and a cycle of rest after it.

    Each step is split by straight lines into at most 10 parts, to give 20 samples in a period.

    Parameters
    ----------
    motion
        The ground motion, in m/s².
    period
        The oscillator's period T, in s.

    Returns
    -------
    motion
        In the same unit, and longer by about one period.
    """
    parts = min(math.ceil(_SAMPLES_IN_PERIOD * motion.time_step / period), _FINEST_DIVISION)
    count = len(motion.acceleration) + math.ceil(period / motion.time_step)
    positions = np.arange(count * parts) / parts
    own = np.arange(len(motion.acceleration))
    return Motion(motion.time_step / parts, np.interp(positions, own, motion.acceleration, right=0))


def spectral_acceleration(motion: Motion, period: float) -> float:
    """Return the 5 %-damped pseudo-spectral acceleration, Sa = (2π / T)² max |u|.

    Parameters
    ----------
    motion
        The ground motion, in m/s².
    period
        The oscillator's period T, in s.

    Returns
    -------
    acceleration
        In the unit of the motion.
    """
    frequency = 2 * math.pi / period
    history = displacement(resampled_for_period(motion, period), frequency, SPECTRUM_DAMPING)
    return float(np.abs(history).max() * frequency**2)


def response_spectrum(motion: Motion, periods: Floats) -> Floats:
    """Return the 5 %-damped `spectral_acceleration` of a motion at several periods.

    Parameters
    ----------
    motion
        The ground motion, in m/s².
    periods
        The oscillators' periods, in s.

    Returns
    -------
    accelerations
        In the unit of the motion, one per period.
    """
    return np.array([spectral_acceleration(motion, period) for period in periods])
