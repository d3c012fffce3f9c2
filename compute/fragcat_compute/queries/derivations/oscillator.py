"""One oscillator under white noise, by the solver that frames use."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.text import _, input_name
from fragcat_compute.dynamics.covariance import random_response
from fragcat_compute.dynamics.ground import Envelope, Excitation
from fragcat_compute.dynamics.peaks import FEWEST_PEAKS, peak_distribution
from fragcat_compute.dynamics.structure import oscillator
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.derivations.frame_model import Hinges
from fragcat_compute.queries.derivations.quantities import ratio
from fragcat_compute.queries.inputs import Metres, Seconds, in_unit


class OscillatorInput(Hinges, QueryInput):
    period: Seconds
    """The elastic period, in s."""
    damping: Annotated[float, ratio(0, 1)]
    """The damping as a share of critical damping, such as 0.05 or '5 %'."""
    white_noise: Annotated[float, Field(ge=1e-12, le=1e6), NOT_BOOLEAN]
    """S0, the ground acceleration's two-sided spectral density per rad/s (m²/s³)."""
    duration: Annotated[float, Field(ge=0.001, le=1e5), in_unit("s")]
    """How long the shaking lasts, in s. The oscillator starts at rest."""
    yield_displacement: Metres | None = None
    """Where the Bouc-Wen spring yields, in m. Without it, the oscillator is linear."""

    @model_validator(mode="after")
    def _law_has_a_yield(self) -> Self:
        stated = self.model_fields_set & Hinges.model_fields.keys()
        if stated and self.yield_displacement is None:
            raise InputError(
                _("{name} needs a yield displacement.", name=input_name(min(stated))),
                "yield_displacement",
            )
        return self


class OscillatorResult(QueryResult):
    rms_displacement_m: float
    """At the end."""
    rms_velocity_m_s: float
    stationary_linear_rms_m: float | None = None
    """√(π S0 / 2ζω³), which the linear oscillator tends to."""
    mean_peak_m: float | None = None
    """Of the largest displacement. Absent when there are too few cycles to tell."""
    peak_std_m: float | None = None
    mean_ductility: float | None = None
    time_s: list[float]
    rms_history_m: list[float]


def _answer(context: Context, request: OscillatorInput) -> OscillatorResult:
    structure = oscillator(request.period, request.damping, request.yield_displacement, request.law)
    response = random_response(
        structure, Excitation(request.white_noise, Envelope(0, request.duration, 0))
    )
    motion, peak = response.displacement, peak_distribution(response.displacement, response.times)
    mean = float(peak.mean[0]) if peak.peaks[0] >= FEWEST_PEAKS else None
    spring = request.yield_displacement
    if spring and motion.rms[-1, 0] > spring / 2:
        context.warn(
            _(
                "White noise makes a yielding oscillator wander, which linearisation "
                "underestimates, most of all with a small post-yield ratio."
            )
        )
    decay = 2 * request.damping * (2 * math.pi / request.period) ** 3
    stationary = math.sqrt(math.pi * request.white_noise / decay) if decay > 1e-100 else None
    return OscillatorResult(
        rms_displacement_m=motion.rms[-1, 0],
        rms_velocity_m_s=motion.rms_rate[-1, 0],
        stationary_linear_rms_m=stationary,
        mean_peak_m=mean,
        peak_std_m=mean and peak.std[0],
        mean_ductility=mean and spring and mean / spring,
        time_s=response.times.tolist(),
        rms_history_m=motion.rms[:, 0].tolist(),
    )


QUERY = Query(
    "The RMS response of one oscillator to white noise",
    OscillatorInput,
    OscillatorResult,
    _answer,
    example={"period": 1, "damping": 0.05, "white_noise": 0.01, "duration": 20},
)
