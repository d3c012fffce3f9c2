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
class ParameterSpread:
    """Estimates whose last is ln β, such as (ln median, ln β) or (ln a, b, ln β)."""

    values: Floats
    """Dimensionless. The logarithms are of values in the fit's own units."""
    covariance: Floats
    """The covariance matrix of `values`."""
    degrees_of_freedom: float | None = None
    """Of the covariance, when it rests on the scatter of a few points."""

    def draws(self, level: float) -> Floats:
        """Return 4,181 fixed draws of the parameters, from the distribution described above.

        Parameters
        ----------
        level
            The confidence level, between 0 and 1. With few degrees of freedom, the draws are
            widened so that they give the t interval at this level.

        Returns
        -------
        draws
            Dimensionless, with a row per parameter. The last row is β itself, not ln β.
        """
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


def central_interval(draws: Floats, level: float) -> Floats:
    """Return the central interval of draws: their quantiles at (1 ± level) / 2.

    Parameters
    ----------
    draws
        Values in any unit, with the draws along the last axis. They may be infinite.
    level
        The confidence level, between 0 and 1.

    Returns
    -------
    ends
        In the same unit. The first axis has the lower and the upper end, and the last is gone.
    """
    return np.asarray(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], -1, method="nearest"))


def curve_band(uncertainty: ParameterSpread, intensities: Floats, level: float) -> Floats:
    """Return the confidence band of a curve, from Φ(ln(x / median) / β) for each draw.

    Parameters
    ----------
    uncertainty
        The estimates of ln median and ln β.
    intensities
        The intensities x, above zero, in the fit's own unit.
    level
        The confidence level, between 0 and 1.

    Returns
    -------
    band
        A row of lower and a row of upper probabilities, with a column per intensity.
    """
    log_median, beta = uncertainty.draws(level)
    return np.asarray(
        scipy.special.ndtr(
            central_interval((np.log(intensities)[:, None] - log_median) / beta, level)
        )
    )


def demand_band(uncertainty: ParameterSpread, intensities: Floats, level: float) -> Floats:
    """Return the confidence band of the median demand, from a x^b for each draw.

    Parameters
    ----------
    uncertainty
        The estimates of ln a, b and ln β.
    intensities
        The intensities x, above zero, in the fit's own unit.
    level
        The confidence level, between 0 and 1.

    Returns
    -------
    band
        In the demand's own unit: a lower and an upper row, with a column per intensity.
    """
    log_a, b, _ = uncertainty.draws(level)
    return np.exp(
        np.minimum(central_interval(log_a + b * np.log(intensities)[:, None], level), 700)
    )


def curve_draws(
    uncertainty: ParameterSpread, level: float, demand: float | None = None
) -> tuple[Floats, Floats]:
    """Return draws of the median and the β of a fragility curve.

    For a demand model and a limit d, they are (d / a)^(1/b) and β / b. Both are NaN where a drawn
    demand does not rise with intensity.

    Parameters
    ----------
    uncertainty
        The estimates of a curve, or those of a demand model if `demand` is given.
    level
        The confidence level, between 0 and 1.
    demand
        The limit d, in the demand's own unit.

    Returns
    -------
    medians, betas
        One per draw. The medians are in the fit's unit of intensity, and β is dimensionless.
    """
    if demand is None:
        log_median, beta = uncertainty.draws(level)
    else:
        log_a, b, scatter = uncertainty.draws(level)
        b = np.where(b > 0, b, np.nan)
        log_median, beta = (np.log(demand) - log_a) / b, scatter / b
    return np.exp(np.clip(log_median, -700, 700)), beta
