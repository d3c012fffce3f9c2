"""What a reader hands to an import."""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from fragcat_catalog.prepared import Prepared
from fragcat_catalog.records import Record


@dataclass(frozen=True)
class Incoming:
    """A record from a file."""

    id: str
    record: Record
    """As it is stored when the id is new."""
    stated: Mapping[str, Any] | None = None
    """The fields that the file gives. An existing record keeps its others. None: it gives all."""
    is_exported: bool = False
    """Its id is one of the catalog's own, so it means that record whatever it is for."""


@dataclass(frozen=True)
class Packed:
    """An incoming record that another process has read. It is unpacked only to be merged."""

    id: str
    prepared: Prepared
    stated: bytes

    @classmethod
    def of(cls, one: Incoming) -> Self:
        return cls(one.id, Prepared.of(one.id, one.record), pickle.dumps(one.stated))

    def unpacked(self) -> Incoming:
        return Incoming(self.id, self.prepared.record, pickle.loads(self.stated))


@dataclass(frozen=True)
class Skipped:
    """Something that is valid in its own format, but that no record can hold."""

    id: str
    reason: str
