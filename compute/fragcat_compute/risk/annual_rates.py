"""Annual rates of exceedance: a set of curves integrated over a site's hazard."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fragcat_compute.arrays import Floats, distinct, in_steps
from fragcat_compute.damage.states import UNCLAMPED, CurveSet, without_crossings
from fragcat_compute.errors import CalculationError
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.risk.lognormal_risk import crossings, governing_curves, lognormal_rates
from fragcat_compute.risk.quadrature_risk import Curves, quadrature_rates


@dataclass(frozen=True)
class RatesByIntensity:
    """How much of each state's annual rate comes from each band of intensity."""

    lower: Floats
    """The lower end of each band, in the curves' own unit."""
    upper: Floats
    """The upper end of each band. If it equals `lower`, the band is one exact intensity."""
    rates: Floats
    """Per year, with one row per state and one column per band."""
    separate_rates: Floats
    """The same for each curve on its own, even where it crosses another."""

    def from_start(self, start: float) -> "RatesByIntensity":
        """Return the bands from an intensity upward.

        Parameters
        ----------
        start
            The weakest intensity that counts, in the curves' own unit. It is among the bands' ends.

        Returns
        -------
        rates
            Per year, by state and band.
        """
        kept = self.lower >= start
        return RatesByIntensity(*(values[..., kept] for values in vars(self).values()))

    def between(self, lower: float = 0.0, upper: float = math.inf) -> Floats:
        """Return each state's annual rate from the events in a range: the sum over its bands.

        Parameters
        ----------
        lower, upper
            The ends of the range, in the curves' own unit. They must be among the bands' ends.

        Returns
        -------
        rates
            Per year, one per state. A severer state never has the higher rate.
        """
        # Rounding alone could put a severer state above a milder one.
        return without_crossings(self.rates[:, self._inside(lower, upper)].sum(axis=1))

    def from_each(self, starts: Floats, upper: float) -> Floats:
        """Return the sum of `between` from 0 to `upper`, for the bands from each start upward.

        Parameters
        ----------
        starts, upper
            In the curves' own unit. They must be among the bands' ends.

        Returns
        -------
        rates
            Per year, with a row per state and a column per start.
        """
        counts = (self.lower >= starts[:, None]) & self._inside(0, upper)
        return without_crossings(np.einsum("sb,cb->sc", self.rates, counts.astype(float)))

    def separately_between(self, lower: float, upper: float) -> Floats:
        """Return the same sum as `between`, for each curve on its own, even where curves cross.

        Parameters
        ----------
        lower, upper
            The ends of the range, in the curves' own unit. They must be among the bands' ends.

        Returns
        -------
        rates
            Per year, one per curve.
        """
        return np.asarray(self.separate_rates[:, self._inside(lower, upper)].sum(axis=1))

    def _inside(self, lower: float, upper: float) -> np.ndarray:
        at_a_point = self.lower == self.upper
        # Events exactly at an intensity belong to the range that ends there.
        above = np.where(at_a_point, self.lower > lower, self.lower >= lower)
        return np.asarray(above & (self.upper <= upper))


def exact_rates(
    curves: CurveSet, hazard: HazardCurve, splits: Iterable[float] = ()
) -> RatesByIntensity:
    """Return each state's annual rate of exceedance at a site, by band of intensity.

        λ = ∫ F(x) |dH(x)|

    F is the state's exceedance probability and H is the hazard curve. The integral starts at the
    hazard's lowest intensity. It is in closed form for lognormal curves that are not clamped, and
    by quadrature to a relative error of 1e-6 for others.

    Parameters
    ----------
    curves
        The fragility curves F.
    hazard
        The site's hazard curve, with its intensities in the curves' own unit.
    splits
        Intensities at which a band must end, in the curves' own unit.

    Returns
    -------
    rates
        Per year, by state and band.
    """
    marks = np.concatenate([hazard.levels, [*splits, curves.no_damage_limit]])
    if curves.lognormals and curves.clamp == UNCLAMPED:
        lognormals = [form for form in curves.forms if isinstance(form, Lognormal)]
        edges = band_edges(hazard, np.concatenate([marks, crossings(lognormals)]))
        separate = lognormal_rates(curves.lognormals, hazard, edges)
        separate = np.where(edges[1:] <= curves.no_damage_limit, 0.0, separate)
        rates = separate[governing_curves(lognormals, edges), np.arange(len(edges) - 1)]
    else:
        edges = _quadrature_edges(hazard, marks, curves.knots())

        def uncrossed_and_separate(intensity: Floats) -> Floats:
            values = curves.separate_values(intensity)
            return np.concatenate([without_crossings(values), values])

        rates, separate = np.split(quadrature_rates(uncrossed_and_separate, hazard, edges), 2)

    lower, upper = edges[:-1], edges[1:]
    if hazard.highest < math.inf and hazard.highest >= hazard.lowest:
        end = np.array([hazard.highest])
        last = curves.separate_values(end) * hazard.rate(end)
        lower, upper = np.r_[lower, end], np.r_[upper, end]
        rates, separate = np.c_[rates, without_crossings(last)], np.c_[separate, last]
    if not np.isfinite(rates).all():
        raise CalculationError(
            "The annual rate is too large to compute. Check the hazard's slope and the betas."
        )
    return RatesByIntensity(lower, upper, rates, separate)


def annual_means(values: Curves, knots: Floats, hazard: HazardCurve, highest: float) -> Floats:
    """Return the annual mean of quantities that depend on intensity, such as losses.

        mean = ∫ value(x) |dH(x)|

    Parameters
    ----------
    values
        A function of intensity, with a row of results for each quantity. None is negative.
    knots
        Intensities between which `values` is smooth, in the curves' own unit.
    hazard
        The site's hazard curve, with its intensities in the curves' own unit.
    highest
        Stronger events are left out. It is in the curves' own unit, and may be infinite.

    Returns
    -------
    means
        One per quantity, in its own unit per year.
    """
    return annual_means_from(np.array([hazard.lowest]), values, knots, hazard, highest)[:, 0]


def annual_means_from(
    starts: Floats, values: Curves, knots: Floats, hazard: HazardCurve, highest: float
) -> Floats:
    """Return the integral of `annual_means` from each of several intensities upward.

    Parameters
    ----------
    starts
        The weakest intensities that count, in the curves' own unit. The hazard reaches them all.
    values, knots, hazard, highest
        As for `annual_means`.

    Returns
    -------
    means
        With a row per quantity, in its own unit per year, and a column per start.
    """
    edges = _quadrature_edges(hazard, np.concatenate([hazard.levels, starts, [highest]]), knots)
    counts = (edges[:-1, None] >= starts) & (edges[1:, None] <= highest)
    means = quadrature_rates(values, hazard, edges) @ counts
    if hazard.highest <= highest and hazard.highest < math.inf:
        end = np.array([hazard.highest])
        means += values(end) * hazard.rate(end) * (starts <= end)
    return np.asarray(means)


def _quadrature_edges(hazard: HazardCurve, marks: Floats, knots: Floats) -> Floats:
    far_below = knots[knots > 0].min(initial=1.0) * 1e-8
    return band_edges(hazard, np.concatenate([marks, knots, [far_below]]))


def openquake_rates(curves: CurveSet, levels: Floats, level_rates: Floats) -> RatesByIntensity:
    """Return each state's annual rate of exceedance by OpenQuake's rule.

        λ = Σ F(x[i]) (H[i-1] − H[i+1]) / 2

    The first and the last H are repeated, and the tail beyond the last level is dropped.

    Parameters
    ----------
    curves
        The fragility curves F.
    levels
        The rising intensities x of the hazard curve, in the curves' own unit.
    level_rates
        The rate of exceedance H at each level, per year.

    Returns
    -------
    rates
        Per year, by state and level.
    """
    padded = np.pad(level_rates, 1, mode="edge")
    separate = curves.separate_values(levels) * (padded[:-2] - padded[2:]) / 2
    return RatesByIntensity(levels, levels, without_crossings(separate), separate)


def openquake_steps(
    points: Floats, steps: int, levels: Floats, level_rates: Floats, years: float
) -> tuple[Floats, Floats]:
    """Return finer levels between a curve's points, and the hazard there, as OpenQuake does.

    Each interval is cut into equal steps. The hazard is interpolated by straight lines in the
    probability exp(−years H).

    Parameters
    ----------
    points
        The rising intensities of a tabulated fragility curve, in its own unit.
    steps
        The number of steps in each interval.
    levels
        The rising intensities x of the hazard curve, in the curves' own unit.
    level_rates
        The rate of exceedance H at each level, per year.
    years
        The time span of the hazard's probabilities, in years.

    Returns
    -------
    levels
        In the curves' own unit, limited to the range of the hazard's levels.
    rates
        Per year, one per level.
    """
    finer = np.clip(in_steps(points, steps), levels[0], levels[-1])
    return finer, -np.log(np.interp(finer, levels, np.exp(-years * level_rates))) / years


def band_edges(hazard: HazardCurve, marks: ArrayLike) -> Floats:
    """Return the ends of the hazard's range, and the marks that lie between them.

    Parameters
    ----------
    hazard
        The site's hazard curve, with its intensities in the curves' own unit.
    marks
        Intensities at which a band should end, in the curves' own unit.

    Returns
    -------
    edges
        Rising and distinct, in the same unit. The first may be 0, and the last infinite.
    """
    given = np.asarray(marks, dtype=float)
    inside = given[(given > hazard.lowest) & (given < hazard.highest)]
    return distinct(np.concatenate([inside, [hazard.lowest, max(hazard.highest, hazard.lowest)]]))
