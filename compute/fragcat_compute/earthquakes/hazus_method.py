"""The capacity spectrum method of the Hazus Earthquake Model Technical Manual.

It differs from ATC-40 (`capacity_spectrum`) in its elliptical capacity curve, its κ, and in having
no lower limit on the reduction factors. Displacements are in metres, and accelerations in g.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fragcat_compute.arrays import Floats, as_floats
from fragcat_compute.earthquakes.capacity_spectrum import period_of, reduction_factors
from fragcat_compute.errors import CalculationError

DEFAULT_LONG_PERIOD_S = 10.0
DEFAULT_ELASTIC_DAMPING_PCT = 5.0
# Multiples of the yield displacement, at which the demand that the building just meets is listed.
_DUCTILITIES = np.r_[1, 1 + np.geomspace(1e-4, 1e6, 4000)]
_FROM_ZERO = np.r_[0, _DUCTILITIES]


@dataclass(frozen=True)
class HazusBuilding:
    """A building's capacity curve and its damping."""

    yield_sd: float
    """Dy, the spectral displacement at yield, in m."""
    yield_sa: float
    """Ay, the spectral acceleration at yield, in g."""
    ultimate_sd: float
    """Du, the spectral displacement at the ultimate point, in m."""
    ultimate_sa: float
    """Au, the spectral acceleration at the ultimate point, in g."""
    kappa: float
    """κ, the share of the hysteretic damping that counts."""
    elastic_damping_pct: float = DEFAULT_ELASTIC_DAMPING_PCT
    """The damping before yield, in per cent of critical."""

    def __post_init__(self) -> None:
        steepest = self.yield_sa * (self.ultimate_sd / self.yield_sd - 1) / 2
        if not 0 <= self.ultimate_sa - self.yield_sa < steepest:
            raise CalculationError(
                "The Hazus method needs a capacity curve that rises from its yield point to its "
                "ultimate point at less than half of its elastic slope, or stays level."
            )

    def acceleration(self, sd: Floats) -> Floats:
        """Return the capacity a(d): straight up to yield (Dy, Ay), then an ellipse, then level.

        The ellipse is tangent at both ends, with its top at the ultimate point (Du, Au):

            A0 = (Au² Dy − Ay² Du) / (2 Au Dy − Ay Dy − Ay Du),  B = Au − A0
            C² = Dy B² (Du − Dy) / (Ay (Ay − A0)),  a(d) = A0 + B √(1 − (d − Du)² / C²)

        Parameters
        ----------
        sd
            Spectral displacements d, in m.

        Returns
        -------
        sa
            In g, in the shape of `sd`.

        References
        ----------
        Hazus Earthquake Model Technical Manual.
        """
        dy, ay, du, au = self.yield_sd, self.yield_sa, self.ultimate_sd, self.ultimate_sa
        centre = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
        # B² (d − Du)² / C², written so that a level curve, where B and C are 0, needs no division.
        drop = (np.minimum(np.maximum(sd, dy), du) - du) ** 2 * (
            ay * (ay - centre) / (dy * (du - dy))
        )
        on_ellipse = centre + np.sqrt(np.maximum((au - centre) ** 2 - drop, 0))
        return np.where(sd < dy, sd * (ay / dy), on_ellipse)

    def damping_pct(self, sd: Floats) -> Floats:
        """Return the effective damping, which is the elastic damping up to yield.

            β = the elastic damping + κ (200 / π) (1 − a(d) Dy / (Ay d))

        Parameters
        ----------
        sd
            Spectral displacements d, in m.

        Returns
        -------
        damping_pct
            In per cent of critical, in the shape of `sd`.

        References
        ----------
        Hazus Earthquake Model Technical Manual.
        """
        sd = np.maximum(sd, self.yield_sd)
        stiffness_left = self.acceleration(sd) * self.yield_sd / (self.yield_sa * sd)
        return self.elastic_damping_pct + self.kappa * 200 / math.pi * (1 - stiffness_left)

    def secant_period(self, sd: Floats) -> Floats:
        """Return the secant period, T = 2π √(d / (a(d) g)).

        Parameters
        ----------
        sd
            Spectral displacements d, in m.

        Returns
        -------
        period
            In s, in the shape of `sd`.
        """
        sd = np.maximum(sd, self.yield_sd)
        return period_of(sd, self.acceleration(sd))

    def displacement(
        self,
        sa_short: Floats | float,
        sa_1s: Floats | float,
        long_period: Floats | float = DEFAULT_LONG_PERIOD_S,
    ) -> Floats:
        """Return the performance point: the first d at which the demand does not exceed a(d).

            demand = min(Ss SR_A, (S1 / T) SR_V, (S1 TL / T²) SR_V)

        SR_A and SR_V are the `reduction_factors`. Each branch is linear in its own spectral value,
        so each has one table from that value to d, and no root has to be found.

        Parameters
        ----------
        sa_short
            Ss, the plateau of each 5 %-damped spectrum, in g.
        sa_1s
            S1, the spectral acceleration at 1 s, in g.
        long_period
            TL, beyond which the spectrum falls as 1 / T², in s.

        Returns
        -------
        sd
            The spectral displacement, in m, one per spectrum.

        References
        ----------
        Hazus Earthquake Model Technical Manual.
        """
        values = as_floats(sa_short), as_floats(sa_1s), as_floats(sa_1s) * long_period
        # A value that a table never meets gets the last displacement.
        short, long, longest = (
            np.interp(value, *table, right=self.yield_sd * _DUCTILITIES[-1])
            for value, table in zip(values, _tables(self), strict=True)
        )
        return np.asarray(np.minimum(np.minimum(short, long), longest))

    @property
    def _values_just_met(self) -> tuple[Floats, Floats, Floats]:
        """For each branch, the spectral value whose demand is the capacity at each ductility."""
        sd = self.yield_sd * _DUCTILITIES
        capacity, period = self.acceleration(sd), self.secant_period(sd)
        short, long = reduction_factors(self.damping_pct(sd))
        # Past 112 % of damping SR_A is not positive, and the plateau then demands nothing.
        short = np.maximum(short, 1e-12)
        return capacity / short, capacity * period / long, capacity * period**2 / long


@lru_cache(maxsize=128)
def _tables(building: HazusBuilding) -> list[tuple[Floats, Floats]]:
    """For each branch, rising spectral values and the first displacement that meets each."""
    sd = building.yield_sd * _FROM_ZERO
    return [_first_crossings(np.r_[0, values], sd) for values in building._values_just_met]


def _first_crossings(values: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """Where the values dip or stay level, the displacement jumps to where they recover."""
    highest = np.maximum.accumulate(values)
    rises = np.flatnonzero(values[1:] > highest[:-1])
    kept = np.r_[0, rises + 1]
    jumps = rises[rises != kept[:-1]]
    shares = (highest[jumps] - values[jumps]) / (values[jumps + 1] - values[jumps])
    regained = sd[jumps] + shares * (sd[jumps + 1] - sd[jumps])
    at = np.searchsorted(rises, jumps) + 1
    return np.insert(values[kept], at, highest[jumps]), np.insert(sd[kept], at, regained)
