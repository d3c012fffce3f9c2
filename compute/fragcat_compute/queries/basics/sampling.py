"""Points along a record's curves, for drawing. They suit a linear and a logarithmic axis alike."""

import statistics
from collections.abc import Sequence

import numpy as np

from fragcat_catalog.records import Capacity, DemandModel
from fragcat_catalog.records.consequence import ExponentialLoss, LinearLoss, TabulatedLoss
from fragcat_catalog.units import Unit
from fragcat_compute.arrays import Floats, distinct, in_equal_ratios
from fragcat_compute.damage.demand import demand_at
from fragcat_compute.queries.basics.curves import NamedCurves, loss_of
from fragcat_compute.queries.risks.sites import Site

_POINTS = 70


def grid(lowest: float, highest: float) -> Floats:
    """From 0, or from `lowest` if that is negative."""
    logarithmic = in_equal_ratios(lowest if lowest > 0 else highest / 100, highest, _POINTS)
    return distinct(np.concatenate([np.linspace(min(lowest, 0), highest, _POINTS), logarithmic]))


def intensity_grid(
    models: Sequence[NamedCurves], unit: Unit, including: float = 0.0, up_to: float = 0.95
) -> Floats:
    """Intensities in `unit` over which the curves do most of their rising."""
    ends, corners = [including] if including else [], []
    for model in models:
        factor = model.measure.scale.factor_to(unit)
        span = np.concatenate([model.curves.intensity_at(0.005), model.curves.intensity_at(up_to)])
        knots = model.curves.knots()
        if not np.isfinite(span).all():  # A table that stays low is drawn whole.
            span = np.r_[span[np.isfinite(span)], knots]
        ends += (span[np.abs(span) < 1e100] * factor).tolist()
        corners += (knots[:: 1 + len(knots) // 200] * factor).tolist()
    highest = max([*ends, 1e-9])
    signed = all(model.measure.signed for model in models)
    lowest = min((end for end in ends if signed or end > 0), default=0.0)
    inside = [x for x in corners if lowest <= x <= highest]
    return distinct(np.concatenate([grid(lowest, highest), inside]))


def hazard_points(site: Site) -> tuple[Floats, Floats]:
    """A table over its levels; a formula over return periods from 10 to 100,000 years."""
    curve = site.curve
    if site.table is not None:
        lowest, highest = curve.lowest, float(curve.levels[-1])
        if site.starts_at_zero:  # Which a logarithmic axis cannot show.
            lowest = max(lowest, float(site.table[0][:2][-1]) / 10)
    else:
        ends = np.nan_to_num(curve.intensity_at(np.array([0.1, 1e-5])), nan=curve.lowest or 1.0)
        lowest, highest = float(ends[0]), float(max(ends[1], 2 * ends[0]))
    levels = np.union1d(np.geomspace(lowest, highest, _POINTS), curve.levels)
    levels = levels[(levels >= lowest) & (levels <= highest)]
    return levels, curve.rate(levels)


def demand_points(model: DemandModel, score: float = 0.0) -> tuple[Floats, Floats]:
    """The demand at `score` standard deviations from its median."""
    valid = model.valid_range
    highest = valid.upper if valid and valid.upper else 2.0
    intensities = grid(highest / 100, highest)
    return intensities, demand_at(intensities, model.a, model.b, model.beta, score)


def capacity_points(record: Capacity) -> tuple[Floats, Floats]:
    corners = (record.yield_point, record.ultimate_point)
    return (
        np.array([0, *(point.displacement for point in corners)]),
        np.array([0, *(point.acceleration for point in corners)]),
    )


def loss_points(model: LinearLoss | ExponentialLoss | TabulatedLoss) -> tuple[Floats, Floats]:
    if isinstance(model, TabulatedLoss):
        return np.array(model.demands), np.array(model.losses)
    bend = model.demand_cap or (10 / model.exponent if isinstance(model, ExponentialLoss) else 1.0)
    demands = np.union1d(grid(bend / 100, 1.25 * bend), [bend])
    return demands, loss_of(model, demands)


def typical_intensity(model: NamedCurves) -> float:
    """An intensity at which the curves are worth looking at."""
    medians = model.curves.intensity_at(0.5)
    usable = medians[np.isfinite(medians) & (medians > 0)]
    found = usable if usable.size else intensity_grid([model], model.measure.scale)
    return float(statistics.median(found.tolist()))
