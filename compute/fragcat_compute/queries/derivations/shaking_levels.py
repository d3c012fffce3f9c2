"""What random vibration finds at one PGA: drifts, damage and the probability of failure."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, term
from fragcat_catalog.units import STANDARD_GRAVITY
from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.covariance import Response
from fragcat_compute.dynamics.damage_index import StrengthDrop, damage_of, failure_probability
from fragcat_compute.dynamics.frame import hinge_places
from fragcat_compute.dynamics.peaks import FEWEST_PEAKS, peak_distribution
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.derivations.frame_model import FrameModel
from fragcat_compute.queries.derivations.simulation_check import Simulation


class StoreyResponse(Frozen):
    storey: int
    rms_displacement_m: list[float]
    """Of the floor above, at each of the result's times."""
    rms_drift: list[float]
    mean_peak_displacement_m: float
    peak_displacement_std_m: float
    mean_peak_drift: float
    """The largest drift is Gumbel, with this mean and standard deviation."""
    peak_drift_std: float


class HingeDamage(Frozen):
    hinge: Message
    yield_rotation: float
    mean_peak_rotation: float
    peak_rotation_std: float
    yield_cycles: float
    energy_share: float
    damage_index: float
    failure_probability: float


class ShakingLevel(Frozen):
    pga_g: float
    damage_index: float
    """D_T: the hinges' indices, weighted by the energy that they dissipate."""
    response_cov: float
    """Ω_R."""
    failure_probability: float
    lower_bound: float
    upper_bound: float
    mean_ductility: float
    """The mean of the largest rotation over the yield rotation, in the hinge that has most."""
    worst_hinge: Message
    worst_hinge_rms_rotation: list[float]
    storeys: list[StoreyResponse]
    hinges: list[HingeDamage]
    simulation: Simulation | None = None


@dataclass(frozen=True)
class LevelAnalysis:
    context: Context
    model: FrameModel
    structure: Structure
    confidence: float

    def probability(self, index: Any, spread: Any, confidence: float | None = None) -> Floats:
        capacity = self.model.random_vibration.capacity_cov
        return failure_probability(np.asarray(index), np.asarray(spread), capacity, confidence)

    def storeys(self, response: Response) -> list[StoreyResponse]:
        floors, drifts = (
            peak_distribution(process, response.times)
            for process in (response.displacement, response.drift)
        )
        return [
            StoreyResponse(
                storey=at + 1,
                rms_displacement_m=[*map(rounded, response.displacement.rms[:, at])],
                rms_drift=[*map(rounded, response.drift.rms[:, at])],
                mean_peak_displacement_m=floors.mean[at],
                peak_displacement_std_m=floors.std[at],
                mean_peak_drift=drifts.mean[at],
                peak_drift_std=drifts.std[at],
            )
            for at in range(len(floors.mean))
        ]

    def level(self, pga: float, response: Response, simulation: Simulation | None) -> ShakingLevel:
        model, settings = self.model, self.model.random_vibration
        drop = StrengthDrop(
            settings.failure_ductility,
            settings.residual_strength,
            settings.drop_exponent,
            model.hinges.post_yield_ratio,
        )
        damage = damage_of(response, drop, settings.amplitudes)
        peak = peak_distribution(response.ductility, response.times)
        size = self.structure.springs.yield_deformation
        each = self.probability(damage.index, peak.std / peak.mean)
        places = hinge_places(len(self.structure.mass), len(model.frame.bays))
        hinges = [
            HingeDamage(
                hinge=_(
                    "storey {storey}, {kind} {member}, {end}",
                    storey=storey,
                    kind=term("member", kind),
                    member=member,
                    end=term("member", end),
                ),
                yield_rotation=size[at],
                mean_peak_rotation=peak.mean[at] * size[at],
                peak_rotation_std=peak.std[at] * size[at],
                yield_cycles=damage.yield_cycles[at],
                energy_share=damage.energy_share[at],
                damage_index=damage.index[at],
                failure_probability=each[at],
            )
            for at, (storey, kind, member, end) in enumerate(places)
        ]
        # Mirrored hinges tie, and rounding keeps the last digit from choosing between them.
        worst = int(np.argmax([*map(rounded, damage.index)]))
        overall = partial(self.probability, damage.overall, damage.response_cov)
        if damage.energy_share @ peak.peaks < FEWEST_PEAKS and overall() < 0.99:
            self.context.warn(
                _("The hinges make too few cycles for the distribution of their peaks to hold.")
            )
        tail = (1 - self.confidence) / 2
        return ShakingLevel(
            pga_g=rounded(pga / STANDARD_GRAVITY),
            damage_index=damage.overall,
            response_cov=damage.response_cov,
            failure_probability=float(overall()),
            lower_bound=float(overall(tail)),
            upper_bound=float(overall(1 - tail)),
            mean_ductility=peak.mean.max(),
            worst_hinge=hinges[worst].hinge,
            worst_hinge_rms_rotation=[
                *map(rounded, response.ductility.rms[:, worst] * size[worst])
            ],
            storeys=self.storeys(response),
            hinges=hinges,
            simulation=simulation,
        )
