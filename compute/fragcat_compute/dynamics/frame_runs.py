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
    motions = [waveform.scaled(scale) for waveform, scale in zip(waveforms, scales, strict=True)]
    return run_histories([assemble(frame, braces) for frame in frames], motions, collapse_drift)
