"""A record as the rows that store it."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from catalog.records import Record, canonical_json, content_hash, parse_record
from catalog.search.indexing import (
    facet_columns,
    facet_terms,
    limit_state_rows,
    linked_keys,
    search_terms,
)


@dataclass(frozen=True)
class Prepared:
    """Plain data, so that another process can make it and hand it over quickly."""

    text: str
    content_hash: str
    columns: dict[str, Any]
    limit_states: list[dict[str, Any]]
    links: set[str]
    terms: list[str]

    @classmethod
    def of(cls, record_id: str, record: Record) -> Self:
        text, columns = canonical_json(record), facet_columns(record)
        terms = [*search_terms(record_id, record), *facet_terms(columns)]
        states = limit_state_rows(record)
        return cls(text, content_hash(text), columns, states, linked_keys(record), terms)

    @cached_property
    def record(self) -> Record:
        return parse_record(json.loads(self.text))
