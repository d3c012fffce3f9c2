"""The cases of a run: which motion each gets, how it is scaled, and its random values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fragcat_catalog.errors import InputError, first_few
from fragcat_catalog.formats.motion_file import Recording
from fragcat_catalog.text import _
from fragcat_catalog.units import STANDARD_GRAVITY, parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import TIME_STEP, Motion, sample_motion
from fragcat_compute.dynamics.matching import Match, matched_motion
from fragcat_compute.dynamics.sampling import latin_hypercube
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.derivations.chain import run_stage
from fragcat_compute.queries.derivations.shaking_model import ShakenModel

USUAL_COUNT = 20
MAX_SYNTHETIC_SAMPLES = 4_000_000
LARGE_SCALING = 10.0
POOR_MATCH = 0.1
_MATCHING_S_PER_SAMPLE = 3e-5
_NOISE_S_PER_SAMPLE = 1e-6


@dataclass(frozen=True)
class Case:
    number: int
    motion_name: str
    waveform: Motion
    scale: float

    @property
    def motion(self) -> Motion:
        return self.waveform.scaled(self.scale)

    @property
    def pga_g(self) -> float:
        return self.scale * self.waveform.peak / STANDARD_GRAVITY


@dataclass(frozen=True)
class Draw:
    cases: list[Case]
    shares: Floats
    """A Latin hypercube for the caller's own variables: a row for each, and a column per case."""
    motions: str
    """What they are, in words."""
    matches: list[Match]


def generator_for(seed: int, *stream: int) -> np.random.Generator:
    """A stream of its own for each use, so that no result depends on the order of the work."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))


def _recorded(recording: Recording) -> Motion:
    size = parse_unit(recording.unit).size
    return Motion(recording.time_step, size * np.array(recording.accelerations))


@dataclass(frozen=True)
class Outline:
    """The size of a draw, known ahead of it, so that too much work is refused at once."""

    waveforms: list[Motion]
    """One for each case, with the step and the length of its motion."""
    distinct: int
    samples: int
    """Of the distinct motions together."""
    seconds: float
    """The work of making them."""


def outline_of(model: ShakenModel, recordings: Sequence[Recording]) -> Outline:
    plan = model.cases
    count = plan.count or len(recordings) or plan.waveforms or USUAL_COUNT
    if count < len(recordings):
        raise InputError(
            _(
                "There are {motions} motions for {count} cases. Raise count under [cases], or "
                "leave it out.",
                motions=len(recordings),
                count=count,
            ),
            "model.cases.count",
        )
    shapes = [*map(_recorded, recordings)] or _synthetic_shapes(model, count)
    samples = sum(len(shape.acceleration) for shape in shapes)
    each = _MATCHING_S_PER_SAMPLE if model.spectrum else _NOISE_S_PER_SAMPLE
    waveforms = [shapes[at % len(shapes)] for at in range(count)]
    return Outline(waveforms, len(shapes), samples, 0 if recordings else samples * each)


def _synthetic_shapes(model: ShakenModel, cases: int) -> list[Motion]:
    if not model.cases.pga:
        raise InputError(
            _(
                'Synthetic motions need a range, such as pga = ["0.1 g", "1 g"] under [cases]. Or '
                "give recorded motions."
            ),
            "model.cases.pga",
        )
    count, envelope = min(cases, model.cases.waveforms or cases), model.ground.envelope
    if (samples := count * envelope.duration / TIME_STEP) > MAX_SYNTHETIC_SAMPLES:
        raise InputError(
            _(
                "The synthetic motions would have {samples:,.0f} samples, and the limit is "
                "{most:,}. Lower waveforms under [cases].",
                samples=samples,
                most=MAX_SYNTHETIC_SAMPLES,
            ),
            "model.cases.waveforms",
        )
    return [Motion(TIME_STEP, envelope.sampled())] * count


def _synthetic(
    context: Context, model: ShakenModel, outline: Outline
) -> tuple[list[Motion], list[Match]]:
    ground, corner = model.ground, float(model.ground.high_pass)
    generators = [generator_for(model.seed, 1, number) for number in range(outline.distinct)]
    if model.spectrum is None:
        return [sample_motion(ground.excitation(1), one, corner) for one in generators], []
    target = model.spectrum.shape()
    tasks = [partial(matched_motion, target, ground.envelope, one, corner) for one in generators]
    matches = run_stage(_("Matching the spectrum"), tasks, outline.seconds)
    if poor := [number for number, match in enumerate(matches, 1) if match.misfit > POOR_MATCH]:
        context.warn(
            _(
                "The synthetic motions {poor} did not converge to the spectrum: they miss it by "
                "up to {misfit:.0f} % RMS. A longer strong phase or a smoother spectrum would "
                "help.",
                poor=first_few(poor),
                misfit=100 * max(match.misfit for match in matches),
            )
        )
    return [match.motion for match in matches], matches


def draw_cases(
    context: Context, model: ShakenModel, recordings: Sequence[Recording], variables: int
) -> Draw:
    plan, outline = model.cases, outline_of(model, recordings)
    count = len(outline.waveforms)
    matches: list[Match] = []
    if recordings:
        waveforms, names = [*map(_recorded, recordings)], [one.name for one in recordings]
        kind = _("recorded")
    else:
        waveforms, matches = _synthetic(context, model, outline)
        names = [f"synthetic-{number + 1}" for number in range(len(waveforms))]
        kind = _("spectrum-matched") if matches else "Kanai-Tajimi"

    shares = latin_hypercube(count, variables + 1, generator_for(model.seed, 0))
    cases = []
    for at in range(count):
        name, waveform = names[at % len(names)], waveforms[at % len(names)]
        scale = float(plan.levels(shares[0, at])[0]) / waveform.peak if plan.pga else 1.0
        cases.append(Case(at + 1, name, waveform, scale))
    if recordings:
        _warn_about_scaling(context, cases)
    scaling = _("unscaled")
    if plan.pga:
        scaling = _("at {low} to {high}", low=plan.pga[0].text, high=plan.pga[1].text)
    said = _("{count} {kind}, {scaling}", count=len(waveforms), kind=kind, scaling=scaling)
    return Draw(cases, shares[1:], said, matches)


def _warn_about_scaling(context: Context, cases: Sequence[Case]) -> None:
    if stretched := sorted({case.motion_name for case in cases if case.scale > LARGE_SCALING}):
        context.warn(
            _(
                "Scaled up more than {factor:g} times, a weak motion is unlike a strong "
                "one: {stretched}.",
                factor=LARGE_SCALING,
                stretched=first_few(stretched),
            )
        )
