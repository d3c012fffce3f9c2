"""A few points of each curve, for the small pictures in a list of results.

A list must not wait for NumPy and SciPy to load. A test holds these points to the curves that
calculations use.
"""

import math

from fragcat_catalog.records import Fragility, Vulnerability
from fragcat_catalog.records.curves import Lognormal, Normal, Tabulated, Weibull
from fragcat_catalog.records.vulnerability import LognormalByLogMean
from fragcat_catalog.rounding import rounded

Points = tuple[tuple[float, float], ...]

_SHARES = {
    score: rounded(math.erfc(-score / math.sqrt(2)) / 2, 4)
    for score in (-2.5, -1.6, -1, -0.5, 0, 0.5, 1, 1.6, 2.5)
}
_MOST_OF_A_TABLE = 12


def outlines(record: Fragility | Vulnerability, most: int = _MOST_OF_A_TABLE) -> list[Points]:
    """For each curve. Points where a limit of the record overrides the curve are left out."""
    curves = (
        [s.curve for s in record.limit_states] if isinstance(record, Fragility) else [record.curve]
    )
    held, lowest = record.held_range, record.no_damage_limit
    return [
        tuple(
            (x, y)
            for x, y in (() if record.incomplete else _points(curve, most))
            if math.isfinite(x) and (held is None or x in held) and (lowest is None or x > lowest)
        )
        for curve in curves
    ]


def _points(curve: object, most: int) -> Points:
    if isinstance(curve, Tabulated):
        points = list(zip(curve.intensities, curve.values, strict=True))
        return (*points[: -1 : math.ceil(len(points) / most)], points[-1])
    try:
        return tuple((rounded(_intensity(curve, score), 5), y) for score, y in _SHARES.items())
    except (OverflowError, NotImplementedError):
        return ()


def _intensity(curve: object, score: float) -> float:
    if isinstance(curve, Normal):
        return curve.mean + curve.std * score
    if isinstance(curve, Weibull):
        return float(curve.scale * (-math.log1p(-_SHARES[score])) ** (1 / curve.shape))
    if isinstance(curve, Lognormal | LognormalByLogMean):
        return curve.median * math.exp(curve.beta * score)
    raise NotImplementedError
