"""The parts of a model file that every chain shares: its name, its seed and its ground motion."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import (
    NOT_BOOLEAN,
    Frozen,
    Name,
    Text,
    require_one_each,
    require_rising,
)
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.dynamics import matching
from fragcat_compute.dynamics.ground import Envelope, Excitation, KanaiTajimi
from fragcat_compute.earthquakes.spectra import tabulated_spectrum
from fragcat_compute.queries.derivations.quantities import (
    Frequency,
    Measured,
    Period,
    Pga,
    Seed,
    default,
    measured,
    ratio,
)

MAX_CASES = 2000


class Ground(Frozen):
    frequency: Frequency = default("2.5 Hz")
    """Of the Kanai-Tajimi filter: the paper's 5π rad/s."""
    damping_ratio: Annotated[float, ratio(0.05, 1)] = 0.6
    rise: Annotated[Measured, *measured("time", "0 s", "30 s")] = default("1.5 s")
    strong_phase: Annotated[Measured, *measured("time", "1 s", "120 s")] = default("10 s")
    decay: Annotated[Measured, *measured("time", "0 s", "60 s")] = default("6 s")
    """From the end of the strong phase down to 5 %."""
    peak_factor: Annotated[float, Field(ge=1, le=6), NOT_BOOLEAN] = 3
    """For random vibration: the PGA over the RMS acceleration of the strong phase."""
    high_pass: Annotated[Measured, *measured("frequency", "0 Hz", "1 Hz")] = default("0.1 Hz")
    """For synthetic motions: longer waves are filtered out."""

    @property
    def envelope(self) -> Envelope:
        return Envelope(float(self.rise), float(self.strong_phase), float(self.decay))

    def excitation(self, pga: float) -> Excitation:
        soil = KanaiTajimi(float(self.frequency), self.damping_ratio)
        return Excitation(soil.density_for(pga / self.peak_factor), self.envelope, soil)


_Amplification = Annotated[float, Field(ge=1e-4, le=6), NOT_BOOLEAN]


class DesignPoint(Frozen):
    period: Annotated[Measured, *measured("time", "0 s", "20 s")]
    amplification: _Amplification
    """The spectral acceleration over the PGA."""


class DesignSpectrum(Frozen):
    """The shape of a 5 %-damped spectrum, as a multiple of the PGA."""

    plateau: Annotated[float, Field(ge=1.5, le=4), NOT_BOOLEAN] | None = None
    corner_period: Period | None = None
    """Where the plateau ends."""
    points: Annotated[tuple[DesignPoint, ...], Field(max_length=500)] = ()

    @model_validator(mode="after")
    def _is_one_shape(self) -> Self:
        stated = [self.plateau is not None, self.corner_period is not None]
        if any(stated) if self.points else not all(stated):
            raise InputError(_("Give a plateau and a corner_period, or points."))
        periods, (first, last) = [p.period for p in self.points], matching.PERIODS[[0, -1]]
        require_rising(periods, "points")
        if periods and (periods[0] > first or periods[-1] < last):
            raise InputError(
                _("The points must cover {first:g} s to {last:g} s.", first=first, last=last),
                "points",
            )
        return self

    def shape(self) -> Floats:
        if self.plateau and self.corner_period:
            return matching.design_shape(self.plateau, self.corner_period)
        periods, values = np.array([(p.period, p.amplification) for p in self.points]).T
        return tabulated_spectrum(periods, values).at(matching.PERIODS)


class Cases(Frozen):
    count: Annotated[int, Field(ge=3, le=MAX_CASES), NOT_BOOLEAN] | None = None
    """The default is one for each motion, or 20."""
    pga: Annotated[tuple[Pga, ...], Field(max_length=2)] = ()
    """The lowest and the highest. Without them, recorded motions are not scaled."""
    spacing: Literal["log", "uniform"] = "log"
    waveforms: Annotated[int, Field(ge=1, le=MAX_CASES), NOT_BOOLEAN] | None = None
    """How many synthetic motions the cases take in turn. The default is one for each case."""

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.pga:
            require_one_each(self.pga, "pga", 2, _("ends of the range"))
            if self.pga[0] >= self.pga[1]:
                raise InputError(_("Give the lowest PGA, and then a higher one."), "pga")
        return self

    def levels(self, shares: Floats) -> Floats:
        low, high = self.pga
        if self.spacing == "uniform":
            return as_floats(low + (high - low) * shares)
        return as_floats(low * np.exp(math.log(high / low) * shares))


class ShakenModel(Frozen):
    name: Annotated[Name, Field(max_length=200)]
    description: Text | None = None
    illustrative: bool = False
    """Whether the values are made up. The record then says so."""
    seed: Seed = 1
    ground: Ground = Field(default_factory=Ground)
    spectrum: DesignSpectrum | None = None
    """With one, synthetic motions match it. Without, they are Kanai-Tajimi."""
    cases: Cases = Field(default_factory=Cases)
