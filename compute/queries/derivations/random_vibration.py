"""A frame's probability of failure by random vibration (Lee 1994)."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np

from catalog.errors import InputError
from catalog.fields import Frozen
from catalog.records import Record, parse_record
from catalog.units import STANDARD_GRAVITY
from compute.arrays import Floats
from compute.dynamics import covariance
from compute.dynamics.covariance import NotConvergedError, Response, random_response
from compute.dynamics.damage_index import StrengthDrop, damage_of, failure_probability
from compute.dynamics.frame import hinge_places
from compute.dynamics.ground import Excitation
from compute.dynamics.peaks import FEWEST_PEAKS, largest
from compute.dynamics.structure import Structure
from compute.queries.context import Context
from compute.queries.declaration import Query, QueryInput, RecordMaker
from compute.queries.derivations import chain, simulation_check
from compute.queries.derivations.examples import SMALL_FRAME
from compute.queries.derivations.frame_model import FrameModel
from compute.queries.derivations.frames import asset_of, mean_structure
from compute.queries.derivations.quantities import Seed
from compute.queries.derivations.simulation_check import Simulation
from compute.queries.fits.uncertainty import rounded
from compute.queries.risks.risk import RiskAnswer
from compute.queries.risks.risk_integral import RiskSettings

LARGE_DUCTILITY = 8.0
_LOWEST_PROBABILITY, _HIGHEST_PROBABILITY = 1e-30, 1 - 1e-6
_CAVEATS = [
    "Equivalent linearisation underestimates the drift of a yielding frame.",
    "The dispersion is the paper's: that of the largest rotation and of the capacity. Damage "
    "scatters more than rotation does, so the curve is steeper than time histories would give.",
]


class RandomVibrationInput(RiskSettings, QueryInput):
    model: Annotated[FrameModel, chain.or_toml(FrameModel)]
    """A frame model, or the text of its TOML file."""
    seed: Seed | None = None
    """In place of the model's own."""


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
    hinge: str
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
    worst_hinge: str
    worst_hinge_rms_rotation: list[float]
    storeys: list[StoreyResponse]
    hinges: list[HingeDamage]
    simulation: Simulation | None = None


class RandomVibrationResult(RecordMaker):
    seed: int
    periods_s: list[float]
    capacity_cov: float
    confidence: float
    time_s: list[float]
    levels: list[ShakingLevel]
    not_converged_pga_g: list[float]
    risk: RiskAnswer | None = None


@dataclass(frozen=True)
class _Analysis:
    context: Context
    model: FrameModel
    structure: Structure

    def probability(self, index: Any, spread: Any, confidence: float | None = None) -> Floats:
        capacity = self.model.random_vibration.capacity_cov
        return failure_probability(np.asarray(index), np.asarray(spread), capacity, confidence)

    def storeys(self, response: Response) -> list[StoreyResponse]:
        floors, drifts = (
            largest(process, response.times) for process in (response.displacement, response.drift)
        )
        if drifts.peaks.min() < FEWEST_PEAKS:
            self.context.warn(
                "The frame makes too few cycles for the distribution of its peaks to hold."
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
        peak = largest(response.ductility, response.times)
        size = self.structure.springs.yield_deformation
        each = self.probability(damage.index, peak.std / peak.mean)
        places = hinge_places(len(self.structure.mass), len(model.frame.bays))
        hinges = [
            HingeDamage(
                hinge=f"storey {storey}, {kind} {member}, {end}",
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
        tail = (1 - settings.confidence) / 2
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


def _response_if_converged(structure: Structure, excitation: Excitation) -> Response | None:
    try:
        return random_response(structure, excitation)
    except NotConvergedError:
        return None


def _curve(context: Context, levels: list[ShakingLevel]) -> dict[str, Any]:
    """Probits need probabilities that rise, and that are neither 0 nor 1."""
    points: dict[float, float] = {}
    for level in levels:
        value = rounded(level.failure_probability)
        if points and value <= max(points.values()):
            context.warn(
                f"At {level.pga_g:g} g the probability of failure is no higher than at a lower "
                "PGA, so the curve leaves that level out."
            )
        elif _LOWEST_PROBABILITY < value < _HIGHEST_PROBABILITY:
            points[level.pga_g] = value
    if len(points) < 2:
        found = [f"{one.failure_probability:.3g} at {one.pga_g:g} g" for one in levels]
        raise InputError(
            "A curve needs two levels at which failure is neither impossible nor certain, but the "
            f"probabilities are {chain.some(found)}. Change pga under [random_vibration].",
            "model.random_vibration.pga",
        )
    if not min(points.values()) < 0.1 < 0.5 < max(points.values()):
        context.warn(
            f"The curve's points run from {min(points.values()):.2g} to "
            f"{max(points.values()):.2g}, and the rest is extrapolated. Add levels of PGA."
        )
    table = {"intensities": list(points), "values": list(points.values())}
    return {"form": "tabulated", "interpolation": "probit-log", **table}


def _valid_range(first: ShakingLevel, last: ShakingLevel) -> dict[str, float] | None:
    """Where the curve has already reached 0 or 1, there is nothing left to extrapolate."""
    ends = {"lower": first.pga_g} if first.failure_probability > 1e-9 else {}
    return ends | ({"upper": last.pga_g} if last.failure_probability < 0.99 else {}) or None


def _record(context: Context, model: FrameModel, levels: list[ShakingLevel]) -> Record:
    basics = chain.record_basics(
        "derive-random-vibration", model, "Lee 1994", _CAVEATS, seed=model.seed
    )
    return parse_record(
        basics
        | {
            "kind": "fragility",
            "asset": asset_of(model),
            "measure": chain.PGA,
            "limit_states": [{"name": "failure", "curve": _curve(context, levels)}],
            "valid_range": _valid_range(levels[0], levels[-1]),
        }
    )


def _warn_about_validity(
    context: Context, structure: Structure, levels: list[ShakingLevel]
) -> None:
    # Once failure is all but certain, an error in the response no longer matters.
    deep = (one for one in levels if one.mean_ductility > LARGE_DUCTILITY)
    if first := next((one for one in deep if one.failure_probability < 0.95), None):
        context.warn(
            f"From {first.pga_g:g} g the ductility is above {LARGE_DUCTILITY:g}, where "
            "linearisation is rough. Check it with simulations under [random_vibration]."
        )
    yields = any(one.mean_ductility > 2.5 for one in levels)
    if yields and structure.springs.post_yield_ratio.min() < 0.05:
        context.warn(
            "With a post-yield ratio below 5 %, the linearised drift can be more than 20 % low. "
            "Check it with simulations under [random_vibration]."
        )
    if not structure.stands_when_yielded:
        context.warn(
            "Once its hinges yield, the frame's weight outweighs its stiffness. It can then "
            "collapse sideways, which linearisation misses: use time histories."
        )


def _answer(context: Context, request: RandomVibrationInput) -> RandomVibrationResult:
    model = chain.seeded(request.model, request.seed)
    wants_risk, pgas = chain.has_site(context, request, chain.PGA), model.random_vibration.pga
    if model.braces:
        context.warn("Random vibration analyses the bare frame: the braces were left out.")
    structure = mean_structure(model)
    seconds = len(pgas) * covariance.expected_seconds(structure)
    chain.require_affordable(
        seconds + simulation_check.expected_seconds(model, structure),
        "Use fewer levels of PGA, fewer simulations or fewer bays.",
    )
    tasks = [partial(_response_if_converged, structure, model.ground.excitation(a)) for a in pgas]
    found = dict(zip(pgas, chain.run_stage("Random vibration", tasks, seconds), strict=True))
    responses = {float(pga): response for pga, response in found.items() if response}
    failed = [rounded(pga / STANDARD_GRAVITY) for pga in pgas if pga not in responses]
    if failed:
        message = f"The linearisation did not converge at {chain.some(failed)} g."
        if len(responses) < 2:
            raise InputError(f"{message} Use lower levels of PGA.", "model.random_vibration.pga")
        context.warn(f"{message} The curve leaves those levels out.")

    checks = simulation_check.simulations(context, model, structure, responses)
    analysis = _Analysis(context, model, structure)
    levels = [analysis.level(pga, one, checks.get(pga)) for pga, one in responses.items()]
    _warn_about_validity(context, structure, levels)
    record = _record(context, model, levels)
    derived = chain.unsaved("the derived curve", record)
    return RandomVibrationResult(
        seed=model.seed,
        periods_s=structure.periods.tolist(),
        capacity_cov=model.random_vibration.capacity_cov,
        confidence=model.random_vibration.confidence,
        time_s=[*map(rounded, next(iter(responses.values())).times)],
        levels=levels,
        not_converged_pga_g=failed,
        risk=chain.risk_of(context, derived, request) if wants_risk else None,
        record=record,
    )


QUERY = Query(
    "Derive a frame's fragility by random vibration",
    RandomVibrationInput,
    RandomVibrationResult,
    _answer,
    example={"model": SMALL_FRAME, "site": "korea-harbour.pga"},
)
