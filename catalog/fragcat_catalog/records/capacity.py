"""Capacity: a bilinear pushover curve in spectral coordinates."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import Fraction, Frozen, Number, Positive
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit


class CapacityPoint(Frozen):
    displacement: Positive
    acceleration: Positive


class Kappa(Frozen):
    """The share of hysteretic damping that counts, by the duration of shaking."""

    short: Fraction
    moderate: Fraction
    long: Fraction


class Capacity(RecordBase):
    kind: Literal["capacity"]
    displacement_unit: UnitSymbol
    acceleration_unit: UnitSymbol
    yield_point: CapacityPoint
    ultimate_point: CapacityPoint
    ductility: Annotated[Number, Field(ge=1)] | None = None
    elastic_damping_pct: Annotated[Number, Field(ge=0, lt=100)] | None = None
    kappa: Kappa | None = None

    @model_validator(mode="after")
    def _is_a_capacity_curve(self) -> Self:
        with blaming("displacement_unit"):
            parse_unit(self.displacement_unit).factor_to(parse_unit("m"))
        with blaming("acceleration_unit"):
            parse_unit(self.acceleration_unit).factor_to(parse_unit("g"))
        if self.ultimate_point.displacement <= self.yield_point.displacement:
            raise InputError(
                _("The ultimate displacement must be above the yield displacement."),
                "ultimate_point",
            )
        return self
