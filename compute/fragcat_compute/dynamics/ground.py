"""Ground motion as modulated white noise through a Kanai-Tajimi filter (Lee 1994, equation 1)."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats, as_floats

TIME_STEP = 0.01
_LAST_AMPLITUDE = 0.05


@dataclass(frozen=True)
class Motion:
    time_step: float
    acceleration: Floats

    @property
    def peak(self) -> float:
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        return self.time_step * (len(self.acceleration) - 1)

    def scaled(self, factor: float) -> "Motion":
        return Motion(self.time_step, factor * self.acceleration)


@dataclass(frozen=True)
class Envelope:
    """Amin and Ang's: a parabolic rise, a strong phase at 1, and an exponential decay."""

    rise: float
    strong: float
    decay: float
    """The time from the end of the strong phase to 5 %, where the motion ends. 0 for none."""

    @property
    def duration(self) -> float:
        return self.rise + self.strong + self.decay

    def at(self, time: Floats) -> Floats:
        rising = np.minimum(time / self.rise, 1) ** 2 if self.rise else np.ones_like(time)
        late = np.maximum(time - self.rise - self.strong, 0)
        return rising * _LAST_AMPLITUDE ** (late / self.decay) if self.decay else rising

    def sampled(self) -> Floats:
        return self.at(as_floats(TIME_STEP * np.arange(round(self.duration / TIME_STEP) + 1)))


@dataclass(frozen=True)
class KanaiTajimi:
    frequency: float
    """In rad/s."""
    damping_ratio: float

    def transfer(self, frequency: Floats) -> np.typing.NDArray[np.complex128]:
        top = self.frequency**2 + 2j * self.damping_ratio * self.frequency * frequency
        return np.asarray(top / (top - frequency**2))

    def density_for(self, rms: float) -> float:
        """The two-sided S0 at which the stationary acceleration has this RMS."""
        ratio = self.damping_ratio
        return rms**2 * 2 * ratio / (math.pi * self.frequency * (1 + 4 * ratio**2))


@dataclass(frozen=True)
class Excitation:
    density: float
    """S0: the white noise's two-sided spectral density, per rad/s."""
    envelope: Envelope
    """It multiplies the noise, ahead of the filter."""
    soil: KanaiTajimi | None = None


def frequencies_of(size: int) -> Floats:
    """Of a synthetic motion's Fourier transform, in rad/s."""
    return as_floats(2 * math.pi * np.fft.rfftfreq(size, TIME_STEP))


def high_pass(frequency: Floats, corner: float) -> np.typing.NDArray[np.complex128]:
    """A critically damped filter that stops the ground from wandering off. Both are in rad/s."""
    return np.asarray((1j * frequency / (corner + 1j * frequency)) ** 2)


def sample_motion(
    excitation: Excitation, generator: np.random.Generator, corner: float = 0
) -> Motion:
    """One history of the process. With a `corner` (rad/s), longer waves are filtered out."""
    envelope = excitation.envelope.sampled()
    rms = math.sqrt(2 * math.pi * excitation.density / TIME_STEP)
    noise = rms * envelope * generator.standard_normal(len(envelope))
    padded = 4 * 2 ** math.ceil(math.log2(len(noise)))
    frequency = frequencies_of(padded)
    spectrum = np.fft.rfft(noise, padded)
    if excitation.soil:
        spectrum *= excitation.soil.transfer(frequency)
    if corner:
        spectrum *= high_pass(frequency, corner)
    return Motion(TIME_STEP, np.fft.irfft(spectrum)[: len(noise)])
