"""What every record kind has: a name, what it describes, and where it comes from."""

from functools import cache
from typing import Annotated, Literal, Self

from pydantic import Field, JsonValue, model_validator

from fragcat_catalog.errors import KEEPS_MARKS, InputError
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
    """The full reference to the source."""
    table: Name | None = None
    """Where in the source the figures stand."""
    licence: Name | None = None
    """The terms under which the figures may be used."""
    approach: Literal["empirical", "analytical", "judgemental", "hybrid"] | None = None
    """How the source arrived at its figures."""
    caveats: tuple[Annotated[Text, KEEPS_MARKS], ...] = ()
    """Limits that a user of the record should know."""


class Derivation(Frozen):
    """How a fitted or derived record was made."""

    method: Name
    """The query that made it, such as `fit-stripes`."""
    inputs: dict[Name, JsonValue] = Field(default_factory=dict)
    """That query's inputs, with the data, so that it can be run again."""
    records: tuple[RecordReference, ...] = ()
    """The revisions that it used."""


class Quantity(Frozen):
    value: Number
    """The number."""
    unit: UnitSymbol
    """Its unit, such as `m`."""

    def __str__(self) -> str:
        return f"{self.value:g} {self.unit}"


class Storeys(Frozen):
    lowest: StoreyCount
    """The smallest number of storeys."""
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
    """The classification that the code belongs to, such as hazus."""
    code: Name | None = None
    """The class in that scheme, such as C1L."""
    material: Material | None = None
    """The main structural material."""
    system: System | None = None
    """The system that resists sideways loads."""
    storeys: Storeys | None = None
    """The range of heights, in storeys."""
    code_level: CodeLevel | None = None
    """The level of seismic design."""
    occupancy: Name | None = None
    """The building's use, such as RES1."""
    component: Keyword | None = None
    """The part that is described, when it is not the whole structure."""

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
    """What lists and results call the record."""
    korean_name: Name | None = None
    """What Korean pages call it. The shipped names are translated without it."""
    description: Text | None = None
    """More about it, in plain text."""
    aliases: Annotated[tuple[Name, ...], Field(max_length=50)] = ()
    """Other names that a search finds it by."""
    hazard: HazardName | None = None
    """The peril, such as earthquake or flood."""
    asset: Asset = Field(default_factory=_no_asset)
    """The structure that it describes."""
    provenance: Provenance
    """Where its figures come from."""
    derivation: Derivation | None = None
    """How it was made, if fragcat fitted or derived it."""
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
