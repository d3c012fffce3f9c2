"""Cumulative damage of hinges, and the probability of failure (Lee 1994, equations 20 to 25).

The paper gives its strength-drop model only by reference, so `StrengthDrop` is this project's.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.dynamics.covariance import Response
from fragcat_compute.dynamics.peaks import largest, upcrossing_rate

Amplitudes = Literal["largest", "every-peak"]

# The midpoints of equal shares, drawn together towards both ends, where quantiles change fastest.
_ANGLES = (np.arange(200) + 0.5) * np.pi / 200
_SHARES, _WEIGHTS = (1 - np.cos(_ANGLES)) / 2, np.sin(_ANGLES) / np.sin(_ANGLES).sum()


@dataclass(frozen=True)
class StrengthDrop:
    """Moments are shares of the yield moment. One cycle at the failure ductility is failure."""

    failure_ductility: float
    residual_strength: float
    exponent: float
    post_yield_ratio: float

    def allowed(self, ductility: Floats) -> Floats:
        """M_a: from the loading curve down to a failure curve that rises to the residual."""
        reached = np.minimum(ductility, self.failure_ductility)
        failure = self.residual_strength * 2 * reached / (reached + self.failure_ductility)
        return 1 + self.post_yield_ratio * (reached - 1) - failure

    def per_cycle(self, ductility: Floats) -> Floats:
        """ΔM: nothing at yield, and the whole allowance at the failure ductility."""
        share = np.maximum(ductility - 1, 0) / (self.failure_ductility - 1)
        return self.allowed(np.array(self.failure_ductility)) * share**self.exponent


@dataclass(frozen=True)
class Damage:
    index: Floats
    yield_cycles: Floats
    energy_share: Floats
    overall: float
    """D_T."""
    response_cov: float
    """Ω_R: the spread of the hinges' largest rotations, with the same weights."""


def damage_of(response: Response, drop: StrengthDrop, amplitudes: Amplitudes) -> Damage:
    """The paper takes every cycle past yield at the `largest` rotation's distribution."""
    rotations, times = response.ductility, response.times
    rate, peak = upcrossing_rate(rotations, 1), largest(rotations, times)
    cycles = np.asarray(np.trapezoid(rate, times, axis=0))
    if amplitudes == "largest":
        # Quantiles of the Gumbel beyond yield. Far out in its tail, it is exponential.
        start = np.minimum((1 - peak.mode) / peak.scale, 30)
        beyond = -np.expm1(-np.exp(-np.maximum(start, -30)))
        scores = -np.log(-np.log1p(-_SHARES[:, None] * beyond))
        ductility = 1 + peak.scale * (scores - start)
        lost, allowed = _WEIGHTS @ drop.per_cycle(ductility), _WEIGHTS @ drop.allowed(ductility)
    else:
        # Quantiles of each moment's Rayleigh peaks beyond yield, weighted by their rate.
        ductility = np.sqrt(1 - 2 * rotations.rms[:, :, None] ** 2 * np.log(_SHARES))
        weight = rate + 1e-300
        lost, allowed = (
            np.trapezoid(weight * (values @ _WEIGHTS), times, axis=0)
            for values in (drop.per_cycle(ductility), drop.allowed(ductility))
        )
    index = cycles * lost / allowed
    share = response.energy / response.energy.sum()
    return Damage(index, cycles, share, float(share @ index), float(share @ (peak.std / peak.mean)))


def failure_probability(
    index: Floats, response_cov: Floats, capacity_cov: float, confidence: float | None = None
) -> Floats:
    """The best estimate, or the value that is not exceeded with the given confidence.

    For a bound, the response's spread is randomness and the capacity's is lack of knowledge. The
    best estimate is the mean over all confidences.
    """
    margin = log_or_minus_infinity(index)
    if confidence is None:
        return np.asarray(scipy.special.ndtr(margin / np.hypot(response_cov, capacity_cov)))
    return np.asarray(
        scipy.special.ndtr((margin + capacity_cov * scipy.special.ndtri(confidence)) / response_cov)
    )
