"""What every fit takes and returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError, Remark

# Beyond this, a median or a coefficient is of no use, and soon overflows.
LARGEST_LOGARITHM = 100.0


class DegenerateDataError(CalculationError):
    """The data fix no curve. The message starts with the reason, and says what data would help."""


def falling_damage() -> DegenerateDataError:
    """Return the error for data in which damage does not rise with intensity."""
    return DegenerateDataError(
        "Damage falls with intensity, or does not change with it, so no fragility curve fits. "
        "Check that the columns are the right ones, and that passes and failures are not swapped."
    )


@dataclass(frozen=True)
class Intervals:
    """How to find confidence intervals."""

    level: float = 0.9
    """The confidence level, between 0 and 1."""
    method: Literal["profile", "bootstrap"] = "profile"
    resamples: int = 1000
    """The number of resamples in a bootstrap."""
    seed: int = 0
    """The seed of a bootstrap's random numbers."""

    @property
    def tail(self) -> float:
        """The probability beyond each end of an interval, (1 − level) / 2."""
        return (1 - self.level) / 2


DEFAULT_INTERVALS = Intervals()


@dataclass(frozen=True)
class Estimate:
    """A fitted parameter with its confidence interval. All four are in the parameter's unit."""

    value: float
    standard_error: float
    lower: float
    upper: float
    """Infinite where the data set no bound."""

    @classmethod
    def from_logarithm(cls, value: float, variance: float, ends: Floats) -> "Estimate":
        """Return the estimate of a parameter whose logarithm was fitted.

        By the delta method, its standard error is exp(value) √variance.

        Parameters
        ----------
        value
            The fitted logarithm, dimensionless.
        variance
            The variance of the logarithm.
        ends
            The lower and the upper end of the logarithm's interval.

        Returns
        -------
        estimate
            In the parameter's own unit.
        """
        if abs(value) > LARGEST_LOGARITHM:
            raise DegenerateDataError(
                "No trend: the data change so little with intensity that they fix no curve. "
                "Add data over a wider range of intensity."
            )
        lower, upper = (math.exp(end) if end < 700 else math.inf for end in ends)
        return cls(math.exp(value), math.exp(value) * math.sqrt(variance), lower, upper)


@dataclass(frozen=True)
class Goodness:
    """How well a fit follows its data. A measure that does not apply is None."""

    test: str | None = None
    """The name of the test that gave `p_value`."""
    p_value: float | None = None
    """Small when the data are unlikely under the fitted form."""
    largest_gap: float | None = None
    """Between the curve and the observed shares, from 0 to 1."""
    rmse: float | None = None
    """The RMS residual, dimensionless: of a curve's values, or of a cloud's ln(demand)."""
    r_squared: float | None = None
    """The share of the variance of those values that the fit explains."""


@dataclass(frozen=True)
class CurveFit:
    """One lognormal curve."""

    median: Estimate
    """In the data's unit of intensity."""
    beta: Estimate
    """The standard deviation of the logarithm, dimensionless."""
    covariance: Floats
    """Of ln median and ln β."""
    goodness: Goodness
    data_range: tuple[float, float]
    """The lowest and the highest intensity of the data, in their unit."""
    degrees_of_freedom: float | None = None
    """Of the covariance, when it rests on the scatter of a few points."""


def curves_of(
    values: Floats,
    covariance: Floats,
    ends: Floats,
    goodness: Sequence[Goodness],
    ranges: Sequence[tuple[float, float]],
    degrees_of_freedom: float | None = None,
) -> list[CurveFit]:
    """Return fitted curves that share one β, from estimates in logarithms.

    Parameters
    ----------
    values
        The ln median of each curve, and then ln β. They are dimensionless.
    covariance
        The covariance matrix of `values`.
    ends
        A row for each of `values`, with the lower and the upper end of its interval.
    goodness
        How well each curve follows its data.
    ranges
        The lowest and the highest intensity of each curve's data, in their unit.
    degrees_of_freedom
        Those of the covariance, when it rests on the scatter of a few points.

    Returns
    -------
    curves
        One per median, in the data's unit of intensity.
    """
    *medians, beta = map(Estimate.from_logarithm, values, np.diag(covariance), ends)
    return [
        CurveFit(
            median,
            beta,
            covariance[np.ix_([k, -1], [k, -1])],
            goodness[k],
            ranges[k],
            degrees_of_freedom,
        )
        for k, median in enumerate(medians)
    ]


@dataclass(frozen=True)
class CurvesFit:
    """Curves that share one β, from the mildest state to the most severe."""

    curves: list[CurveFit]
    interval_method: str
    log_likelihood: float | None = None
    warnings: list[Remark] = field(default_factory=list)


@dataclass(frozen=True)
class CloudFit:
    """The median demand is a * intensity^b, and the demand is lognormal about it."""

    a: Estimate
    """The median demand at an intensity of 1, in the data's unit of demand."""
    b: Estimate
    """The exponent, dimensionless."""
    beta: Estimate
    """The standard deviation of ln(demand), dimensionless."""
    covariance: Floats
    """Of ln a, b and ln β."""
    goodness: Goodness
    data_range: tuple[float, float]
    """The lowest and the highest intensity of the data, in their unit."""
    interval_method: str
    warnings: list[Remark] = field(default_factory=list)
