"""The capacity spectrum method, ATC-40 procedure A, as in Byun, Kim & Kim (accepted 2024).

Displacements are in metres and accelerations in g. Every array has one value per building.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fragcat_compute import tables
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.spectra import Spectrum

GRAVITY = 9.80665
_SCAN_STEPS = 400
_BISECTIONS = 45


@dataclass(frozen=True)
class CapacityCurves:
    """Bilinear, and flat beyond the ultimate point."""

    yield_sd: Floats
    yield_sa: Floats
    ultimate_sd: Floats
    ultimate_sa: Floats

    def acceleration(self, sd: Floats) -> Floats:
        hardened = np.clip((sd - self.yield_sd) / (self.ultimate_sd - self.yield_sd), 0, 1)
        elastic = np.minimum(sd / self.yield_sd, 1) * self.yield_sa
        return np.asarray(elastic + hardened * (self.ultimate_sa - self.yield_sa))

    @property
    def elastic_period(self) -> Floats:
        return period_of(self.yield_sd, self.yield_sa)


@dataclass(frozen=True)
class Damping:
    behaviour: str
    """ATC-40's type: A, B or C."""
    kappa: Floats | None = None
    """In place of ATC-40's."""
    elastic_pct: Floats | float = 5.0

    def of_type(self, name: str) -> float:
        return float(
            next(row for row in tables.rows("atc40_behaviour") if row["type"] == self.behaviour)[
                name
            ]
        )


@dataclass(frozen=True)
class PerformancePoints:
    found: NDArray[np.bool_]
    sd: Floats
    """Where none is found, the displacement at which the spectrum ends: a lower bound."""
    sa: Floats
    period: Floats
    damping_pct: Floats


def period_of(sd: Floats, sa: Floats) -> Floats:
    return np.asarray(2 * math.pi * np.sqrt(sd / (sa * GRAVITY)))


def displacement_of(period: Floats | float, sa: Floats) -> Floats:
    return np.asarray(sa * GRAVITY * (period / (2 * math.pi)) ** 2)


def effective_damping_pct(curves: CapacityCurves, damping: Damping, sd: Floats) -> Floats:
    """Equations 8 and 9, with table 4."""
    sd = np.maximum(sd, curves.yield_sd)
    x = np.clip(curves.yield_sa / curves.acceleration(sd) - curves.yield_sd / sd, 0, 1)
    hysteretic, kappa = 63.7 * x, damping.kappa
    if kappa is None:
        falling = damping.of_type("kappa_intercept") - damping.of_type("kappa_slope") * x
        kappa = np.where(
            hysteretic <= damping.of_type("limit_pct"), damping.of_type("kappa_low"), falling
        )
    return np.asarray(kappa * hysteretic + damping.elastic_pct)


def reduction_factors(damping_pct: Floats) -> tuple[Floats, Floats]:
    """What multiplies a 5 %-damped spectrum on its plateau, and beyond it (equations 10 and 11).

    SR_A = (3.21 − 0.68 ln β) / 2.12 and SR_V = (2.31 − 0.41 ln β) / 1.65, with β in per cent.
    """
    logarithm = np.log(damping_pct)
    return (3.21 - 0.68 * logarithm) / 2.12, (2.31 - 0.41 * logarithm) / 1.65


def reduced_demand(
    spectrum: Spectrum, damping: Damping, damping_pct: Floats, period: Floats
) -> Floats:
    """min(SR_A × the spectrum's peak, SR_V × SA(T)) in g, with ATC-40's lower limits on both."""
    sr_a, sr_v = reduction_factors(damping_pct)
    sr_a = np.maximum(sr_a, damping.of_type("lowest_sr_a"))
    sr_v = np.maximum(sr_v, damping.of_type("lowest_sr_v"))
    return np.asarray(np.minimum(sr_a * spectrum.peak, sr_v * spectrum.at(period)))


def performance_points(
    curves: CapacityCurves, spectrum: Spectrum, damping: Damping
) -> PerformancePoints:
    """The first displacement at which the capacity meets the demand, by bracketing."""

    def demand(sd: Floats) -> Floats:
        period = period_of(sd, curves.acceleration(sd))
        return reduced_demand(spectrum, damping, effective_damping_pct(curves, damping, sd), period)

    elastic_sd = curves.yield_sd * demand(curves.yield_sd) / curves.yield_sa
    is_elastic = elastic_sd <= curves.yield_sd
    end = np.maximum(_displacement_at_period(curves, spectrum.longest_period), curves.yield_sd)
    step = (end / curves.yield_sd) ** (1 / _SCAN_STEPS)
    high, found = curves.yield_sd + 0 * elastic_sd, is_elastic
    for _ in range(_SCAN_STEPS):
        if found.all():
            break
        high = np.where(found, high, high * step)
        found = found | (curves.acceleration(high) >= demand(high))
    low = high / step
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_enough = curves.acceleration(middle) >= demand(middle)
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)

    sd = np.where(is_elastic, elastic_sd, high)
    secant = np.maximum(sd, curves.yield_sd)
    return PerformancePoints(
        found,
        sd,
        curves.acceleration(sd),
        period_of(secant, curves.acceleration(secant)),
        effective_damping_pct(curves, damping, sd),
    )


def _displacement_at_period(curves: CapacityCurves, period: float) -> Floats:
    """Where the secant period reaches `period`."""
    sd_per_sa = GRAVITY * (period / (2 * math.pi)) ** 2
    on_plateau = sd_per_sa * curves.ultimate_sa
    slope = (curves.ultimate_sa - curves.yield_sa) / (curves.ultimate_sd - curves.yield_sd)
    with np.errstate(divide="ignore", invalid="ignore"):
        on_slope = sd_per_sa * (curves.yield_sa - slope * curves.yield_sd) / (1 - sd_per_sa * slope)
    return np.where(
        on_plateau >= curves.ultimate_sd, on_plateau, np.clip(on_slope, 0, curves.ultimate_sd)
    )
