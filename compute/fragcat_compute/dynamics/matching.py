"""Synthetic motions that match a design spectrum. Both are scaled to a PGA of 1."""

import math
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.dynamics.ground import TIME_STEP, Envelope, Motion, frequencies_of, high_pass
from fragcat_compute.dynamics.linear_response import response_spectrum

PERIODS = np.geomspace(0.04, 4, 50)
_PASSES = 12


@dataclass(frozen=True)
class Match:
    """A synthetic motion, and how near it comes to its target."""

    motion: Motion
    """With a peak of 1."""
    spectrum: Floats
    """Its 5 %-damped Sa over the PGA, dimensionless, at each of `PERIODS`."""
    misfit: float
    """The RMS of ln(spectrum / target) over `PERIODS`, dimensionless."""


def design_shape(plateau: float, corner_period: float) -> Floats:
    """Return the shape of a design spectrum, as Sa over the PGA.

    It rises in a straight line from 1 over a fifth of the corner period, stays level up to the
    corner period, and then falls as 1/T.

    Parameters
    ----------
    plateau
        The plateau over the PGA, dimensionless.
    corner_period
        The period at which the plateau ends, in s.

    Returns
    -------
    shape
        Dimensionless, at each of `PERIODS`.
    """
    rising = 1 + (plateau - 1) * PERIODS / (corner_period / 5)
    return np.minimum(rising, plateau * np.minimum(1, corner_period / PERIODS))


def _with_unit_peak(acceleration: Floats) -> Floats:
    """Scaling would undo the match, so only the largest values change."""
    limited = np.clip(acceleration, -1, 1)
    largest = np.abs(limited).argmax()
    limited[largest] = math.copysign(1, limited[largest])
    return limited


def matched_motion(
    target: Floats, envelope: Envelope, generator: np.random.Generator, corner: float
) -> Match:
    """Return a synthetic motion whose response spectrum is near a target.

    It starts as noise with random phases. Each of 12 passes multiplies the Fourier amplitudes by
    the target over the spectrum, and the best pass is kept.

    Parameters
    ----------
    target
        The 5 %-damped Sa over the PGA, dimensionless, at each of `PERIODS`.
    envelope
        How the amplitude changes with time.
    generator
        The source of random numbers.
    corner
        Lower frequencies are filtered out. It is in rad/s, and 0 keeps them all.

    Returns
    -------
    match
        The motion, with a peak of 1, and its spectrum.
    """
    shape = envelope.sampled()
    size = 2 ** math.ceil(math.log2(1.5 * len(shape)))
    frequency = frequencies_of(size)
    period = 2 * math.pi / np.maximum(frequency, 1e-9)

    def at_each_frequency(values: Floats) -> Floats:
        return np.asarray(np.interp(np.log(period), np.log(PERIODS), values))

    amplitudes = at_each_frequency(target) * np.sqrt(np.minimum(period, PERIODS[-1]))
    amplitudes *= np.minimum(period / PERIODS[0], 1) ** 4
    noise = amplitudes * np.exp(2j * math.pi * generator.random(len(frequency)))
    noise /= np.abs(np.fft.irfft(noise)).max()
    cut = high_pass(frequency, corner) if corner else 1
    matches = []
    for _ in range(_PASSES):
        shaped = np.fft.rfft(shape * np.fft.irfft(noise)[: len(shape)], size)
        motion = Motion(TIME_STEP, _with_unit_peak(np.fft.irfft(shaped * cut)[: len(shape)]))
        spectrum = response_spectrum(motion, PERIODS)
        misfit = math.sqrt(np.mean(np.log(spectrum / target) ** 2))
        matches.append(Match(motion, spectrum, misfit))
        noise *= at_each_frequency(target / spectrum)
    return min(matches, key=lambda match: match.misfit)
