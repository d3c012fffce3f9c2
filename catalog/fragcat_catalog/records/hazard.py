"""Hazard: how often each intensity is exceeded at a site."""

import math
from itertools import pairwise, takewhile
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import (
    MAX_POINTS,
    Fraction,
    Frozen,
    NonNegative,
    Number,
    Positive,
    require_rising,
)
from fragcat_catalog.measures import Measure
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.records.curves import ValidRange
from fragcat_catalog.text import _


class HazardPoint(Frozen):
    """An intensity, and how often it is exceeded, said in one of three ways."""

    intensity: NonNegative
    """The intensity, in the measure's unit. Zero is a level at which the site stays dry."""
    annual_rate: NonNegative | None = None
    """The mean number of exceedances in a year."""
    return_period: Positive | None = None
    """The return period in years, which is 1 divided by the annual rate."""
    probability: Fraction | None = None
    """The probability of at least one exceedance in `years`."""
    years: Positive | None = None
    """The span that `probability` is for."""

    @model_validator(mode="after")
    def _says_it_one_way(self) -> Self:
        ways = [self.annual_rate, self.return_period, self.probability]
        if ways.count(None) != 2 or (self.probability is None) != (self.years is None):
            raise InputError(
                _("Give one of an annual rate, a return period, or a probability with its years.")
            )
        return self

    @property
    def rate(self) -> float:
        """Exceedances a year. It is infinite where the probability is saturated at 1."""
        if self.probability is not None and self.years is not None:
            return (
                math.inf if self.probability == 1 else -math.log1p(-self.probability) / self.years
            )
        return 1 / self.return_period if self.return_period else self.annual_rate or 0.0


Points = Annotated[tuple[HazardPoint, ...], Field(max_length=MAX_POINTS)]


class PowerLaw(Frozen):
    """The annual rate is k0 * intensity^-k."""

    form: Literal["power law"]
    k0: Positive
    """The annual rate at an intensity of 1."""
    k: Positive
    """The slope of the curve on logarithmic axes, without its minus sign."""
    period_exponent: Number | None = None
    """When given, the curve holds at any period T, with k0 * T^period_exponent for k0."""
    valid_periods: ValidRange | None = None
    """The periods for which `period_exponent` holds, in seconds."""
    lowest_intensity: Positive | None = None
    """Events that are weaker than this intensity are left out."""
    fitted_to: Points = ()
    """The points that the curve was fitted to."""


class Frechet(Frozen):
    """The year's largest intensity has the CDF exp(-(intensity / scale)^-shape)."""

    form: Literal["frechet"]
    scale: Positive
    """The scale, in the measure's unit."""
    shape: Positive
    """The exponent. A smaller one gives a heavier tail."""
    lowest_intensity: Positive | None = None
    """Events that are weaker than this intensity are left out."""
    fitted_to: Points = ()
    """The points that the curve was fitted to."""


class HazardTable(Frozen):
    form: Literal["tabulated"]
    points: Points
    """The points of the curve."""

    @property
    def levels(self) -> list[HazardPoint]:
        """The points. Of several at zero only the rarest counts, since the water rises from it."""
        dry = list(takewhile(lambda point: point.intensity == 0, self.points))
        return [*sorted(dry, key=lambda point: point.rate)[:1], *self.points[len(dry) :]]

    @model_validator(mode="after")
    def _falls(self) -> Self:
        require_rising([point.intensity for point in self.levels], "intensities")
        for low, high in pairwise(self.levels):
            if high.rate > low.rate:
                raise InputError(
                    _(
                        "The hazard curve rises between the levels {low:g} and {high:g}, from "
                        "{low_rate:.4g} to {high_rate:.4g} a year. A stronger intensity cannot be"
                        " exceeded more often.",
                        low=low.intensity,
                        high=high.intensity,
                        low_rate=low.rate,
                        high_rate=high.rate,
                    )
                )
        if sum(math.isfinite(point.rate) for point in self.points) < 2:
            raise InputError(
                _(
                    "A hazard curve needs at least two levels, not counting any whose probability "
                    "is 1."
                )
            )
        return self


class Location(Frozen):
    """A position, in degrees."""

    longitude: Annotated[Number, Field(ge=-360, le=360)]
    """Degrees east."""
    latitude: Annotated[Number, Field(ge=-90, le=90)]
    """Degrees north."""


class Hazard(RecordBase):
    kind: Literal["hazard"]
    measure: Measure
    """What the intensities measure, and their unit."""
    curve: Annotated[PowerLaw | Frechet | HazardTable, Field(discriminator="form")]
    """How often each intensity is exceeded."""
    location: Location | None = None
    """Where the site is."""

    @property
    def holds_at_any_period(self) -> bool:
        return isinstance(self.curve, PowerLaw) and self.curve.period_exponent is not None

    @model_validator(mode="after")
    def _has_one_period_rule(self) -> Self:
        if not self.holds_at_any_period:
            with blaming("measure"):
                self.measure.named.require_period()
        elif self.measure.name != "SA" or self.measure.period is not None:
            raise InputError(
                _("A period exponent needs the measure SA, with no period."), "measure"
            )
        return self
