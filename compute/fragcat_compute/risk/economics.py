"""Discounting, benefit-cost ratios, and which option is cheapest."""

import math

import numpy as np

from fragcat_compute.arrays import Floats


def annuity(rate: float, years: float) -> float:
    """Return the present value of a payment of 1 at the end of each year.

        (1 − (1 + r)^−t) / r,   or t where r = 0

    Parameters
    ----------
    rate
        The discount rate r per year, as a fraction: 0.05 is 5 %.
    years
        The time span t, in years.

    Returns
    -------
    factor
        In years. Multiply it by an amount per year.

    References
    ----------
    Park & Choi (2008), "Optimal Seismic Rehabilitation of Structures Using Probabilistic Seismic
    Demand Model", equation 19.
    """
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


def continuous_annuity(rate: float, years: float) -> float:
    """Return the present value of a steady payment of 1 a year, discounted continuously.

        (1 − exp(−r t)) / r,   or t where r = 0

    Parameters
    ----------
    rate
        The discount rate r per year, as a fraction: 0.05 is 5 %.
    years
        The time span t, in years.

    Returns
    -------
    factor
        In years. Multiply it by an amount per year.
    """
    return -math.expm1(-rate * years) / rate if rate else years


def winning_ranges(losses: Floats, cost_slopes: Floats) -> list[tuple[float, float] | None]:
    """Return the range of unit cost in which each retrofit option is the cheapest.

    At the unit cost c ≥ 0, an option's total cost is loss + c × slope. Its range ends where this
    line crosses that of another option.

    Parameters
    ----------
    losses
        Each option's expected loss, in any currency.
    cost_slopes
        Each option's retrofit cost at c = 1, in the same currency.

    Returns
    -------
    ranges
        The lowest and the highest c for each option, or None if it is never the cheapest.
    """
    ranges: list[tuple[float, float] | None] = []
    for loss, slope in zip(losses, cost_slopes, strict=True):
        same = cost_slopes == slope
        break_even = (losses - loss) / np.where(same, 1, slope - cost_slopes)
        lower = float(break_even[cost_slopes > slope].max(initial=0))
        upper = float(break_even[cost_slopes < slope].min(initial=math.inf))
        ranges.append((lower, upper) if lower < upper and loss <= losses[same].min() else None)
    return ranges
