"""A frame's demand models from time histories, one for each level of bracing (Park & Choi 2008)."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal, Self

import numpy as np

from fragcat_catalog.errors import InputError, Message, blaming, first_few, listed
from fragcat_catalog.fields import Name
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import DemandModel, Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined, message_of
from fragcat_catalog.validating import validated
from fragcat_compute.dynamics import time_history
from fragcat_compute.dynamics.frame_runs import run_frames
from fragcat_compute.dynamics.time_history import Histories
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.cloud import fit_cloud
from fragcat_compute.fitting.estimates import CloudFit, Intervals
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, RecordsMaker
from fragcat_compute.queries.derivations import chain, plan
from fragcat_compute.queries.derivations.cases import Draw, Outline, outline_of
from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from fragcat_compute.queries.derivations.frame_model import BraceArea, FrameModel
from fragcat_compute.queries.derivations.frames import MaterialValues, asset_of, braces_of, frame_of
from fragcat_compute.queries.derivations.plan import (
    BraceLevel,
    PlanInput,
    PlannedCase,
    PlannedLevel,
)
from fragcat_compute.queries.fits.uncertainty import demand_model_fields
from fragcat_compute.queries.retrofits.demand_losses import loss_function
from fragcat_compute.queries.retrofits.retrofit import RetrofitResult, compare_levels
from fragcat_compute.queries.retrofits.retrofit_input import RetrofitInput
from fragcat_compute.queries.risks.risk import RiskAnswer
from fragcat_compute.queries.risks.risk_integral import RiskSettings

DRIFT = Measure(name="drift", unit="ratio")
FEW_CASES = 100
_BATCH = 25
_MOST_STEPS = 1_000_000

Outcome = Literal["finished", "collapsed", "not converged"]


class TimeHistoryInput(RiskSettings, PlanInput):
    family: Name | None = None
    """The name that the levels share, for the retrofit query. The default is the model's."""
    level: BraceArea | None = None
    """Run only this one of the model's brace areas, such as '20 in2'."""


class FittedLevel(PlannedLevel):
    drift: list[float]
    """Each case's largest. It is a lower bound unless the case finished."""
    outcome: list[Outcome]
    a: chain.Interval
    b: chain.Interval
    beta: chain.Interval
    risk: RiskAnswer | None = None
    record: DemandModel


class TimeHistoryResult(RecordsMaker):
    seed: int
    confidence: float
    motions: Message
    level_unit: str | None = None
    cases: list[PlannedCase]
    levels: list[FittedLevel]
    retrofit: RetrofitResult | None = None

    def made(self) -> dict[str, Record]:
        return {ending_of(level.level): level.record for level in self.levels}

    def in_family(self, family: str) -> Self:
        """As if it had been run with this name for the family."""
        levels = []
        for level in self.levels:
            record = level.record.as_json()
            if "retrofit" in record:
                record["retrofit"]["family"] = record["derivation"]["inputs"]["family"] = family
            levels.append(level.model_copy(update={"record": validated(DemandModel, record)}))
        return self.model_copy(update={"levels": levels})


def ending_of(level: float | None) -> str:
    """What follows the family's name in a level's id."""
    return "" if level is None else f"brace-{level:g}"


def chosen_levels(model: FrameModel, wanted: float | None) -> list[BraceLevel]:
    levels = plan.brace_levels(model)
    if wanted is None:
        return levels
    areas = {level.area: level for level in levels if level.area is not None}
    if found := [level for area, level in areas.items() if math.isclose(area, wanted)]:
        return found[:1]
    known = listed([area.text for area in areas]) or _("none")
    raise InputError(_("The model has no such brace area. It has {known}.", known=known), "level")


def _affordable_seconds(levels: Sequence[BraceLevel], outline: Outline) -> float:
    """The work of the histories."""
    waveforms = outline.waveforms
    seconds = sum(time_history.expected_seconds(one.structure, waveforms, _BATCH) for one in levels)
    chain.require_affordable(
        seconds + plan.planning_seconds(outline, len(levels)),
        _("Use fewer cases or shorter motions, or run one level."),
    )
    if time_history.time_grid([levels[-1].structure], waveforms)[1] > _MOST_STEPS:
        raise InputError(
            _(
                "A history would take more than {most:,} steps. Shorten the motions, or check the "
                "frame for a very light floor.",
                most=_MOST_STEPS,
            ),
            "model",
        )
    return seconds


def _run(
    model: FrameModel,
    levels: Sequence[BraceLevel],
    draw: Draw,
    materials: list[MaterialValues],
    seconds: float,
) -> list[list[Histories]]:
    waveforms = [case.waveform for case in draw.cases]
    frames = [frame_of(model, values) for values in materials]
    batches = [slice(start, start + _BATCH) for start in range(0, len(frames), _BATCH)]
    scales = [case.scale for case in draw.cases]
    tasks = [
        partial(
            run_frames,
            frames[batch],
            braces_of(model, level.area),
            waveforms[batch],
            scales[batch],
            model.time_history.collapse_drift,
        )
        for level in levels
        for batch in batches
    ]
    done = iter(chain.run_stage(_("Time histories"), tasks, seconds))
    return [[next(done) for __ in batches] for __ in levels]


def _outcomes(
    batches: Sequence[Histories], collapse_drift: float
) -> tuple[list[float], list[Outcome]]:
    drifts = np.concatenate([batch.peak_drift.max(axis=1) for batch in batches])
    outcomes: list[Outcome] = [
        "collapsed" if collapsed else "finished" if converged else "not converged"
        for batch in batches
        for collapsed, converged in zip(batch.collapsed, batch.converged, strict=True)
    ]
    return np.minimum(drifts, collapse_drift).tolist(), outcomes


def _unfinished(outcomes: Sequence[Outcome], collapse_drift: float) -> list[str]:
    reasons = {
        "collapsed": _("passed the collapse drift of {drift:g} %", drift=100 * collapse_drift),
        "not converged": _("did not converge"),
    }
    return [
        _(
            "{count} of {total} cases {reason} ({cases}). The fit takes their drifts as "
            "lower bounds.",
            count=len(cases),
            total=len(outcomes),
            reason=reason,
            cases=first_few(cases),
        )
        for outcome, reason in reasons.items()
        if (cases := [case for case, own in enumerate(outcomes, 1) if own == outcome])
    ]


def _record(
    request: TimeHistoryInput, level: BraceLevel, draw: Draw, fit: CloudFit, faults: list[str]
) -> DemandModel:
    model, area = chain.seeded(request.model, request.seed), level.area
    caveats = [
        _(
            "From {count} time histories of a planar frame. Motions: {motions}.",
            count=len(draw.cases),
            motions=draw.motions,
        ),
        *[_("The braces yield alike in tension and compression, and never buckle.")] * bool(area),
        *[chain.MATCHED] * bool(draw.matches),
        *faults,
    ]
    fields = chain.record_basics(
        "derive-time-history",
        model,
        "Park & Choi 2008",
        caveats,
        seed=model.seed,
        motions=[motion.as_json() for motion in request.motions],
        family=request.family,
        level=None if area is None else area.text,
    )
    fields |= demand_model_fields(fit, level.measure, DRIFT)
    fields["asset"] = asset_of(model, is_braced=bool(area))
    if area is not None:
        fields["name"] += f", with {area.text if area else 'no'} braces"
        size = {"value": area.number, "unit": area.unit}
        fields["retrofit"] = {"family": request.family or model.name, "level": size}
    return validated(DemandModel, fields)


def _fitted(
    context: Context, request: TimeHistoryInput, level: BraceLevel, draw: Draw, ran: list[Histories]
) -> FittedLevel:
    planned, limit = level.planned(draw.cases), request.model.time_history.collapse_drift
    drifts, outcomes = _outcomes(ran, limit)
    faults = _unfinished(outcomes, limit)
    where = "" if level.area is None else _("At {area}:", area=level.area.text) + " "
    censored = [outcome != "finished" for outcome in outcomes]
    try:
        fit = fit_cloud(planned.intensity_g, drifts, censored, Intervals(request.confidence))
    except CalculationError as error:
        raise InputError(joined(" ", [where + message_of(error), *faults]), "model.cases") from None
    for message in [*faults, *fit.warnings]:
        context.warn(where + message_of(message))
    return FittedLevel(
        **dict(planned),
        drift=drifts,
        outcome=outcomes,
        **{name: chain.Interval.of(getattr(fit, name)) for name in ("a", "b", "beta")},
        record=_record(request, level, draw, fit, faults),
    )


def _retrofit_request(context: Context, request: TimeHistoryInput) -> RetrofitInput | None:
    """What to compare the levels by. It is tried on a stand-in, to fail ahead of the long run."""
    model = request.model
    if not (model.retrofit and model.braces) or request.level is not None:
        return None
    site = request.model_dump(include={"site", "points", "measure", "years"})
    with blaming("model.retrofit", "[retrofit]: "):
        family = request.family or model.name
        inputs = validated(RetrofitInput, {"family": family, **site, **model.retrofit.as_json()})
        if inputs.occupants and not inputs.life_loss:
            raise InputError(_("Give a life_loss for the occupants, or set them to 0."))
        if inputs.costs and len(inputs.costs) != len(model.braces.areas):
            raise InputError(_("Give one cost for each brace area."))
        stand_in = DemandModel.model_construct(demand=DRIFT)  # type: ignore[call-arg]
        for reference in filter(None, [inputs.economic_loss, inputs.life_loss]):
            loss_function(context, reference, "model", stand_in, inputs.demand_cap)
    return inputs


def _answer(context: Context, request: TimeHistoryInput) -> TimeHistoryResult:
    model = chain.seeded(request.model, request.seed)
    levels = chosen_levels(model, request.level)
    wants_risk = all(chain.has_site(context, request, level.measure) for level in levels)
    comparing = _retrofit_request(context, request) if wants_risk else None
    seconds = _affordable_seconds(levels, outline_of(model, request.motions))
    draw = plan.draw_for(context, model, request)
    materials = plan.sampled_materials(model, draw)
    runs = zip(levels, _run(model, levels, draw, materials, seconds), strict=True)
    fitted = [_fitted(context, request, level, draw, ran) for level, ran in runs]

    unit, retrofit = plan.level_unit(model), None
    names = [ending_of(one.level) or _("the derived model") for one in fitted]
    family: list[Revision[DemandModel]] = [
        chain.unsaved(name, one.record) for name, one in zip(names, fitted, strict=True)
    ]
    if wants_risk:
        limits = [f"{100 * limit:g} %" for limit in model.time_history.drift_limits]
        risks = [chain.risk_of(context, member, request, limits) for member in family]
        fitted = [one.model_copy(update={"risk": r}) for one, r in zip(fitted, risks, strict=True)]
    if comparing and unit:
        areas = np.array([one.level for one in fitted], dtype=float)
        retrofit = compare_levels(context, comparing, family, areas, unit)
        if len(draw.cases) < FEW_CASES:
            context.warn(
                _(
                    "With {count} cases, the best level can change with the seed. Run {enough} "
                    "or more before you decide.",
                    count=len(draw.cases),
                    enough=FEW_CASES,
                )
            )
    return TimeHistoryResult(
        seed=model.seed,
        confidence=request.confidence,
        motions=draw.motions,
        level_unit=unit,
        cases=plan.planned_cases(draw, materials),
        levels=fitted,
        retrofit=retrofit,
    )


QUERY = Query(
    "Derive a frame's demand models from time histories, one for each level of bracing",
    TimeHistoryInput,
    TimeHistoryResult,
    _answer,
    example={"model": SMALL_FRAME, "site": "memphis.sa"},
)
