"""The distribution of a structure's demand at a site (Park & Choi 2008, equations 5 to 15).

As in the paper, the annual exceedance H_D is read as a probability, and so is cut off at 1.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.risk.annual_rates import band_edges
from fragcat_compute.risk.lognormal_risk import lognormal_rates

Loss = Callable[[Floats], Floats]

_SMALLEST_SHARE_OF_CAP = 1e-9
_LOSS_STEPS = 6000


@dataclass(frozen=True)
class DemandHazard:
    """A structure at a site. Its demand at the intensity x is lognormal, with the median a x^b."""

    a: float
    """The median demand at an intensity of 1, in the demand's own unit."""
    b: float
    """The exponent, dimensionless."""
    beta: float
    """The standard deviation of ln(demand), dimensionless."""
    hazard: HazardCurve
    """The site's hazard curve H, in the demand model's unit of intensity."""

    def annual(self, demand: Floats) -> Floats:
        """Return H_D, the annual rate at which each demand is exceeded, before it is cut off at 1.

        It is the risk integral of the fragility curve for that demand. On the hazard k0 x^−k:

            H_D(d) = k0 (d / a)^(−k/b) exp(k² β² / (2 b²))

        Parameters
        ----------
        demand
            The demands d, above zero, in the demand's own unit.

        Returns
        -------
        rates
            Per year, one per demand.

        References
        ----------
        Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic
        Seismic Demand Model", equation 5.
        """
        return np.asarray(self.annual_from(np.array([self.hazard.lowest]), demand)[0])

    def annual_from(self, starts: Floats, demand: Floats) -> Floats:
        """Return H_D as `annual` does, from the events above each of several intensities.

        Parameters
        ----------
        starts
            The weakest intensities that count, in the hazard's unit. Below the hazard's lowest
            intensity, its first power law continues.
        demand
            The demands d, above zero, in the demand's own unit.

        Returns
        -------
        rates
            Per year, with a row per start and a column per demand.
        """
        hazard = replace(self.hazard, lowest=float(starts.min()))
        curves = Lognormal(((demand / self.a) ** (1 / self.b))[:, None], self.beta / self.b)  # type: ignore[arg-type]
        edges = band_edges(hazard, [*hazard.levels, *starts])
        rates = lognormal_rates(curves, hazard, edges) @ (edges[:-1, None] >= starts)
        if np.isfinite(hazard.highest):
            end = np.array([hazard.highest])
            rates = rates + curves.value(end) * hazard.rate(end)
        return np.asarray(rates.T)

    def exceedance(self, demand: Floats, years: float = 1) -> Floats:
        """Return the probability that the largest demand in n years exceeds each demand.

            P = 1 − (1 − min(H_D(d), 1))^n

        Parameters
        ----------
        demand
            The demands d, above zero, in the demand's own unit.
        years
            The time span n, in years.

        Returns
        -------
        probabilities
            Between 0 and 1, one per demand.

        References
        ----------
        Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic
        Seismic Demand Model", equation 9.
        """
        return exceedance_in(years, self.annual(demand))

    def density(self, demand: Floats, years: float = 1) -> Floats:
        """Return the probability density of the largest demand in n years.

            f(d) = n (1 − H_D)^(n − 1) |dH_D / dd|

        The slope is a central difference in logarithms, which is exact on a power law.

        Parameters
        ----------
        demand
            The demands d, above zero, in the demand's own unit.
        years
            The time span n, in years.

        Returns
        -------
        densities
            Per unit of demand, one per demand. It is 0 where H_D is 1 or more.

        References
        ----------
        Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic
        Seismic Demand Model", equation 10.
        """
        step, annual = 1e-4, self.annual(demand)
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = np.log(
                self.annual(demand * np.exp(-step)) / self.annual(demand * np.exp(step))
            ) / (2 * step)
            density = years * np.maximum(1 - annual, 0) ** (years - 1) * slope * annual / demand
        return np.where((annual > 0) & (annual < 1), np.nan_to_num(density, posinf=0), 0.0)

    def lowest_demand(self) -> float | None:
        """Return the demand d0 at which H_D(d0) = 1, by finding the root.

        Returns
        -------
        demand
            In the demand's own unit. None if the hazard is never that frequent.

        References
        ----------
        Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic
        Seismic Demand Model", equation 7.
        """
        from scipy.optimize import brentq

        def excess(log_demand: float) -> float:
            with np.errstate(divide="ignore"):
                return float(np.clip(np.log(self.annual(np.exp([log_demand]))[0]), -700, 700))

        low, high = np.log(self.a) - 40, np.log(self.a) + 40
        return float(np.exp(brentq(excess, low, high))) if excess(low) > 0 > excess(high) else None


def exceedance_in(years: float, annual: Floats) -> Floats:
    """Return the probability of at least one exceedance in n independent years.

        P = 1 − (1 − min(p, 1))^n

    Parameters
    ----------
    years
        The time span n, in years.
    annual
        The probability p of an exceedance in one year.

    Returns
    -------
    probabilities
        Between 0 and 1, in the shape of `annual`.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(years * np.log1p(-np.minimum(annual, 1))))


@dataclass(frozen=True)
class LossIntegral:
    """The expected loss by parts: the loss at zero, plus each step in loss times its exceedance.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 15.
    """

    edges: Floats
    """The ends of the steps of demand, from zero to the cap, in the demand's own unit."""
    losses: Floats
    """The loss at each of them, in its own unit."""
    annual: Floats
    """H_D at the middle of each step, per year, with a row for each weakest event that counts."""

    @classmethod
    def of(
        cls, demands: DemandHazard, loss: Loss, cap: float, starts: Floats | None = None
    ) -> "LossIntegral":
        """Return the integral for a loss function, in 6,000 steps of demand from 0 to the cap.

        Parameters
        ----------
        demands
            The structure and its site.
        loss
            The loss, in any unit, as a function of the demand.
        cap
            The demand beyond which the loss stops growing, in the demand's own unit.
        starts
            The weakest intensities that count, in the hazard's unit. The default is its lowest.

        Returns
        -------
        integral
            It gives the expected loss for any time span.
        """
        share = np.linspace(1, 0, _LOSS_STEPS)
        # Dense near the cap too, where an exponential loss does nearly all of its growing.
        edges = np.r_[0, cap * _SMALLEST_SHARE_OF_CAP ** (share**2)]
        losses = loss(edges)
        starts = np.array([demands.hazard.lowest]) if starts is None else starts
        return cls(edges, losses, demands.annual_from(starts, (edges[:-1] + edges[1:]) / 2))

    def expected(
        self, years: float = 1, hazard_factor: float = 1, start: int = 0, cap_factor: float = 1
    ) -> float:
        """Return the mean loss from the largest demand in n years.

            E[L] = L(0) + Σ ΔL [1 − (1 − min(factor H_D, 1))^n]

        Parameters
        ----------
        years
            The time span n, in years.
        hazard_factor
            The factor on the hazard's rates, dimensionless.
        start
            Which of the starts to count events from.
        cap_factor
            The share of the cap at which the loss stops growing, from 0 to 1.

        Returns
        -------
        loss
            In the loss's own unit, not discounted.

        References
        ----------
        Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic
        Seismic Demand Model", equation 15.
        """
        most = np.interp(cap_factor * self.edges[-1], self.edges, self.losses)
        chances = exceedance_in(years, hazard_factor * self.annual[start])
        return float(self.losses[0] + np.diff(np.minimum(self.losses, most)) @ chances)
