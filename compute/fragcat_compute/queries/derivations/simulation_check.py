"""Linearised drifts beside those of Monte Carlo time histories, when a model asks for them."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from fragcat_catalog.errors import first_few
from fragcat_catalog.fields import Frozen
from fragcat_catalog.text import _
from fragcat_catalog.units import STANDARD_GRAVITY
from fragcat_compute.dynamics import time_history
from fragcat_compute.dynamics.covariance import Response
from fragcat_compute.dynamics.ground import TIME_STEP, Motion
from fragcat_compute.dynamics.monte_carlo import Simulated, in_strong_phase, simulate
from fragcat_compute.dynamics.peaks import peak_distribution
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.derivations.cases import generator_for
from fragcat_compute.queries.derivations.chain import run_stage
from fragcat_compute.queries.derivations.frame_model import FrameModel

POOR_AGREEMENT = 0.2
_BATCH = 100


class Simulation(Frozen):
    """One value per storey."""

    histories: int
    unfinished: int
    """How many collapsed or did not converge. The ratios then mean little."""
    rms_drift: list[float]
    """Over the strong phase."""
    rms_ratio: list[float]
    """The linearised value over the simulated one."""
    mean_peak_drift: list[float]
    peak_ratio: list[float]


def expected_seconds(model: FrameModel, structure: Structure) -> float:
    settings = model.random_vibration
    if not settings.simulations:
        return 0
    motions = [Motion(TIME_STEP, model.ground.envelope.sampled())] * settings.simulations
    return len(settings.pga) * time_history.expected_seconds(structure, motions, _BATCH)


def _compared(model: FrameModel, response: Response, batches: list[Simulated]) -> Simulation:
    strong = in_strong_phase(model.ground.envelope, response.times)
    linearised = np.sqrt((response.drift.rms[strong] ** 2).mean(axis=0))
    rms = np.sqrt(np.vstack([batch.mean_square_drift for batch in batches]).mean(axis=0))
    peak = np.vstack([batch.peak_drift for batch in batches]).mean(axis=0)
    return Simulation(
        histories=model.random_vibration.simulations,
        unfinished=sum(batch.unfinished for batch in batches),
        rms_drift=rms.tolist(),
        rms_ratio=(linearised / np.maximum(rms, 1e-12)).tolist(),
        mean_peak_drift=peak.tolist(),
        peak_ratio=(peak_distribution(response.drift, response.times).mean / peak).tolist(),
    )


def simulations(
    context: Context, model: FrameModel, structure: Structure, responses: Mapping[float, Response]
) -> dict[float, Simulation]:
    """By PGA. Every level gets the same noise."""
    count = model.random_vibration.simulations
    if not count:
        return {}
    batches = [range(start, min(start + _BATCH, count)) for start in range(0, count, _BATCH)]
    tasks = [
        partial(
            simulate,
            structure,
            model.ground.excitation(pga),
            [generator_for(model.seed, 2, number) for number in batch],
            response.times,
        )
        for pga, response in responses.items()
        for batch in batches
    ]
    done = iter(run_stage(_("Simulations"), tasks, expected_seconds(model, structure)))
    found = {
        pga: _compared(model, response, [next(done) for __ in batches])
        for pga, response in responses.items()
    }
    in_g = {f"{pga / STANDARD_GRAVITY:g}": one for pga, one in found.items()}
    if lost := first_few([pga for pga, one in in_g.items() if one.unfinished]):
        context.warn(_("Some simulations collapsed or did not converge at {pgas} g.", pgas=lost))
    gaps = {pga: np.abs(np.array(one.rms_ratio) - 1).max() for pga, one in in_g.items()}
    if poor := first_few([pga for pga, gap in gaps.items() if gap > POOR_AGREEMENT]):
        context.warn(
            _(
                "The RMS drift is more than {share:g} % off the simulations at {pgas} g.",
                share=100 * POOR_AGREEMENT,
                pgas=poor,
            )
        )
    return found
