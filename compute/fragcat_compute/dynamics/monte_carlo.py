"""Time histories of the process that the covariance equation describes, as a check on it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import Envelope, Excitation, sample_motion
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.dynamics.time_history import run_histories

COLLAPSE_DRIFT = 0.5


@dataclass(frozen=True)
class Simulated:
    """A row per history and a column per storey."""

    mean_square_drift: Floats
    """Over the strong phase, in the square of the drift's unit."""
    peak_drift: Floats
    """Dimensionless for a frame, and in m for an oscillator."""
    unfinished: int
    """How many histories collapsed or did not converge."""


def in_strong_phase(envelope: Envelope, times: Floats) -> np.typing.NDArray[np.bool_]:
    """Return which times lie in the strong phase of a motion, including its two ends.

    Parameters
    ----------
    envelope
        The envelope of the motion.
    times
        Times from the start of the motion, in s.

    Returns
    -------
    is_strong
        One truth value per time.
    """
    return (envelope.rise <= times) & (times <= envelope.rise + envelope.strong)


def simulate(
    structure: Structure,
    excitation: Excitation,
    generators: Sequence[np.random.Generator],
    times: Floats,
) -> Simulated:
    """Return a structure's drifts from time histories under random samples of a ground motion.

    Parameters
    ----------
    structure
        The masses and the springs, in SI units.
    excitation
        The random ground motion, in SI units.
    generators
        One source of random numbers for each history.
    times
        In s. The mean square is taken over those that lie in the strong phase.

    Returns
    -------
    drifts
        With a row per history and a column per storey.
    """
    motions = [sample_motion(excitation, generator) for generator in generators]
    strong = times[in_strong_phase(excitation.envelope, times)]
    runs = run_histories([structure] * len(motions), motions, COLLAPSE_DRIFT, strong)
    unfinished = int((runs.collapsed | ~runs.converged).sum())
    return Simulated((runs.drift**2).mean(axis=1), runs.peak_drift, unfinished)
