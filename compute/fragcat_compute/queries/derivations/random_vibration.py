"""A frame's probability of failure by random vibration (Lee 1994)."""

from functools import partial
from itertools import pairwise
from typing import Annotated, Any

import scipy

from fragcat_catalog.errors import InputError, first_few
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _
from fragcat_catalog.units import STANDARD_GRAVITY
from fragcat_compute.dynamics import covariance
from fragcat_compute.dynamics.covariance import NotConvergedError, Response, random_response
from fragcat_compute.dynamics.ground import Excitation
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, RecordMaker
from fragcat_compute.queries.derivations import chain, simulation_check
from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from fragcat_compute.queries.derivations.frame_model import FrameModel
from fragcat_compute.queries.derivations.frames import asset_of, mean_structure
from fragcat_compute.queries.derivations.quantities import Seed
from fragcat_compute.queries.derivations.shaking_levels import LevelAnalysis, ShakingLevel
from fragcat_compute.queries.fits.uncertainty import Confidence
from fragcat_compute.queries.risks.risk import RiskAnswer
from fragcat_compute.queries.risks.risk_integral import RiskSettings

LARGE_DUCTILITY = 8.0
_LOWEST_PROBABILITY, _HIGHEST_PROBABILITY = 1e-30, 1 - 1e-6
_WIDEST_STEP = 5.0  # in probits
_CAVEATS = [
    _("Equivalent linearisation underestimates the drift of a yielding frame."),
    _(
        "The dispersion is the paper's: that of the largest rotation and of the capacity. Damage "
        "scatters more than rotation does, so the curve is steeper than time histories would give."
    ),
]


class RandomVibrationInput(RiskSettings, QueryInput):
    model: Annotated[FrameModel, chain.or_toml(FrameModel)]
    """A frame model, or the text of its TOML file."""
    seed: Seed | None = None
    """The seed of the random numbers. It replaces the seed in the model."""
    confidence: Confidence = 0.9
    """The chance that a probability of failure lies between its bounds: 0.9 or '90 %'."""


class RandomVibrationResult(RecordMaker):
    seed: int
    periods_s: list[float]
    capacity_cov: float
    confidence: float
    time_s: list[float]
    levels: list[ShakingLevel]
    not_converged_pga_g: list[float]
    risk: RiskAnswer | None = None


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
                _(
                    "At {pga_g:g} g the probability of failure is no higher than at a lower PGA, "
                    "so the curve leaves that level out.",
                    pga_g=level.pga_g,
                )
            )
        elif _LOWEST_PROBABILITY < value < _HIGHEST_PROBABILITY:
            points[level.pga_g] = value
    if len(points) < 2:
        found = [
            _("{chance:.3g} at {pga:g} g", chance=one.failure_probability, pga=one.pga_g)
            for one in levels
        ]
        raise InputError(
            _(
                "A curve needs two levels at which failure is neither impossible nor certain, but "
                "the probabilities are {found}. Change pga under [random_vibration].",
                found=first_few(found),
            ),
            "model.random_vibration.pga",
        )
    if not min(points.values()) < 0.1 < 0.5 < max(points.values()):
        context.warn(
            _(
                "The curve's points run from {low:.2g} to {high:.2g}, and the rest is "
                "extrapolated. Add levels of PGA.",
                low=min(points.values()),
                high=max(points.values()),
            )
        )
    for (low, below), (high, above) in pairwise(points.items()):
        if (
            above > 0.01
            and below < 0.5
            and scipy.special.ndtri(above) - scipy.special.ndtri(below) > _WIDEST_STEP
        ):
            context.warn(
                _(
                    "The probability jumps from {below:.2g} to {above:.2g} between {low:g} and "
                    "{high:g} g, so the curve is rough there. Add a level between them.",
                    below=below,
                    above=above,
                    low=low,
                    high=high,
                )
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
            _(
                "From {pga_g:g} g the ductility is above {limit:g}, where linearisation "
                "is rough. Check it with simulations under [random_vibration].",
                pga_g=first.pga_g,
                limit=LARGE_DUCTILITY,
            )
        )
    yields = any(one.mean_ductility > 2.5 for one in levels)
    if yields and structure.springs.post_yield_ratio.min() < 0.05:
        context.warn(
            _(
                "With a post-yield ratio below 5 %, the linearised drift can be more than 20 % "
                "low. Check it with simulations under [random_vibration]."
            )
        )
    if not structure.stands_when_yielded:
        context.warn(
            _(
                "Once its hinges yield, the frame's weight outweighs its stiffness. It can then "
                "collapse sideways, which linearisation misses: use time histories."
            )
        )


def _answer(context: Context, request: RandomVibrationInput) -> RandomVibrationResult:
    model = chain.seeded(request.model, request.seed)
    wants_risk, pgas = chain.has_site(context, request, chain.PGA), model.random_vibration.pga
    if model.braces:
        context.warn(_("Random vibration analyses the bare frame: the braces were left out."))
    structure = mean_structure(model)
    seconds = len(pgas) * covariance.expected_seconds(structure)
    chain.require_affordable(
        seconds + simulation_check.expected_seconds(model, structure),
        _("Use fewer levels of PGA, fewer simulations or fewer bays."),
    )
    tasks = [partial(_response_if_converged, structure, model.ground.excitation(a)) for a in pgas]
    found = dict(zip(pgas, chain.run_stage(_("Random vibration"), tasks, seconds), strict=True))
    responses = {float(pga): response for pga, response in found.items() if response}
    failed = [rounded(pga / STANDARD_GRAVITY) for pga in pgas if pga not in responses]
    if failed:
        message = _(
            "The linearisation did not converge at {failed} g.",
            failed=first_few([f"{a:g}" for a in failed]),
        )
        if len(responses) < 2:
            raise InputError(
                message + " " + _("Use lower levels of PGA."),
                "model.random_vibration.pga",
            )
        context.warn(message + " " + _("The curve leaves those levels out."))

    checks = simulation_check.simulations(context, model, structure, responses)
    analysis = LevelAnalysis(context, model, structure, request.confidence)
    levels = [analysis.level(pga, one, checks.get(pga)) for pga, one in responses.items()]
    _warn_about_validity(context, structure, levels)
    record = _record(context, model, levels)
    derived = chain.unsaved(chain.DERIVED_CURVE, record)
    return RandomVibrationResult(
        seed=model.seed,
        periods_s=structure.periods.tolist(),
        capacity_cov=model.random_vibration.capacity_cov,
        confidence=request.confidence,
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
