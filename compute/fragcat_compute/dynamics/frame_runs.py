"""A batch of frames through their motions: the task that a worker process is handed."""

from collections.abc import Sequence

from fragcat_compute.dynamics.frame import Braces, Frame, assemble
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.time_history import Histories, run_histories


def run_frames(
    frames: Sequence[Frame],
    braces: Braces | None,
    waveforms: Sequence[Motion],
    scales: Sequence[float],
    collapse_drift: float,
) -> Histories:
    """Return the peak drifts of frames, each from a time history under its own motion.

    Parameters
    ----------
    frames
        One frame per case, in SI units.
    braces
        The braces that every frame gets, or None.
    waveforms
        The ground motion of each case, before it is scaled.
    scales
        The factor that turns each waveform into accelerations in m/s².
    collapse_drift
        The storey drift ratio at which a case ends as collapsed, dimensionless.

    Returns
    -------
    histories
        Dimensionless drift ratios, with a row per case.
    """
    motions = [waveform.scaled(scale) for waveform, scale in zip(waveforms, scales, strict=True)]
    return run_histories([assemble(frame, braces) for frame in frames], motions, collapse_drift)
