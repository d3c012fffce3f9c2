"""What a comparison of retrofit levels takes."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Name
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _
from fragcat_compute.queries.declaration import QueryInput
from fragcat_compute.queries.inputs import Amount, AmountOrZero, DiscountRate, TypedQuantity, Years
from fragcat_compute.queries.retrofits.retrofit_costs import (
    Horizon,
)
from fragcat_compute.queries.risks.sites import SiteInput


class RetrofitInput(SiteInput, QueryInput):
    family: Annotated[Name, Asked(_("Structure"))]
    """The retrofit family whose demand models are compared, such as memphis-hospital."""
    model: Annotated[
        tuple[RecordReference, ...],
        Field(max_length=100),
        Asked(_("Revisions to compare"), _("For drafts: a.brace-0@1; …")),
    ] = ()
    """The family's revisions to compare, such as drafts. The default is the published ones."""
    economic_loss: Annotated[
        RecordReference | None,
        Asked(_("Economic loss"), kinds=("consequence",), blank=_("the structure's own")),
    ] = None
    """The id of the function that gives the economic loss from the demand. The default is
    FAMILY.economic-loss."""
    life_loss: Annotated[
        RecordReference | None,
        Asked(_("Life loss"), kinds=("consequence",), blank=_("the structure's own")),
    ] = None
    """The id of the function that gives the share of the occupants who are lost. The default is
    FAMILY.life-loss."""
    floor_area: Annotated[
        TypedQuantity | None, Asked(_("Floor area"), dimension="area", alias="total_floor_area")
    ] = None
    """The floor area of the whole building, with its unit. A loss or a cost per area needs it."""
    value: Annotated[Amount | None, Asked(_("Replacement value"))] = None
    """The building's replacement value. An economic loss that is a share of the value needs it."""
    occupants: Annotated[AmountOrZero, Asked(_("Occupants"))]
    """The mean number of people inside the building. Give 0 to leave the loss of life out."""
    unit_cost: Annotated[
        AmountOrZero | None,
        Asked(_("Unit cost"), _("Per unit of level and of the loss function's area")),
    ] = None
    """The cost of the retrofit per unit of level. If the loss is per floor area, this cost is per
    floor area too."""
    costs: Annotated[
        tuple[AmountOrZero, ...],
        Field(max_length=100),
        Asked(_("Costs"), _("From the lowest level up: 0; 150000; 260000"), flag="cost"),
    ] = ()
    """The whole cost of each level, from the lowest level up, in place of a unit cost."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The building's remaining life, in years."""
    horizon: Annotated[
        Horizon,
        Asked(
            _("Losses to count"),
            choices={"largest-event": _("The largest event's"), "annual": _("Every year's")},
        ),
    ] = "largest-event"
    """Which losses to count: that of the largest event in the years, as Park & Choi (2008) do, or
    the sum of every year's loss."""
    discount_rate: Annotated[DiscountRate, Asked(_("Discount rate"), _("Such as 5 %."))] = 0.05
    """The discount rate per year on the economic loss, as a share or a percentage."""
    value_of_life: Annotated[AmountOrZero, Asked(_("Value of a life"))] = 5_000_000
    """The value of one life, in the currency of the economic loss."""
    demand_cap: Annotated[
        TypedQuantity | None,
        Asked(_("Demand cap"), _("Losses stop growing here. The default is each loss function's.")),
    ] = None
    """The demand at which losses stop growing. The default is each loss function's own cap."""

    @model_validator(mode="after")
    def _one_kind_of_cost(self) -> Self:
        if (self.unit_cost is None) != bool(self.costs):
            raise InputError(
                _("Give either {--unit-cost}, or the cost of each level in {--costs}."), "unit_cost"
            )
        return self
