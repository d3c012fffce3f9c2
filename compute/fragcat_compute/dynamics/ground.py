"""Ground motion as modulated white noise through a Kanai-Tajimi filter (Lee 1994, equation 1)."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats, as_floats

TIME_STEP = 0.01
_LAST_AMPLITUDE = 0.05


@dataclass(frozen=True)
class Motion:
    """A history of ground acceleration."""

    time_step: float
    """The time between samples, in s."""
    acceleration: Floats
    """In m/s², from the time 0. A waveform that is still to be scaled has a peak of 1 instead."""

    @property
    def peak(self) -> float:
        """The peak ground acceleration: the largest absolute value, in m/s²."""
        return float(np.abs(self.acceleration).max())

    @property
    def duration(self) -> float:
        """The time from the first sample to the last, in s."""
        return self.time_step * (len(self.acceleration) - 1)

    def scaled(self, factor: float) -> "Motion":
        """Return the motion with every acceleration multiplied by a factor.

        Parameters
        ----------
        factor
            Dimensionless, or the wanted peak in m/s² for a waveform with a peak of 1.

        Returns
        -------
        motion
            With the same time step and length.
        """
        return Motion(self.time_step, factor * self.acceleration)


@dataclass(frozen=True)
class Envelope:
    """Amin and Ang's: a parabolic rise, a strong phase at 1, and an exponential decay."""

    rise: float
    """The duration of the rise, in s."""
    strong: float
    """The duration of the strong phase, in s."""
    decay: float
    """The time from the end of the strong phase to 5 %, where the motion ends, in s. It may be 0.
    """

    @property
    def duration(self) -> float:
        """The sum of the three phases, in s."""
        return self.rise + self.strong + self.decay

    def at(self, time: Floats) -> Floats:
        """Return the envelope: (t / rise)², then 1, then 0.05^((t − rise − strong) / decay).

        Parameters
        ----------
        time
            The times t from the start of the motion, in s.

        Returns
        -------
        amplitudes
            Between 0 and 1, in the shape of `time`.
        """
        rising = np.minimum(time / self.rise, 1) ** 2 if self.rise else np.ones_like(time)
        late = np.maximum(time - self.rise - self.strong, 0)
        return rising * _LAST_AMPLITUDE ** (late / self.decay) if self.decay else rising

    def sampled(self) -> Floats:
        """Return the dimensionless envelope at every `TIME_STEP` from 0 to its end."""
        return self.at(as_floats(TIME_STEP * np.arange(round(self.duration / TIME_STEP) + 1)))


@dataclass(frozen=True)
class KanaiTajimi:
    """The soil as one damped oscillator, which filters the motion of the rock."""

    frequency: float
    """ω_g, in rad/s."""
    damping_ratio: float
    """ζ_g, as a fraction of critical damping."""

    def transfer(self, frequency: Floats) -> np.typing.NDArray[np.complex128]:
        """Return the transfer function from the rock's acceleration to that of the surface.

            H(ω) = (ω_g² + 2i ζ_g ω_g ω) / (ω_g² − ω² + 2i ζ_g ω_g ω)

        Parameters
        ----------
        frequency
            The circular frequencies ω, in rad/s.

        Returns
        -------
        transfer
            Complex and dimensionless, in the shape of `frequency`.

        References
        ----------
        Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
        equation 1, which is S0 |H|².
        """
        numerator = self.frequency**2 + 2j * self.damping_ratio * self.frequency * frequency
        return np.asarray(numerator / (numerator - frequency**2))

    def density_for(self, rms: float) -> float:
        """Return the density of white noise that gives the surface a stationary RMS acceleration.

            S0 = 2 ζ_g σ² / (π ω_g (1 + 4 ζ_g²))

        Parameters
        ----------
        rms
            The RMS acceleration σ, in m/s².

        Returns
        -------
        density
            The two-sided S0, in (m/s²)² per rad/s.
        """
        ratio = self.damping_ratio
        return rms**2 * 2 * ratio / (math.pi * self.frequency * (1 + 4 * ratio**2))


@dataclass(frozen=True)
class Excitation:
    """A random ground motion."""

    density: float
    """S0, the white noise's two-sided spectral density, in (m/s²)² per rad/s."""
    envelope: Envelope
    """It multiplies the noise, ahead of the filter."""
    soil: KanaiTajimi | None = None
    """The filter. None leaves the noise white."""


def frequencies_of(size: int) -> Floats:
    """Return the frequencies of a synthetic motion's Fourier transform, 2π k / (N Δt).

    Parameters
    ----------
    size
        The number of samples N. The time Δt between them is `TIME_STEP`.

    Returns
    -------
    frequencies
        In rad/s, for k from 0 to N // 2.
    """
    return as_floats(2 * math.pi * np.fft.rfftfreq(size, TIME_STEP))


def high_pass(frequency: Floats, corner: float) -> np.typing.NDArray[np.complex128]:
    """Return a critically damped filter that keeps the ground's displacement from drifting.

        H(ω) = (iω / (ω_c + iω))²

    Parameters
    ----------
    frequency
        The circular frequencies ω, in rad/s.
    corner
        The corner frequency ω_c, in rad/s.

    Returns
    -------
    transfer
        Complex and dimensionless, in the shape of `frequency`.
    """
    return np.asarray((1j * frequency / (corner + 1j * frequency)) ** 2)


def sample_motion(
    excitation: Excitation, generator: np.random.Generator, corner: float = 0
) -> Motion:
    """Return one random history of a ground motion.

    Normal noise with the variance 2π S0 / Δt is multiplied by the envelope, and then filtered in
    the frequency domain.

    Parameters
    ----------
    excitation
        The random ground motion, in SI units.
    generator
        The source of random numbers.
    corner
        Lower frequencies are filtered out. It is in rad/s, and 0 keeps them all.

    Returns
    -------
    motion
        In m/s², at every `TIME_STEP` of the envelope.
    """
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
