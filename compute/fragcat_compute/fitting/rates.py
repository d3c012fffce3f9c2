"""The interval on an annual rate that comes from the uncertainty of fitted parameters."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import without_crossings
from fragcat_compute.fitting.draws import central_interval
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.risk.annual_rates import band_edges
from fragcat_compute.risk.lognormal_risk import crossings, governing_curves, lognormal_rates

_BANDS_AT_ONCE = 50


def rate_intervals(
    curves: Sequence[Lognormal],
    draws: Sequence[tuple[Floats, Floats]],
    hazard: HazardCurve,
    limits: tuple[float, float],
    level: float,
) -> Floats:
    """Return the confidence interval of each state's annual rate of exceedance.

    The ends are quantiles of ∫ F |dH| over the drawn curves F. Where curves cross, the one that
    governs at the estimates governs for every draw, which is right to first order.

    Parameters
    ----------
    curves
        The fitted curves, from the mildest state to the most severe.
    draws
        For each curve, the drawn medians in its own unit, and the drawn β, from `curve_draws`.
    hazard
        The site's hazard curve, with its intensities in the curves' own unit.
    limits
        The lowest and the highest intensity of the events that count, in the curves' own unit.
    level
        The confidence level, between 0 and 1.

    Returns
    -------
    ends
        Per year: a row of lower ends and a row of upper ends, with a column per state.
    """
    lowest, highest = limits
    edges = band_edges(hazard, [*hazard.levels, *limits, *crossings(list(curves))])
    edges = edges[(edges >= lowest) & (edges <= highest)]
    drawn = [Lognormal(cast(float, m[:, None]), cast(float, b[:, None])) for m, b in draws]
    rates = np.zeros((len(curves), len(draws[0][0])))
    with np.errstate(all="ignore"):
        for start in range(0, len(edges) - 1, _BANDS_AT_ONCE):
            some = edges[start : start + _BANDS_AT_ONCE + 1]
            separate = np.stack([lognormal_rates(curve, hazard, some) for curve in drawn])
            governing = governing_curves(list(curves), some)[:, None, :]
            rates += np.take_along_axis(separate, governing, axis=0).sum(axis=2)
        if max(lowest, hazard.lowest) <= hazard.highest <= highest and hazard.highest < np.inf:
            end = np.array([hazard.highest])
            last = np.stack([curve.value(end)[:, 0] for curve in drawn])
            rates += without_crossings(last) * hazard.rate(end)
    # A draw with no rate, since it overflowed or its demand does not rise, can only be a high one.
    return without_crossings(central_interval(np.where(np.isnan(rates), np.inf, rates), level).T).T
