"""The hazard curve of any response to a site's spectra, such as SA(T) or a displacement."""

import math
from dataclasses import replace

import numpy as np

from fragcat_compute.arrays import Floats, distinct, in_equal_ratios
from fragcat_compute.errors import CalculationError
from fragcat_compute.hazard.hazard_curves import HazardCurve, tabulated

_SAMPLES_PER_DECADE = 24
_RAREST_RATE = 1e-9
_SMALLEST_STEP = 1e-9
_SAMPLED_PRECISION = 1e-3


def sampling_rates(given_rates: Floats) -> Floats:
    """Return the annual rates at which to work out a response to a site's spectra.

    They are the given rates, and 24 more per decade, evenly spaced in logarithms. They end at 1e-9
    or at a thousandth of the lowest given rate, whichever is lower. Before the given rates, 12 per
    decade start at once a year.

    Parameters
    ----------
    given_rates
        The rates at which the site has data, per year.

    Returns
    -------
    rates
        Per year, falling.
    """
    first, last = given_rates.max(), max(min(given_rates.min() / 1e3, _RAREST_RATE), 1e-30)
    count = math.ceil(_SAMPLES_PER_DECADE * math.log10(max(first / last, 10)))
    rarer = in_equal_ratios(first, first / max(first / last, 10), count)
    steps = math.ceil(-12 * math.log10(min(first, 1)))
    frequent = in_equal_ratios(1, first, steps + 1) if steps else np.empty(0)
    return distinct(np.concatenate([frequent, rarer, given_rates]))[::-1]


def hazard_of_response(rates: Floats, responses: Floats) -> HazardCurve:
    """Return H(x), the annual rate of the events whose response exceeds x.

    The response is a power law of the rate between the given events. It need not rise, since soft
    soil can pass on less of a stronger motion. So each interval adds the part of its own rate in
    which the response lies above x. Rarer events count with the last one.

    Parameters
    ----------
    rates
        The falling rates of exceedance of the events, per year.
    responses
        The response to each event, above zero, in any one unit.

    Returns
    -------
    curve
        With its intensities in the unit of `responses`.
    """
    if not (np.isfinite(responses) & (responses > 0)).all():
        raise CalculationError("The site's spectra are too large or too small to compute with.")
    # A level stretch would be a jump in H, so each is tilted by a step too small to matter.
    logs = np.log(responses) + _SMALLEST_STEP * np.arange(len(responses))
    if (logs[1:] > logs[:-1]).all():
        levels, exceeded = logs, rates
    else:
        levels = np.unique(logs)
        starts, rises = logs[:-1], np.diff(logs)
        share = np.clip((levels[:, None] - starts) / np.where(rises == 0, 1e-300, rises), 0, 1)
        at_level = rates[:-1] * (rates[1:] / rates[:-1]) ** share
        above = np.where(rises >= 0, at_level - rates[1:], rates[:-1] - at_level)
        exceeded = np.minimum.accumulate(above.sum(axis=1) + rates[-1])
    levels = np.exp(levels)
    is_new = np.concatenate([[True], levels[1:] > levels[:-1]])
    curve = tabulated(levels[is_new], exceeded[is_new])
    # Where the slope does not change, a level would only make every integral slower.
    slopes = curve.slopes
    bends = np.concatenate([[True], np.abs(slopes[1:] - slopes[:-1]) > 1e-6 * slopes[:-1]])
    bends[-1] = True
    return replace(tabulated(curve.levels[bends], curve.rates[bends]), precision=_SAMPLED_PRECISION)
