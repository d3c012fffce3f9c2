"""Annual rates of exceedance: a set of curves integrated over a site's hazard."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fragcat_compute.arrays import Floats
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
    upper: Floats
    rates: Floats
    """One row per state and one column per band."""
    separate_rates: Floats
    """The same for each curve on its own, crossings included."""

    def between(self, lower: float = 0.0, upper: float = math.inf) -> Floats:
        """The rate from events in a range, whose ends must be among the bands' ends."""
        # Rounding alone could put a severer state above a milder one.
        return without_crossings(self.rates[:, self._inside(lower, upper)].sum(axis=1))

    def separately_between(self, lower: float, upper: float) -> Floats:
        return np.asarray(self.separate_rates[:, self._inside(lower, upper)].sum(axis=1))

    def _inside(self, lower: float, upper: float) -> np.ndarray:
        at_a_point = self.lower == self.upper
        # Events exactly at an intensity belong to the range that ends there.
        above = np.where(at_a_point, self.lower > lower, self.lower >= lower)
        return np.asarray(above & (self.upper <= upper))


def exact_rates(
    curves: CurveSet, hazard: HazardCurve, splits: Iterable[float] = ()
) -> RatesByIntensity:
    """The integral of F |dH| from the hazard's lowest intensity up, in bands that end at `splits`.

    It is in closed form for lognormal curves, and by quadrature to 1e-6 for others.
    """
    marks = [*hazard.levels, *splits, curves.no_damage_limit]
    lognormals = [form for form in curves.forms if isinstance(form, Lognormal)]
    if len(lognormals) == len(curves.forms) and curves.clamp == UNCLAMPED:
        edges = band_edges(hazard, [*marks, *crossings(lognormals)])
        separate = np.stack([lognormal_rates(curve, hazard, edges) for curve in lognormals])
        separate = np.where(edges[1:] <= curves.no_damage_limit, 0.0, separate)
        rates = np.take_along_axis(separate, governing_curves(lognormals, edges), axis=0)
    else:
        edges = _quadrature_edges(hazard, marks, curves.knots())

        def both(intensity: Floats) -> Floats:
            values = curves.separate_values(intensity)
            return np.concatenate([without_crossings(values), values])

        rates, separate = np.split(quadrature_rates(both, hazard, edges), 2)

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
    """The integral of each row of `values` times |dH|, for events up to `highest`."""
    edges = _quadrature_edges(hazard, [*hazard.levels, highest], knots)
    means = quadrature_rates(values, hazard, edges)[:, edges[1:] <= highest].sum(axis=1)
    if hazard.lowest <= hazard.highest <= highest and hazard.highest < math.inf:
        end = np.array([hazard.highest])
        means += (values(end) * hazard.rate(end))[:, 0]
    return np.asarray(means)


def _quadrature_edges(hazard: HazardCurve, marks: Iterable[float], knots: Floats) -> Floats:
    far_below = knots[knots > 0].min(initial=1.0) * 1e-8
    return band_edges(hazard, [*marks, *knots, far_below])


def openquake_rates(curves: CurveSet, levels: Floats, level_rates: Floats) -> RatesByIntensity:
    """OpenQuake's rule: level i has the weight (H[i-1] - H[i+1]) / 2, and the tail is dropped."""
    padded = np.pad(level_rates, 1, mode="edge")
    separate = curves.separate_values(levels) * (padded[:-2] - padded[2:]) / 2
    return RatesByIntensity(levels, levels, without_crossings(separate), separate)


def openquake_steps(
    points: Floats, steps: int, levels: Floats, level_rates: Floats, years: float
) -> tuple[Floats, Floats]:
    """Finer levels between a curve's points, with rates by straight lines in probability."""
    places = np.arange((len(points) - 1) * steps + 1) / steps
    finer = np.clip(np.interp(places, np.arange(len(points)), points), levels[0], levels[-1])
    return finer, -np.log(np.interp(finer, levels, np.exp(-years * level_rates))) / years


def band_edges(hazard: HazardCurve, marks: Iterable[float]) -> Floats:
    """The marks that lie within the hazard's range, between its two ends."""
    inside = [mark for mark in marks if hazard.lowest < mark < hazard.highest]
    return np.unique([hazard.lowest, *inside, max(hazard.highest, hazard.lowest)])
