"""The fragility of a structure on soil springs, through site response (Kim & Kim 2005)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import Annotated

import numpy as np

from fragcat_catalog.errors import InputError, Message, first_few
from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import parse_record
from fragcat_catalog.text import _, joined
from fragcat_catalog.units import STANDARD_GRAVITY
from fragcat_compute.dynamics import matching, soil_column
from fragcat_compute.dynamics.sampling import chained_scores
from fragcat_compute.dynamics.soil_runs import PeakResponses, Support, run_site_and_structure
from fragcat_compute.dynamics.soil_springs import Block
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.estimates import CurveFit, Intervals
from fragcat_compute.fitting.outcomes import fit_binary
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, RecordMaker
from fragcat_compute.queries.derivations import chain
from fragcat_compute.queries.derivations.cases import Draw, Outline, draw_cases, outline_of
from fragcat_compute.queries.derivations.examples import SMALL_SITE
from fragcat_compute.queries.derivations.quantities import Seed
from fragcat_compute.queries.derivations.site_model import Limit, SiteModel, Soil, SoilStructure
from fragcat_compute.queries.fits.uncertainty import fragility_fields
from fragcat_compute.queries.risks.risk import RiskAnswer
from fragcat_compute.queries.risks.risk_integral import RiskSettings

LARGE_STRAIN = 0.01
MOST_NOT_CONVERGED = 0.2
_SECONDS_PER_SLICE_AND_SAMPLE = 2e-6
_MOST_SLICE_SAMPLES = 2e7  # About 500 MB in each worker.
_LINEAR = _("The structure is linear: it neither slides nor lifts off, and water is left out.")


class SiteResponseInput(RiskSettings, QueryInput):
    model: Annotated[SiteModel, chain.or_toml(SiteModel)]
    """A soil and structure model, or the text of its TOML file."""
    motions: chain.Recordings = ()
    """Recorded motions of rock outcrops, in place of synthetic ones."""
    seed: Seed | None = None
    """The seed of the random numbers. It replaces the seed in the model."""


class SiteCase(Frozen):
    case: int
    motion: str
    pga_g: float
    """On the rock's outcrop."""
    velocities_m_s: list[float]
    surface_pga_g: float
    largest_strain: float
    frequency_hz: float
    """The structure's first, on this case's springs."""
    displacement_m: float
    converged: bool


class FittedLimit(Frozen):
    name: str
    displacement_m: float
    exceeded: int
    median_g: chain.Interval | None = None
    """Absent when the cases fix no curve."""
    beta: chain.Interval | None = None


class SpectrumMatch(Frozen):
    period_s: list[float]
    target: list[float]
    """As a multiple of the PGA, like the rest."""
    mean: list[float]
    lowest: list[float]
    highest: list[float]


class SiteResponseResult(RecordMaker):
    seed: int
    confidence: float
    motions: Message
    mean_amplification: float
    """Of the PGA, from the outcrop to the surface."""
    limits: list[FittedLimit]
    cases: list[SiteCase]
    not_converged: list[int]
    spectrum: SpectrumMatch | None = None
    risk: RiskAnswer | None = None


def is_available() -> bool:
    return find_spec("pystrata") is not None


def _support(given: SoilStructure) -> Support:
    sizes = [float(size or 0) for size in (given.width, given.length, given.height, given.mass)]
    sway, rocking = given.sway_stiffness, given.rocking_stiffness
    return Support(
        float(given.frequency) if given.frequency else Block(*sizes),
        given.damping_ratio,
        given.poisson_ratio,
        given.springs == "strain-compatible",
        (float(sway), float(rocking)) if sway and rocking else None,
    )


def _affordable_seconds(soil: Soil, outline: Outline) -> float:
    """The work of the responses."""
    lengths = [*map(soil_column.padded_length, outline.waveforms)]
    if max(lengths) * soil.slices > _MOST_SLICE_SAMPLES:
        raise InputError(
            _("A motion has too many samples for so deep a profile. Trim it, or resample it."),
            "motions",
        )
    seconds = sum(lengths) * soil.slices * _SECONDS_PER_SLICE_AND_SAMPLE
    chain.require_affordable(
        seconds + outline.seconds, _("Use fewer cases, shorter motions or a shallower profile.")
    )
    return seconds


def _run(model: SiteModel, draw: Draw, seconds: float) -> list[SiteCase]:
    soil, support = model.soil, _support(model.structure)
    factors = np.exp(soil.velocity_beta * chained_scores(draw.shares, soil.layer_correlation))
    columns = [soil.sampled(one) for one in factors.T.tolist()]
    tasks = [
        partial(run_site_and_structure, column, support, case.waveform, case.scale)
        for column, case in zip(columns, draw.cases, strict=True)
    ]
    runs: list[PeakResponses] = chain.run_stage(_("Site response"), tasks, seconds)
    if lost := [at for at, run in enumerate(runs, 1) if not math.isfinite(run.displacement)]:
        raise InputError(
            _(
                "Site response overflowed in cases {lost}: the profile is too deep and soft for "
                "the motions' highest frequencies. Put the rock higher.",
                lost=first_few(lost),
            ),
            "model.soil",
        )
    return [
        SiteCase(
            case=case.number,
            motion=case.motion_name,
            pga_g=case.pga_g,
            velocities_m_s=[layer.velocity for layer in column.layers],
            surface_pga_g=run.surface_peak / STANDARD_GRAVITY,
            largest_strain=run.largest_strain,
            frequency_hz=run.frequency / (2 * math.pi),
            displacement_m=run.displacement,
            converged=run.converged,
        )
        for case, column, run in zip(draw.cases, columns, runs, strict=True)
    ]


def _faults(cases: Sequence[SiteCase], failed: Sequence[int]) -> list[str]:
    faults = []
    if failed:
        message = _(
            "{count} of {total} cases did not converge ({failed}).",
            count=len(failed),
            total=len(cases),
            failed=first_few(failed),
        )
        if len(failed) > MOST_NOT_CONVERGED * len(cases):
            raise InputError(
                message + " " + _("Raise max_iterations under [soil], or lower the PGA."),
                "model.soil.max_iterations",
            )
        # They tend to be the strongest cases, so leaving them out would bias the fit.
        faults.append(message + " " + _("The fit uses their last iteration."))
    if strained := [case.pga_g for case in cases if case.largest_strain > LARGE_STRAIN]:
        faults.append(
            _(
                "In {count} of {total} cases, from {low:.2g} g, the soil's strain passes "
                "{limit:g} %, where equivalent-linear analysis is unreliable.",
                count=len(strained),
                total=len(cases),
                low=min(strained),
                limit=100 * LARGE_STRAIN,
            )
        )
    return faults


@dataclass(frozen=True)
class _LimitFit:
    shown: FittedLimit
    curve: CurveFit | None
    faults: list[str]


def _fit(limit: Limit, cases: Sequence[SiteCase], confidence: float) -> _LimitFit:
    exceeded = [case.displacement_m > limit.displacement for case in cases]
    shown = FittedLimit(name=limit.name, displacement_m=limit.displacement, exceeded=sum(exceeded))
    try:
        fit = fit_binary([case.pga_g for case in cases], exceeded, Intervals(confidence))
    except CalculationError as error:
        fault = _("There is no curve for {name}. {why}", name=limit.name, why=error)
        return _LimitFit(shown, None, [fault])
    (curve,) = fit.curves
    found = {"median_g": chain.Interval.of(curve.median), "beta": chain.Interval.of(curve.beta)}
    faults = [_("For {name}: {said}", name=limit.name, said=one) for one in fit.warnings]
    return _LimitFit(shown.model_copy(update=found), curve, faults)


def _curves(fits: Sequence[_LimitFit], cases: Sequence[SiteCase]) -> dict[str, CurveFit]:
    curves = {fit.shown.name: fit.curve for fit in fits if fit.curve}
    if not curves:
        sizes = [100 * case.displacement_m for case in cases]
        span = _(
            "The displacements run from {low:.3g} to {high:.3g} cm.",
            low=min(sizes),
            high=max(sizes),
        )
        raise InputError(joined(" ", [*(fit.faults[0] for fit in fits), span]), "model.limits")
    medians = [curve.median.value for curve in curves.values()]
    if medians != sorted(medians):
        raise InputError(
            _(
                "The cases give a severer limit a lower median than a milder one. Run more cases, "
                "over a wider range of PGA."
            ),
            "model.cases",
        )
    return curves


def _spectrum(model: SiteModel, draw: Draw) -> SpectrumMatch | None:
    if not (model.spectrum and draw.matches):
        return None
    spectra = np.array([match.spectrum for match in draw.matches])
    return SpectrumMatch(
        period_s=matching.PERIODS.tolist(),
        target=model.spectrum.shape().tolist(),
        mean=spectra.mean(axis=0).tolist(),
        lowest=spectra.min(axis=0).tolist(),
        highest=spectra.max(axis=0).tolist(),
    )


def _answer(context: Context, request: SiteResponseInput) -> SiteResponseResult:
    if not is_available():
        raise InputError(
            _(
                "Site response needs pyStrata, which is not installed. Install it with: pip "
                'install ".[site-response]" in the fragcat folder.'
            )
        )
    model = chain.seeded(request.model, request.seed)
    wants_risk = chain.has_site(context, request, chain.PGA)
    seconds = _affordable_seconds(model.soil, outline_of(model, request.motions))
    draw = draw_cases(context, model, request.motions, len(model.soil.layers))
    cases = _run(model, draw, seconds)
    failed = [case.case for case in cases if not case.converged]
    faults = _faults(cases, failed)
    fits = [_fit(limit, cases, request.confidence) for limit in model.limits]
    curves = _curves(fits, cases)
    faults += [fault for fit in fits for fault in fit.faults]
    for fault in faults:
        context.warn(fault)

    caveats = [
        _(
            "PGA is that of a rock outcrop. From {count} cases. Motions: {motions}.",
            count=len(cases),
            motions=draw.motions,
        ),
        _LINEAR,
        *[chain.MATCHED] * bool(draw.matches),
        *faults,
    ]
    motions = [motion.as_json() for motion in request.motions]
    basics = chain.record_basics(
        "derive-site-response", model, "Kim & Kim 2005", caveats, seed=model.seed, motions=motions
    )
    record = parse_record(basics | fragility_fields(list(curves), list(curves.values()), chain.PGA))
    derived = chain.unsaved(chain.DERIVED_CURVE, record)
    return SiteResponseResult(
        seed=model.seed,
        confidence=request.confidence,
        motions=draw.motions,
        mean_amplification=sum(case.surface_pga_g / case.pga_g for case in cases) / len(cases),
        limits=[fit.shown for fit in fits],
        cases=cases,
        not_converged=failed,
        spectrum=_spectrum(model, draw),
        risk=chain.risk_of(context, derived, request) if wants_risk else None,
        record=record,
    )


QUERY = Query(
    "Derive the fragility of a structure on soil springs, through site response",
    SiteResponseInput,
    SiteResponseResult,
    _answer,
    example={"model": SMALL_SITE, "site": "korea-harbour.pga"},
)
