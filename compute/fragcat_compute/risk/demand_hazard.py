"""The distribution of a structure's demand at a site (Park & Choi 2008, equations 5 to 15).

As in the paper, the annual exceedance H_D is read as a probability, and so is cut off at 1.
"""

from collections.abc import Callable
from dataclasses import dataclass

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
    a: float
    b: float
    beta: float
    hazard: HazardCurve

    def annual(self, demand: Floats) -> Floats:
        """H_D, before it is cut off. On a power-law hazard it is equation 5."""
        curves = Lognormal(((demand / self.a) ** (1 / self.b))[:, None], self.beta / self.b)  # type: ignore[arg-type]
        rates = lognormal_rates(
            curves, self.hazard, band_edges(self.hazard, self.hazard.levels)
        ).sum(axis=-1)
        if np.isfinite(self.hazard.highest):
            end = np.array([self.hazard.highest])
            rates = rates + (curves.value(end) * self.hazard.rate(end))[:, 0]
        return np.asarray(rates)

    def exceedance(self, demand: Floats, years: float = 1) -> Floats:
        """That of the largest demand in the years: 1 minus equation 9."""
        return exceedance_in(years, self.annual(demand))

    def density(self, demand: Floats, years: float = 1) -> Floats:
        """Equation 10, with the slope of H_D taken in logarithms, which is exact on a power law."""
        step, annual = 1e-4, self.annual(demand)
        with np.errstate(divide="ignore", invalid="ignore"):
            slope = np.log(
                self.annual(demand * np.exp(-step)) / self.annual(demand * np.exp(step))
            ) / (2 * step)
            density = years * np.maximum(1 - annual, 0) ** (years - 1) * slope * annual / demand
        return np.where((annual > 0) & (annual < 1), np.nan_to_num(density, posinf=0), 0.0)

    def lowest_demand(self) -> float | None:
        """d0, where H_D reaches 1 (equation 7). None if the hazard is never that frequent."""
        from scipy.optimize import brentq

        def excess(log_demand: float) -> float:
            with np.errstate(divide="ignore"):
                return float(np.clip(np.log(self.annual(np.exp([log_demand]))[0]), -700, 700))

        low, high = np.log(self.a) - 40, np.log(self.a) + 40
        return float(np.exp(brentq(excess, low, high))) if excess(low) > 0 > excess(high) else None


def exceedance_in(years: float, annual: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(years * np.log1p(-np.minimum(annual, 1))))


@dataclass(frozen=True)
class LossIntegral:
    """Equation 15 by parts: the loss at zero, plus each step in loss times its exceedance."""

    steps: Floats
    annual: Floats
    at_zero: float

    @classmethod
    def of(cls, demands: DemandHazard, loss: Loss, cap: float) -> "LossIntegral":
        share = np.linspace(1, 0, _LOSS_STEPS)
        # Dense near the cap too, where an exponential loss does nearly all of its growing.
        edges = np.r_[0, cap * _SMALLEST_SHARE_OF_CAP ** (share**2)]
        losses = loss(edges)
        return cls(np.diff(losses), demands.annual((edges[:-1] + edges[1:]) / 2), float(losses[0]))

    def expected(self, years: float = 1, hazard_factor: float = 1) -> float:
        """The mean loss of the largest demand in the years."""
        return self.at_zero + float(self.steps @ exceedance_in(years, hazard_factor * self.annual))
