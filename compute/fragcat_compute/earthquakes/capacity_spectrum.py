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
    """The spectral displacement at yield, in m."""
    yield_sa: Floats
    """The spectral acceleration at yield, in g."""
    ultimate_sd: Floats
    """The spectral displacement at the ultimate point, in m."""
    ultimate_sa: Floats
    """The spectral acceleration at the ultimate point, in g."""

    def acceleration(self, sd: Floats) -> Floats:
        """Return the capacity, on straight lines through zero, yield and the ultimate point.

        Parameters
        ----------
        sd
            The spectral displacement d of each building, in m.

        Returns
        -------
        sa
            The spectral acceleration, in g, one per building.
        """
        hardened = np.clip((sd - self.yield_sd) / (self.ultimate_sd - self.yield_sd), 0, 1)
        elastic = np.minimum(sd / self.yield_sd, 1) * self.yield_sa
        return np.asarray(elastic + hardened * (self.ultimate_sa - self.yield_sa))

    @property
    def elastic_period(self) -> Floats:
        """Each building's period before it yields, 2π √(d_y / (a_y g)), in s."""
        return period_of(self.yield_sd, self.yield_sa)


@dataclass(frozen=True)
class Damping:
    """How much damping a building has, before and after it yields."""

    behaviour: str
    """ATC-40's structural behaviour type: A, B or C."""
    kappa: Floats | None = None
    """κ, the share of the hysteretic damping that counts. None takes that of ATC-40."""
    elastic_pct: Floats | float = 5.0
    """The damping before yield, in per cent of critical."""

    def coefficient(self, name: str) -> float:
        """Return one of ATC-40's coefficients for this behaviour type.

        Parameters
        ----------
        name
            A heading of `tables/atc40_behaviour.csv`.

        Returns
        -------
        coefficient
            In per cent for `limit_pct`, and otherwise dimensionless.
        """
        return float(
            next(row for row in tables.rows("atc40_behaviour") if row["type"] == self.behaviour)[
                name
            ]
        )


@dataclass(frozen=True)
class PerformancePoints:
    """Where each building's capacity meets the demand."""

    found: NDArray[np.bool_]
    """Whether they meet before the spectrum ends."""
    sd: Floats
    """In m. Where none is found, it is the displacement at the spectrum's end: a lower bound."""
    sa: Floats
    """The spectral acceleration there, in g."""
    period: Floats
    """The secant period there, in s."""
    damping_pct: Floats
    """The effective damping there, in per cent of critical."""


def period_of(sd: Floats, sa: Floats) -> Floats:
    """Return the secant period at a point of a capacity curve, T = 2π √(Sd / (Sa g)).

    Parameters
    ----------
    sd
        The spectral displacement Sd, in m.
    sa
        The spectral acceleration Sa, in g.

    Returns
    -------
    period
        T, in s, in the shape of the arguments.
    """
    return np.asarray(2 * math.pi * np.sqrt(sd / (sa * GRAVITY)))


def displacement_of(period: Floats | float, sa: Floats) -> Floats:
    """Return the spectral displacement at a period, Sd = Sa g T² / (4π²).

    Parameters
    ----------
    period
        The period T, in s.
    sa
        The spectral acceleration Sa, in g.

    Returns
    -------
    sd
        In m, in the shape of the arguments.
    """
    return np.asarray(sa * GRAVITY * (period / (2 * math.pi)) ** 2)


def effective_damping_pct(curves: CapacityCurves, damping: Damping, sd: Floats) -> Floats:
    """Return the effective damping of buildings at a displacement.

    With the yield point (d_y, a_y) and the capacity a at the displacement d:

        x = a_y / a − d_y / d,   kept between 0 and 1
        β_eff = κ × 63.7 x + the elastic damping

    Unless κ is given, it follows from x and the behaviour type.

    Parameters
    ----------
    curves
        The buildings' capacity curves, in m and g.
    damping
        The behaviour type, κ and the elastic damping.
    sd
        The spectral displacement d of each building, in m.

    Returns
    -------
    damping_pct
        β_eff, in per cent of critical, one per building.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", equations 8 and 9, and table 4.
    """
    sd = np.maximum(sd, curves.yield_sd)
    x = np.clip(curves.yield_sa / curves.acceleration(sd) - curves.yield_sd / sd, 0, 1)
    hysteretic, kappa = 63.7 * x, damping.kappa
    if kappa is None:
        falling = damping.coefficient("kappa_intercept") - damping.coefficient("kappa_slope") * x
        kappa = np.where(
            hysteretic <= damping.coefficient("limit_pct"),
            damping.coefficient("kappa_low"),
            falling,
        )
    return np.asarray(kappa * hysteretic + damping.elastic_pct)


def reduction_factors(damping_pct: Floats) -> tuple[Floats, Floats]:
    """Return the factors that reduce a 5 %-damped spectrum for a higher damping.

        SR_A = (3.21 − 0.68 ln β) / 2.12,   SR_V = (2.31 − 0.41 ln β) / 1.65

    Parameters
    ----------
    damping_pct
        The effective damping β, in per cent of critical.

    Returns
    -------
    sr_a, sr_v
        For the plateau and for longer periods. Each is dimensionless, has the shape of
        `damping_pct`, and has no lower limit.

    References
    ----------
    Byun, Kim & Kim (accepted 2024), "Efficient Seismic Fragility Assessment Method Considering
    Cumulative Damage Under Repeated Earthquakes", equations 10 and 11.
    """
    logarithm = np.log(damping_pct)
    return (3.21 - 0.68 * logarithm) / 2.12, (2.31 - 0.41 * logarithm) / 1.65


def reduced_demand(
    spectrum: Spectrum, damping: Damping, damping_pct: Floats, period: Floats
) -> Floats:
    """Return the spectral acceleration that an earthquake demands at a higher damping.

        demand = min(SR_A × the spectrum's peak, SR_V × SA(T))

    SR_A and SR_V are the `reduction_factors`, but no lower than the behaviour type allows.

    Parameters
    ----------
    spectrum
        The earthquake's 5 %-damped spectrum, in g.
    damping
        The behaviour type, κ and the elastic damping.
    damping_pct
        The effective damping β, in per cent of critical.
    period
        The secant period T of each building, in s.

    Returns
    -------
    demand
        In g, one per building.

    References
    ----------
    ATC-40 (1996), "Seismic Evaluation and Retrofit of Concrete Buildings".
    """
    sr_a, sr_v = reduction_factors(damping_pct)
    sr_a = np.maximum(sr_a, damping.coefficient("lowest_sr_a"))
    sr_v = np.maximum(sr_v, damping.coefficient("lowest_sr_v"))
    return np.asarray(np.minimum(sr_a * spectrum.peak, sr_v * spectrum.at(period)))


def performance_points(
    curves: CapacityCurves, spectrum: Spectrum, damping: Damping
) -> PerformancePoints:
    """Return the first point at which each building's capacity meets the reduced demand.

    A building that stays elastic has a closed form. For the others, a scan from the yield point to
    the end of the spectrum brackets the first crossing, and bisection narrows it.

    Parameters
    ----------
    curves
        The buildings' capacity curves, in m and g.
    spectrum
        The earthquake's 5 %-damped spectrum, in g.
    damping
        The behaviour type, κ and the elastic damping.

    Returns
    -------
    points
        In m, g and s, one per building.

    References
    ----------
    ATC-40 (1996), "Seismic Evaluation and Retrofit of Concrete Buildings", procedure A.
    """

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
        is_met = curves.acceleration(middle) >= demand(middle)
        low, high = np.where(is_met, low, middle), np.where(is_met, middle, high)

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
