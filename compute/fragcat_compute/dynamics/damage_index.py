"""Cumulative damage of hinges, and the probability of failure (Lee 1994, equations 20 to 25).

The paper gives its strength-drop model only by reference, so `StrengthDrop` is this project's.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from fragcat_compute.arrays import Floats, log_or_minus_infinity
from fragcat_compute.dynamics.covariance import Response
from fragcat_compute.dynamics.peaks import peak_distribution, upcrossing_rate

Amplitudes = Literal["largest", "every-peak"]

# The midpoints of equal shares, drawn together towards both ends, where quantiles change fastest.
_ANGLES = (np.arange(200) + 0.5) * np.pi / 200
_SHARES, _WEIGHTS = (1 - np.cos(_ANGLES)) / 2, np.sin(_ANGLES) / np.sin(_ANGLES).sum()


@dataclass(frozen=True)
class StrengthDrop:
    """Moments are shares of the yield moment. One cycle at the failure ductility is failure."""

    failure_ductility: float
    """μ_f, the rotation at failure over that at yield."""
    residual_strength: float
    """r, the moment that is left at failure, as a share of the yield moment."""
    exponent: float
    """ω, dimensionless. A higher one makes small cycles count for less."""
    post_yield_ratio: float
    """α, the stiffness after yield over that before it."""

    def allowed(self, ductility: Floats) -> Floats:
        """Return M_a, the drop in strength at which a hinge fails.

        It is the gap from the loading curve down to a failure curve, and is level beyond μ_f:

            M_a(μ) = 1 + α (μ − 1) − 2 r μ / (μ + μ_f)

        Parameters
        ----------
        ductility
            μ, the amplitude of rotation over the yield rotation.

        Returns
        -------
        drop
            As a share of the yield moment, in the shape of `ductility`.
        """
        reached = np.minimum(ductility, self.failure_ductility)
        failure = self.residual_strength * 2 * reached / (reached + self.failure_ductility)
        return 1 + self.post_yield_ratio * (reached - 1) - failure

    def per_cycle(self, ductility: Floats) -> Floats:
        """Return ΔM, the drop in strength in one cycle, which is 0 up to yield.

            ΔM(μ) = M_a(μ_f) [(μ − 1) / (μ_f − 1)]^ω

        Parameters
        ----------
        ductility
            μ, the amplitude of rotation over the yield rotation.

        Returns
        -------
        drop
            As a share of the yield moment, in the shape of `ductility`.
        """
        share = np.maximum(ductility - 1, 0) / (self.failure_ductility - 1)
        return self.allowed(np.array(self.failure_ductility)) * share**self.exponent


@dataclass(frozen=True)
class Damage:
    """The cumulative damage of a frame. Everything is dimensionless."""

    index: Floats
    """The damage index of each hinge, where 1 is failure."""
    yield_cycles: Floats
    """The mean number of times that each hinge crosses its yield rotation upward."""
    energy_share: Floats
    """Each hinge's share of the dissipated energy."""
    overall: float
    """D_T, the mean of the indices, weighted by `energy_share`."""
    response_cov: float
    """Ω_R, the coefficient of variation of the hinges' largest rotations, with the same weights."""


def damage_of(response: Response, drop: StrengthDrop, amplitudes: Amplitudes) -> Damage:
    """Return the damage index of each hinge, and of the whole frame.

        index = n E[ΔM] / E[M_a]

    n is the mean number of upward crossings of the yield rotation.

    Parameters
    ----------
    response
        The frame's response to random shaking.
    drop
        The model for ΔM and M_a.
    amplitudes
        "largest" takes the means over the distribution of the largest rotation beyond yield, as the
        paper does. "every-peak" takes each cycle at its own Rayleigh amplitude.

    Returns
    -------
    damage
        Dimensionless, by hinge and overall.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equations 20 to 22.
    """
    rotations, times = response.ductility, response.times
    rate, peak = upcrossing_rate(rotations, 1), peak_distribution(rotations, times)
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
    """Return the probability of failure, as a best estimate or as a bound.

        best estimate = Φ(ln D_T / √(Ω_R² + Ω_M²))
        bound = Φ((ln D_T + Ω_M Φ⁻¹(Q)) / Ω_R)

    For a bound, the response's spread is randomness and the capacity's is lack of knowledge. The
    best estimate is the mean over all confidences.

    Parameters
    ----------
    index
        The overall damage index D_T, dimensionless.
    response_cov, capacity_cov
        The coefficients of variation Ω_R and Ω_M, dimensionless.
    confidence
        The probability Q that the bound is not exceeded. None gives the best estimate.

    Returns
    -------
    probabilities
        Between 0 and 1, in the shape of `index`.

    References
    ----------
    Lee (1994), "A Study on the Risk Analysis of the RC Structure Subjected to Seismic Loading",
    equations 23 to 25.
    """
    margin = log_or_minus_infinity(index)
    if confidence is None:
        return np.asarray(scipy.special.ndtr(margin / np.hypot(response_cov, capacity_cov)))
    return np.asarray(
        scipy.special.ndtr((margin + capacity_cov * scipy.special.ndtri(confidence)) / response_cov)
    )
