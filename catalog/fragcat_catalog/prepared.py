"""A record as the rows that store it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from fragcat_catalog.records import Record, canonical_json, content_hash, record_from_json
from fragcat_catalog.search.indexing import Indexed


@dataclass(frozen=True)
class Prepared:
    """Plain data, so that another process can make it and hand it over quickly."""

    text: str
    content_hash: str
    indexed: Indexed

    @classmethod
    def of(cls, record_id: str, record: Record) -> Self:
        text = canonical_json(record)
        return cls(text, content_hash(text), Indexed.of(record_id, record))

    @cached_property
    def record(self) -> Record:
        return record_from_json(self.text)
