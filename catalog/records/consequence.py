"""Consequences: what each damage state, or each demand, costs."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from catalog.errors import InputError
from catalog.fields import (
    Frozen,
    Name,
    NonNegative,
    Positive,
    require_distinct,
    require_one_each,
)
from catalog.measures import CurveMeasure
from catalog.records.base import RecordBase

RATIO_UNITS = {"ratio": 1.0, "%": 0.01}


class ConsequenceRow(Frozen):
    name: Name
    values: tuple[NonNegative, ...]
    """One per state."""


class ByState(Frozen):
    form: Literal["by state"]
    states: Annotated[tuple[Name, ...], Field(min_length=1, max_length=100)]
    rows: Annotated[tuple[ConsequenceRow, ...], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        require_distinct([state.casefold() for state in self.states], "states")
        require_distinct([row.name.casefold() for row in self.rows], "rows")
        for row in self.rows:
            require_one_each(row.values, "values", len(self.states), "states")
        return self


class LinearLoss(Frozen):
    """The loss is slope * demand."""

    form: Literal["linear"]
    demand: CurveMeasure
    slope: Positive
    demand_cap: Positive | None = None
    """The loss stops growing at this demand."""


class ExponentialLoss(Frozen):
    """The loss is coefficient * exp(exponent * demand)."""

    form: Literal["exponential"]
    demand: CurveMeasure
    coefficient: Positive
    exponent: Positive
    demand_cap: Positive | None = None
    """The loss stops growing at this demand."""


class Consequence(RecordBase):
    kind: Literal["consequence"]
    quantity: Literal["damage ratio", "repair cost", "casualty rate", "loss"]
    unit: Name
    """`ratio` or `%` for a share of value or of occupants; otherwise such as `USD/ft2`."""
    model: Annotated[ByState | LinearLoss | ExponentialLoss, Field(discriminator="form")]

    @model_validator(mode="after")
    def _shares_are_shares(self) -> Self:
        if self.quantity not in ("damage ratio", "casualty rate"):
            return self
        if self.unit not in RATIO_UNITS:
            raise InputError(f"The unit of a {self.quantity} is ratio or %.", "unit")
        if isinstance(self.model, ByState):
            largest = max(max(row.values) for row in self.model.rows)
            if largest * RATIO_UNITS[self.unit] > 1:
                raise InputError(
                    f"A {self.quantity} of {largest:g} ({self.unit}) is more than the whole. "
                    "Check the unit.",
                    "model",
                )
        return self
