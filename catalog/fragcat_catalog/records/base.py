"""What every record kind has: a name, what it describes, and where it comes from."""

from functools import cache
from typing import Annotated, Literal, Self

from pydantic import Field, JsonValue, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, Keyword, Name, Number, StoreyCount, Text
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.records.uncertainty import Uncertainty
from fragcat_catalog.text import _, term
from fragcat_catalog.vocabulary import CodeLevel, HazardName, Material, System


class Provenance(Frozen):
    source: Name
    """A short name for the source, such as 'Park & Choi 2008'."""
    citation: Text | None = None
    table: Name | None = None
    """Where in the source the figures stand."""
    licence: Name | None = None
    approach: Literal["empirical", "analytical", "judgemental", "hybrid"] | None = None
    caveats: tuple[Text, ...] = ()


class Derivation(Frozen):
    """How a fitted or derived record was made."""

    method: Name
    inputs: dict[Name, JsonValue] = Field(default_factory=dict)
    records: tuple[RecordReference, ...] = ()
    """The revisions that it used."""


class Quantity(Frozen):
    value: Number
    unit: UnitSymbol

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}"


class Storeys(Frozen):
    lowest: StoreyCount
    highest: StoreyCount | None = None
    """Leave it out when the range has no upper end."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.highest is not None and self.highest < self.lowest:
            raise InputError(_("The storey range {storeys} runs backwards.", storeys=self))
        return self

    def __contains__(self, count: int) -> bool:
        return self.lowest <= count and (self.highest is None or count <= self.highest)

    def __str__(self) -> str:
        if self.highest is None:
            return term("storeys", "any") if self.lowest == 1 else f"{self.lowest}+"
        return str(self.lowest) if self.lowest == self.highest else f"{self.lowest}-{self.highest}"


class Asset(Frozen):
    """The structure, or the part of one, that a record describes."""

    scheme: Keyword | None = None
    code: Name | None = None
    material: Material | None = None
    system: System | None = None
    storeys: Storeys | None = None
    code_level: CodeLevel | None = None
    occupancy: Name | None = None
    component: Keyword | None = None

    @model_validator(mode="after")
    def _code_has_a_scheme(self) -> Self:
        if self.code and not self.scheme:
            raise InputError(_("The class code {code} needs its scheme.", code=self.code), "scheme")
        return self


@cache
def _no_asset() -> Asset:
    """Each dump compares the asset with its default, so that is made once."""
    return Asset()


class RecordBase(Frozen):
    name: Name
    description: Text | None = None
    aliases: Annotated[tuple[Name, ...], Field(max_length=50)] = ()
    hazard: HazardName | None = None
    asset: Asset = Field(default_factory=_no_asset)
    provenance: Provenance
    derivation: Derivation | None = None
    uncertainty: Uncertainty | None = None
    """How well the parameters of fitted lognormal curves or a fitted demand model are known."""

    @model_validator(mode="after")
    def _uncertainty_still_holds(self) -> Self:
        if self.uncertainty and not self.uncertainty.describes(self):
            raise InputError(
                _(
                    "The uncertainty was estimated for other parameters or another measure than "
                    "the record has. Remove it, or fit the record again."
                ),
                "uncertainty",
            )
        return self
