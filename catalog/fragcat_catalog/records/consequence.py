"""Consequences: what each damage state, or each demand, costs."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import (
    Frozen,
    Levels,
    Name,
    NonNegative,
    Positive,
    require_distinct,
    require_one_each,
    require_rising,
)
from fragcat_catalog.measures import CurveMeasure
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.records.extras import Extras
from fragcat_catalog.text import _, term
from fragcat_catalog.vocabulary import LossType

RATIO_UNITS = {"ratio": 1.0, "%": 0.01}


class ConsequenceRow(Frozen):
    name: Name
    """What the row is about, such as a component or a severity of injury."""
    values: tuple[NonNegative, ...]
    """There is one value for each state."""
    stds: tuple[NonNegative, ...] = ()
    """Their standard deviations. Calculations use the values alone."""


class ByState(Frozen):
    form: Literal["by state"]
    states: Annotated[tuple[Name, ...], Field(min_length=1, max_length=100)]
    """The damage states, from the mildest to the most severe."""
    rows: Annotated[tuple[ConsequenceRow, ...], Field(min_length=1, max_length=100)]
    """The losses in those states, in the record's unit."""

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        require_distinct([state.casefold() for state in self.states], "states")
        require_distinct([row.name.casefold() for row in self.rows], "rows")
        for row in self.rows:
            require_one_each(row.values, "values", len(self.states), "states")
            require_one_each(row.stds or row.values, "stds", len(self.states), "states")
        return self


class StateCost(Frozen):
    state: Name
    """The damage state that is repaired."""
    family: Name | None = None
    """The kind of distribution, such as normal or lognormal. Without it, the cost is certain."""
    values: Annotated[tuple[NonNegative, ...], Field(max_length=100)] = ()
    """The cost of one unit: the mean if normal, and the median if lognormal."""
    quantities: tuple[NonNegative, ...] = ()
    """When the cost falls with the quantity repaired: the quantity at each value."""
    dispersion: NonNegative | None = None
    """The coefficient of variation of a normal cost, or the beta of a lognormal one."""
    long_lead_time: bool | None = None
    """Whether the parts for the repair take long to arrive."""

    @model_validator(mode="after")
    def _has_a_quantity_per_value(self) -> Self:
        if self.quantities or len(self.values) > 1:
            require_one_each(self.quantities, "quantities", len(self.values), "values")
            require_rising(self.quantities, "quantities", strictly=False)
        return self


class UnitCosts(Frozen):
    """Uncertain costs of repairing a component, which may depend on how many are damaged."""

    form: Literal["unit costs"]
    costs: Annotated[tuple[StateCost, ...], Field(max_length=100)] = ()
    """One for each damage state."""

    @model_validator(mode="after")
    def _states_differ(self) -> Self:
        require_distinct([cost.state.casefold() for cost in self.costs], "costs")
        return self


class TabulatedLoss(Frozen):
    """Straight lines between points."""

    form: Literal["tabulated"]
    demand: CurveMeasure
    """What the loss depends on, with its unit."""
    demands: Levels
    """The demand at each point, in rising order."""
    losses: tuple[NonNegative, ...]
    """The loss at each point, in the record's unit."""

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        require_one_each(self.losses, "losses", len(self.demands), "demands")
        require_rising(self.demands, "demands")
        return self


class LinearLoss(Frozen):
    """The loss is slope * demand."""

    form: Literal["linear"]
    demand: CurveMeasure
    """What the loss depends on, with its unit."""
    slope: Positive
    """The loss for one unit of demand."""
    demand_cap: Positive | None = None
    """The loss stops growing at this demand."""


class ExponentialLoss(Frozen):
    """The loss is coefficient * exp(exponent * demand)."""

    form: Literal["exponential"]
    demand: CurveMeasure
    """What the loss depends on, with its unit."""
    coefficient: Positive
    """The factor before the exponential, in the record's unit."""
    exponent: Positive
    """The rate of growth, per unit of demand."""
    demand_cap: Positive | None = None
    """The loss stops growing at this demand."""


ConsequenceModel = ByState | UnitCosts | LinearLoss | ExponentialLoss | TabulatedLoss
QuantityName = Literal[
    "damage ratio", "repair cost", "casualty rate", "loss", "repair time", "other"
]


class Consequence(RecordBase):
    kind: Literal["consequence"]
    quantity: QuantityName
    """What is lost."""
    unit: Name
    """`ratio` or `%` for a share of value or of occupants; otherwise such as `USD/ft2`."""
    model: Annotated[ConsequenceModel, Field(discriminator="form")]
    """How the loss follows from the damage state or the demand."""
    loss_type: LossType | None = None
    """What the losses are of, such as structure or contents, unless each row names its own."""
    incomplete: bool = False
    """Its source says that it is not ready for use. It can be found, but not calculated with."""
    extras: Extras = Field(default_factory=dict)
    """Other facts from an imported file, which are kept only for export."""

    @property
    def is_share_of_value(self) -> bool:
        return self.quantity in ("damage ratio", "repair cost") and self.unit in RATIO_UNITS

    @model_validator(mode="after")
    def _shares_are_shares(self) -> Self:
        if self.quantity not in ("damage ratio", "casualty rate"):
            return self
        if self.unit not in RATIO_UNITS:
            raise InputError(
                _(
                    "The unit of a {quantity} is ratio or %.",
                    quantity=term("quantity", self.quantity),
                ),
                "unit",
            )
        if isinstance(self.model, ByState):
            largest = max(max(row.values) for row in self.model.rows)
            if largest * RATIO_UNITS[self.unit] > 1:
                raise InputError(
                    _(
                        "A {quantity} of {largest:g} ({unit}) is more than the whole. Check the "
                        "unit.",
                        quantity=term("quantity", self.quantity),
                        largest=largest,
                        unit=self.unit,
                    ),
                    "model",
                )
        return self
