"""The sampling plan of a frame's time histories, which another solver can also follow."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, field_name
from fragcat_catalog.units import STANDARD_GRAVITY
from fragcat_compute.dynamics.linear_response import spectral_acceleration
from fragcat_compute.dynamics.sampling import quantiles
from fragcat_compute.dynamics.structure import Structure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.derivations import chain
from fragcat_compute.queries.derivations.cases import Case, Draw, Outline, draw_cases, outline_of
from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from fragcat_compute.queries.derivations.frame_model import FrameModel
from fragcat_compute.queries.derivations.frames import MaterialValues, mean_structure
from fragcat_compute.queries.derivations.quantities import Measured, Seed

_SPECTRUM_S_PER_SAMPLE = 4e-7
_LISTING_S_PER_SAMPLE = 3e-6


class PlanInput(QueryInput):
    model: Annotated[FrameModel, chain.or_toml(FrameModel)]
    """A frame model, or the text of its TOML file."""
    motions: chain.Recordings = ()
    """Recorded ground motions. Without them, synthetic motions are made."""
    seed: Seed | None = None
    """The seed of the random numbers. It replaces the seed in the model."""


class PlannedCase(Frozen):
    case: int
    motion: str
    scale: float
    pga_g: float
    concrete_strength_mpa: float
    steel_strength_mpa: float
    damping_ratio: float


class PlannedLevel(Frozen):
    level: float | None = None
    """The area of a brace. Absent when the model has none."""
    period_s: float
    """The first, at the mean materials."""
    measure: str
    measure_period_s: float | None = None
    intensity_g: list[float]
    """Of each case."""


class Waveform(Frozen):
    name: str
    time_step: float
    accelerations_g: list[float]
    """Before each case's scale."""


class PlanResult(QueryResult):
    seed: int
    motions: Message
    level_unit: str | None = None
    cases: list[PlannedCase]
    levels: list[PlannedLevel]
    waveforms: list[Waveform]


@dataclass(frozen=True)
class BraceLevel:
    area: Measured | None
    structure: Structure
    """At the mean materials."""
    measure: Measure

    def planned(self, cases: list[Case]) -> PlannedLevel:
        period = self.measure.period
        waveforms = {case.motion_name: case.waveform for case in cases}
        unscaled = {
            name: spectral_acceleration(waveform, period) if period else waveform.peak
            for name, waveform in waveforms.items()
        }
        return PlannedLevel(
            level=None if self.area is None else self.area.number,
            period_s=self.structure.periods[0],
            measure=str(self.measure),
            measure_period_s=period,
            intensity_g=[c.scale * unscaled[c.motion_name] / STANDARD_GRAVITY for c in cases],
        )


def brace_levels(model: FrameModel) -> list[BraceLevel]:
    named, levels = MeasureName.parse(model.time_history.measure), []
    for area in model.braces.areas if model.braces else [None]:
        structure = mean_structure(model, area)
        period = (named.period or rounded(structure.periods[0], 3)) if named.name == "SA" else None
        levels.append(
            BraceLevel(area, structure, Measure(name=named.name, period=period, unit="g"))
        )
    return levels


def level_unit(model: FrameModel) -> str | None:
    return model.braces.areas[0].unit if model.braces else None


def sampled_materials(model: FrameModel, draw: Draw) -> list[MaterialValues]:
    columns = []
    for (name, variable), shares in zip(model.materials, draw.shares, strict=True):
        values = quantiles(shares, variable.distribution, variable.mean, variable.cov)
        if values.min() < 0.05 * variable.mean and variable.distribution == "normal":
            raise InputError(
                _(
                    "So wide a normal distribution gives a {name} near or below zero. Use a "
                    "lognormal one.",
                    name=field_name(name),
                ),
                f"model.materials.{name}",
            )
        columns.append(values)
    return [MaterialValues(*row) for row in np.transpose(columns).tolist()]


def planned_cases(draw: Draw, materials: list[MaterialValues]) -> list[PlannedCase]:
    return [
        PlannedCase(
            case=case.number,
            motion=case.motion_name,
            scale=case.scale,
            pga_g=case.pga_g,
            concrete_strength_mpa=values.concrete_strength / 1e6,
            steel_strength_mpa=values.steel_strength / 1e6,
            damping_ratio=values.damping_ratio,
        )
        for case, values in zip(draw.cases, materials, strict=True)
    ]


def draw_for(context: Context, model: FrameModel, request: PlanInput) -> Draw:
    return draw_cases(context, model, request.motions, len(dict(model.materials)))


def planning_seconds(outline: Outline, levels: int) -> float:
    """A rough count of the work of making the motions, and of their intensity at each level."""
    return outline.seconds + outline.samples * levels * _SPECTRUM_S_PER_SAMPLE


def _answer(context: Context, request: PlanInput) -> PlanResult:
    model = chain.seeded(request.model, request.seed)
    levels, outline = brace_levels(model), outline_of(model, request.motions)
    chain.require_affordable(
        planning_seconds(outline, len(levels)) + outline.samples * _LISTING_S_PER_SAMPLE,
        _("Use fewer or shorter motions."),
    )
    draw = draw_for(context, model, request)
    return PlanResult(
        seed=model.seed,
        motions=draw.motions,
        level_unit=level_unit(model),
        cases=planned_cases(draw, sampled_materials(model, draw)),
        levels=[level.planned(draw.cases) for level in levels],
        waveforms=[
            Waveform(
                name=name,
                time_step=one.time_step,
                accelerations_g=[*map(rounded, one.acceleration / STANDARD_GRAVITY)],
            )
            for name, one in {case.motion_name: case.waveform for case in draw.cases}.items()
        ],
    )


QUERY = Query(
    "The sampling plan and the motions of a frame's time histories, for another solver",
    PlanInput,
    PlanResult,
    _answer,
    example={"model": SMALL_FRAME},
)
