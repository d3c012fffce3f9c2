"""A mapping from an inventory's own classes to the catalog's curves and classes."""

from collections import defaultdict
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import blaming
from fragcat_catalog.fields import Fraction, Frozen, Name, require_sum_of_one
from fragcat_catalog.ids import RecordReference, id_key
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.vocabulary import CodeLevel

MAX_ENTRIES = 50_000


class MappingEntry(Frozen):
    code: Name
    """The class as the inventory writes it."""
    record: RecordReference
    """A curve or a building class. A portfolio's collection goes before it, if one is given."""
    code_level: CodeLevel | None = None
    """The level of seismic design, when the record is a building class."""
    weight: Annotated[Fraction, Field(gt=0)] = 1
    """The weights of one code sum to 1."""


class ClassMapping(RecordBase):
    kind: Literal["mapping"]
    entries: Annotated[tuple[MappingEntry, ...], Field(min_length=1, max_length=MAX_ENTRIES)]
    """Which record answers for each class of an inventory."""

    def by_code(self) -> dict[str, list[MappingEntry]]:
        """Codes match without regard to case, as ids do."""
        found = defaultdict(list)
        for entry in self.entries:
            found[id_key(entry.code)].append(entry)
        return dict(found)

    @model_validator(mode="after")
    def _weights_sum_to_one(self) -> Self:
        for entries in self.by_code().values():
            with blaming("entries", f"{entries[0].code}: "):
                require_sum_of_one([entry.weight for entry in entries], "entries")
        return self
