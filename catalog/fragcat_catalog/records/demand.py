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


class SiteCoefficients(Frozen):
    k0: Positive
    k: Positive


class DemandModel(RecordBase):
    """The median demand is a * intensity^b, and the demand is lognormal about it."""

    kind: Literal["demand model"]
    measure: CurveMeasure
    demand: CurveMeasure
    a: Positive
    b: Positive
    beta: Positive
    valid_range: ValidRange | None = None
    retrofit: Retrofit | None = None
    site_coefficients: SiteCoefficients | None = None
    """The power-law hazard that the source lists at this period, for reference."""
