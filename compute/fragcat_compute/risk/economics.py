"""Discounting, benefit-cost ratios, and which option is cheapest."""

import math

import numpy as np

from fragcat_compute.arrays import Floats


def annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year (Park & Choi 2008, equation 19)."""
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


def continuous_annuity(rate: float, years: float) -> float:
    """(1 - exp(-rt)) / r, whose limit at 0 % is t."""
    return -math.expm1(-rate * years) / rate if rate else years


def winning_ranges(losses: Floats, cost_slopes: Floats) -> list[tuple[float, float] | None]:
    """For each option, the range of c >= 0 in which losses + c * cost_slopes is the lowest."""
    ranges: list[tuple[float, float] | None] = []
    for loss, slope in zip(losses, cost_slopes, strict=True):
        same = cost_slopes == slope
        break_even = (losses - loss) / np.where(same, 1, slope - cost_slopes)
        lower = float(break_even[cost_slopes > slope].max(initial=0))
        upper = float(break_even[cost_slopes < slope].min(initial=math.inf))
        ranges.append((lower, upper) if lower < upper and loss <= losses[same].min() else None)
    return ranges
