"""Made-up data for the examples: known curves, and an even scatter about them."""

import math
from statistics import NormalDist
from typing import Any

_GOLDEN = (5**0.5 - 1) / 2
Table = dict[str, list[Any]]


def _factors(count: int, beta: float) -> list[float]:
    """Lognormal factors with a median of 1, in no order."""
    return [math.exp(NormalDist(0, beta).inv_cdf(n * _GOLDEN % 1)) for n in range(1, count + 1)]


def _levels(count: int, lowest: float, highest: float) -> list[float]:
    return [round(lowest * (highest / lowest) ** (n / (count - 1)), 3) for n in range(count)]


def outcomes() -> Table:
    levels = _levels(60, 0.15, 1.4)
    failed = [x * factor > 0.6 for x, factor in zip(levels, _factors(60, 0.35), strict=True)]
    return {"PGA (g)": levels, "outcome": ["fail" if one else "pass" for one in failed]}


def capacities() -> Table:
    reached = [round(1.2 * factor, 2) for factor in _factors(30, 0.4)]
    return {
        "SA(1) (g)": [min(x, 1.8) for x in reached],
        "censored": ["yes" if x > 1.8 else "no" for x in reached],
    }


def cloud() -> Table:
    levels = _levels(40, 0.05, 1.2)
    drifts = [2.4 * x**1.05 * factor for x, factor in zip(levels, _factors(40, 0.35), strict=True)]
    return {"SA(1) (g)": levels, "drift (%)": [round(drift, 3) for drift in drifts]}


def survey() -> Table:
    medians = {"masonry": (0.12, 0.24, 0.45), "concrete": (0.22, 0.42, 0.85)}
    rows = []
    for code, limits in medians.items():
        factors = iter(_factors(6 * 60, 0.6))
        for x in (0.06, 0.1, 0.16, 0.25, 0.4, 0.6):
            felt = [x * next(factors) for _ in range(60)]
            grades = [sum(one > limit for limit in limits) for one in felt]
            rows += [(code, x, grade, grades.count(grade)) for grade in sorted(set(grades))]
    columns = map(list, zip(*rows, strict=True))
    return dict(zip(("class", "PGA (g)", "grade", "count"), columns, strict=True))
