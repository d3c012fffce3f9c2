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
    """The spectral displacement, in the record's unit."""
    acceleration: Positive
    """The spectral acceleration, in the record's unit."""


class Kappa(Frozen):
    """The share of hysteretic damping that counts, by the duration of shaking."""

    short: Fraction
    """For short shaking, as in a small earthquake."""
    moderate: Fraction
    """For shaking of moderate duration."""
    long: Fraction
    """For long shaking, as in a great earthquake."""


class Capacity(RecordBase):
    kind: Literal["capacity"]
    displacement_unit: UnitSymbol
    """The unit of both points' displacements."""
    acceleration_unit: UnitSymbol
    """The unit of both points' accelerations."""
    yield_point: CapacityPoint
    """Where the straight, elastic part of the curve ends."""
    ultimate_point: CapacityPoint
    """Where the curve reaches its full strength."""
    ductility: Annotated[Number, Field(ge=1)] | None = None
    """The ductility factor that the source lists."""
    elastic_damping_pct: Annotated[Number, Field(ge=0, lt=100)] | None = None
    """The damping before yield, in per cent of critical damping."""
    kappa: Kappa | None = None
    """The share of hysteretic damping that counts."""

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
