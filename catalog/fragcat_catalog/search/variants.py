"""Families of near-identical records, such as one kind of house with every kind of roof."""

import hashlib
import re
from functools import lru_cache

from sqlalchemy import Connection

from fragcat_catalog.ids import collection_of
from fragcat_catalog.records import Record
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.bitmaps import Bits

FAMILY = "~family"
_SMALLEST_GROUP = 3
_SHORT_LIST = 20
_GEM_MATERIAL_AND_SYSTEM = re.compile(r"[A-Z][^_/]*[_/]L[A-Z]+")
# Not the stop of an abbreviation, as in "St. Louis" or "Kim et al. 2005".
_SENTENCE_END = re.compile(r"(?<=[^\s.]{4})\. ")


def family_of(record_id: str, record: Record) -> str | None:
    """Variants share the first sentence of their names, or the start of a GEM taxonomy code."""
    code = _GEM_MATERIAL_AND_SYSTEM.match(record.asset.code or "")
    first, *others = _SENTENCE_END.split(record.name, 1)
    if not (code or others):
        return None
    return _key(collection_of(record_id), record.kind, code[0] if code else first)


@lru_cache(maxsize=256)
def _key(*parts: str | None) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def folded(connection: Connection, found: Bits) -> tuple[Bits, dict[int, int]]:
    """The revisions to leave out, and for the one that stands for a family, how many that is."""
    hidden, others = 0, dict[int, int]()
    if found.bit_count() <= _SHORT_LIST:
        return hidden, others
    for first, members in bitmaps.shared_with(connection, FAMILY, found):
        if (count := members.bit_count()) >= _SMALLEST_GROUP:
            hidden |= (members ^ 1) << first
            others[first] = count - 1
    return hidden, others
