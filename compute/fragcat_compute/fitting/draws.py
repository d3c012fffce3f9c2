"""Parameters that the data allow, from which bands and intervals on a rate are worked out.

The draws are those of a normal sample: 1/β² is χ², and given β the other parameters are normal,
with a spread in proportion to it. That is exact for capacities and clouds. For counts, it keeps
every drawn curve passing through the data, which draws of ln median and ln β alone would not.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from fragcat_compute.arrays import Floats

# A lattice, not random numbers: it fills the space evenly, and a result never changes.
_DRAWS = 4181
_GENERATOR = (1, 2584, 1116)


@dataclass(frozen=True)
class Spread:
    """Estimates whose last is ln β, such as (ln median, ln β) or (ln a, b, ln β)."""

    values: Floats
    covariance: Floats
    degrees_of_freedom: float | None = None

    def draws(self, level: float) -> Floats:
        """A row for each parameter. The last row is β itself."""
        covariance, tail = self.covariance, (1 - level) / 2
        if self.degrees_of_freedom:
            covariance = (
                covariance
                * (scipy.special.stdtrit(self.degrees_of_freedom, tail) / scipy.special.ndtri(tail))
                ** 2
            )
        steps = np.outer(_GENERATOR[: len(self.values)], np.arange(_DRAWS))
        uniform = (steps % _DRAWS + 0.5) / _DRAWS
        variance = max(covariance[-1, -1], 1e-12)
        freedom = max(1 / (2 * variance), 0.25)
        ratio = np.sqrt(freedom / scipy.special.chdtri(freedom, uniform[0]))
        slope = covariance[:-1, -1] / variance
        sizes, axes = np.linalg.eigh(covariance[:-1, :-1] - np.outer(slope, slope) * variance)
        noise = axes * np.sqrt(np.maximum(sizes, 0)) @ scipy.special.ndtri(uniform[1:])
        others = self.values[:-1, None] + slope[:, None] * (ratio - 1) + noise * ratio
        return np.vstack([others, np.exp(self.values[-1]) * ratio])


def ends_of(draws: Floats, level: float) -> Floats:
    """The lower and the upper end, over the last axis. Infinite draws are allowed."""
    return np.asarray(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], -1, method="nearest"))


def curve_band(spread: Spread, intensities: Floats, level: float) -> Floats:
    """The two ends of the probability at each intensity above zero."""
    log_median, beta = spread.draws(level)
    return np.asarray(
        scipy.special.ndtr(ends_of((np.log(intensities)[:, None] - log_median) / beta, level))
    )


def demand_band(spread: Spread, intensities: Floats, level: float) -> Floats:
    """The two ends of the median demand at each intensity above zero."""
    log_a, b, _ = spread.draws(level)
    return np.exp(np.minimum(ends_of(log_a + b * np.log(intensities)[:, None], level), 700))


def curve_draws(spread: Spread, level: float, demand: float | None = None) -> tuple[Floats, Floats]:
    """Medians and β of a curve, or of the one that a demand model implies for `demand`.

    Both are NaN where a drawn demand does not rise with intensity.
    """
    if demand is None:
        log_median, beta = spread.draws(level)
    else:
        log_a, b, scatter = spread.draws(level)
        b = np.where(b > 0, b, np.nan)
        log_median, beta = (np.log(demand) - log_a) / b, scatter / b
    return np.exp(np.clip(log_median, -700, 700)), beta
