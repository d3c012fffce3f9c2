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
    """Over the strong phase."""
    peak_drift: Floats
    unfinished: int
    """How many histories collapsed or did not converge."""


def in_strong_phase(envelope: Envelope, times: Floats) -> np.typing.NDArray[np.bool_]:
    return (envelope.rise <= times) & (times <= envelope.rise + envelope.strong)


def simulate(
    structure: Structure,
    excitation: Excitation,
    generators: Sequence[np.random.Generator],
    times: Floats,
) -> Simulated:
    motions = [sample_motion(excitation, generator) for generator in generators]
    strong = times[in_strong_phase(excitation.envelope, times)]
    runs = run_histories([structure] * len(motions), motions, COLLAPSE_DRIFT, strong)
    unfinished = int((runs.collapsed | ~runs.converged).sum())
    return Simulated((runs.drift**2).mean(axis=1), runs.peak_drift, unfinished)
