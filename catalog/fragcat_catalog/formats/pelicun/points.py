"""Tables that come through pelicun's loading unharmed.

pelicun converts a table to SI units and then rounds every number to six digits. It also needs a CDF
to rise strictly, by more than 1e-8 a step, from exactly 0 to exactly 1. So the points are put where
that rounding changes nothing.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby, pairwise

from fragcat_catalog.rounding import rounded

Point = tuple[float, float]

_ONE = 10_000_000
"""Probabilities are counted in steps of 1e-7."""
_FAR = 1e12


def _rounded(x: float) -> float:
    return round(rounded(x, 6), 7)


def _either_side(x: float) -> tuple[float, float]:
    step = max(10.0 ** (math.floor(math.log10(abs(x) or 1e-9)) - 5), 1e-7)
    nearest = _rounded(x)
    return (nearest, _rounded(x + step)) if nearest < x else (_rounded(nearest - step), nearest)


def _value(levels: Sequence[float], values: Sequence[float], x: float) -> float:
    at = bisect_right(levels, x)
    if at in (0, len(levels)):
        return values[-1] if at else 0.0
    share = (x - levels[at - 1]) / (levels[at] - levels[at - 1])
    return values[at - 1] + share * (values[at] - values[at - 1])


def six_digit_points(levels: Sequence[float], values: Sequence[float]) -> list[Point]:
    """A sharp corner or a jump that falls between two such demands gets a point at both."""
    slopes = [
        (values[at + 1] - values[at]) / (levels[at + 1] - levels[at])
        for at in range(len(levels) - 1)
    ]
    demands = set()
    for x, before, after in zip(levels, [0, *slopes], [*slopes, 0], strict=True):
        is_sharp = abs(after - before) * abs(_rounded(x) - x) > 5e-8
        is_jump = x == levels[0] != 0 and values[0] > 0
        demands |= set(_either_side(x)) if is_sharp or is_jump else {_rounded(x)}
    return [(x, _value(levels, values, x)) for x in sorted(demands)]


def _step(level: int) -> int:
    return 1 if level < _ONE // 10 else 10


def _level(point: Point) -> int:
    return round(point[1] * _ONE) if point[1] < 0.1 else 10 * round(point[1] * _ONE / 10)


def as_cdf(points: Sequence[Point]) -> tuple[list[Point], bool]:
    """The table, and whether it needed a far point to reach 1."""
    if _level(points[0]) > 0:
        points = [(points[0][0], 0.0), (_rounded(points[0][0] + 1e-7), points[0][1]), *points[1:]]
    kept: dict[int, float] = {}
    runs = [(level, list(run)) for level, run in groupby(points, _level)]
    for (level, run), (following, _) in pairwise([*runs, (-1, [])]):
        first, last = run[0][0], run[-1][0]
        flat = next((y for (_, y), (_, after) in pairwise(run) if after - y < 1e-12), None)
        if level == _ONE or first == last or following < 0:
            kept[level] = first
        elif level == 0:
            kept[0] = last
        elif flat is None and following == level + _step(level):
            kept[level] = min((abs(y * _ONE - level), x) for x, y in run)[1]
        else:  # A level stretch is given the least slope that pelicun can see.
            low = level if (flat or run[0][1]) * _ONE >= level - 1e-3 else level - _step(level - 1)
            kept.setdefault(low, first)
            kept[low + _step(low)] = last
    table = [(x, level / _ONE) for level, x in sorted(kept.items())]
    if _ONE in kept:
        return table, False
    return [*table, (_rounded(_FAR * max(abs(table[-1][0]), 1)), 1.0)], True
