"""Building classes, and which records serve them."""

from collections import defaultdict
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import (
    Fraction,
    Frozen,
    Keyword,
    Number,
    Positive,
    StoreyCount,
    require_sum_of_one,
)
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records.base import Quantity, RecordBase
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import CodeLevel

STRUCTURAL = "structural"


class ServingRecord(Frozen):
    record: RecordReference
    """The id of a curve, a capacity or a consequence."""
    role: Keyword = STRUCTURAL
    """The component that a curve describes, or `capacity`, `casualties` or `contents`."""
    code_level: CodeLevel | None = None
    """The level of seismic design that the record is for."""
    weight: Annotated[Fraction, Field(gt=0)] | None = None
    """The share of the class that this record stands for, when the class is a mixture."""


class BuildingClass(RecordBase):
    kind: Literal["building class"]
    served_by: Annotated[tuple[ServingRecord, ...], Field(max_length=200)] = ()
    """The records that answer for this class."""
    counterparts: Annotated[tuple[RecordReference, ...], Field(max_length=20)] = ()
    """Classes whose capacity curve it borrows, by the storeys. Without them, the first counts."""
    typical_storeys: StoreyCount | None = None
    """The number of storeys of a typical building."""
    roof_height: Quantity | None = None
    """The height of a typical building."""
    period_s: Positive | None = None
    """The first elastic period, in seconds."""
    collapse_given_complete: Fraction | None = None
    """The share of completely damaged buildings that collapse."""
    floor_mass_kg_m2: Positive | None = None
    """The mass of one square metre of floor, in kg."""
    period_coefficient: Positive | None = None
    """C_T in T = C_T * height^0.75, with the height in metres."""
    response_modification: Positive | None = None
    """R, which multiplies the dynamic force of a debris flow."""
    material_stock_pct: Annotated[Number, Field(ge=0, le=100)] | None = None
    """The share of the national building stock that is of this material."""
    second_choice: bool = False
    """A description means this class only when no other class fits it."""

    @property
    def code_levels(self) -> list[str]:
        return list(dict.fromkeys(link.code_level for link in self.served_by if link.code_level))

    @model_validator(mode="after")
    def _is_a_class(self) -> Self:
        if not self.asset.code:
            raise InputError(_("A building class needs a scheme and a code."), "asset.code")
        mixtures = defaultdict(list)
        for link in self.served_by:
            if link.weight is not None:
                mixtures[link.role, link.code_level].append(link.weight)
        for weights in mixtures.values():
            require_sum_of_one(weights, "served_by")
        return self
