"""A record as the rows that store it."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from fragcat_catalog.records import Record, canonical_json, content_hash, record_from_json
from fragcat_catalog.search.indexing import Indexed

_NOT_FIGURES = {"name", "korean_name", "description", "aliases", "provenance", "derivation"}
_NOT_FIGURES |= {"asset", "hazard", "loss_type", "extras", "uncertainty"}


def figures_digest(canonical_text: str) -> int:
    """The same for a record and its copies, whatever they are called or said to describe."""
    content = json.loads(canonical_text, parse_float=str)
    for state in content.get("limit_states", ()):
        state.pop("description", None)
    figures = repr([item for item in content.items() if item[0] not in _NOT_FIGURES])
    return int.from_bytes(hashlib.sha256(figures.encode()).digest()[:8], signed=True)


@dataclass(frozen=True)
class Prepared:
    """Plain data, so that another process can make it and hand it over quickly."""

    text: str
    content_hash: str
    indexed: Indexed
    figures: int

    @classmethod
    def of(cls, record_id: str, record: Record) -> Self:
        text = canonical_json(record)
        return cls(text, content_hash(text), Indexed.of(record_id, record), figures_digest(text))

    @cached_property
    def record(self) -> Record:
        return record_from_json(self.text)
