"""Demand models: a structure's response as a power law of intensity."""

from typing import Literal

from fragcat_catalog.fields import Frozen, Name, Positive
from fragcat_catalog.measures import CurveMeasure
from fragcat_catalog.records.base import Quantity, RecordBase
from fragcat_catalog.records.curves import ValidRange


class Retrofit(Frozen):
    family: Name
    """Shared by the models of one structure, so that its levels can be compared."""
    level: Quantity
    """How much retrofit this model has, such as the area of a brace."""


class SiteCoefficients(Frozen):
    k0: Positive
    """k0 in the annual rate k0 * intensity^-k."""
    k: Positive
    """The exponent k."""


class DemandModel(RecordBase):
    """The median demand is a * intensity^b, and the demand is lognormal about it."""

    kind: Literal["demand model"]
    measure: CurveMeasure
    """What the intensity measures, and its unit."""
    demand: CurveMeasure
    """What the response measures, such as drift, and its unit."""
    a: Positive
    """The median demand at an intensity of 1."""
    b: Positive
    """The exponent of the intensity."""
    beta: Positive
    """The standard deviation of ln(demand) at a given intensity."""
    valid_range: ValidRange | None = None
    """The intensities that the source supports. A result outside them has a warning."""
    retrofit: Retrofit | None = None
    """The family of retrofit levels that the model belongs to."""
    site_coefficients: SiteCoefficients | None = None
    """The power-law hazard that the source lists at this period, for reference."""
