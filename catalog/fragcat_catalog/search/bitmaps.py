"""The search index: for each term, the set of revisions that have it, as the bits of an integer.

Sets of 100,000 revisions are then joined and counted in microseconds, alike in both engines. A
word is a term, and so is each facet value, written `=facet=value`. Every search reads every facet,
except those whose name begins with `~`.
"""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    Text,
    and_,
    bindparam,
    cast,
    func,
    or_,
    select,
)

from fragcat_catalog.database.bulk import among, in_parts, insert_rows
from fragcat_catalog.database.tables import search_bitmaps
from fragcat_catalog.memory import remembered

Bits = int
"""Bit n is set when the revision with the key n belongs."""
Facets = Mapping[str, Mapping[str, Bits]]
Blocks = Mapping[tuple[str, int], Bits]

# A change rewrites one block of each of its terms. Migration 0003 has the same size.
_BLOCK = 8192
_LAST_CHARACTER = chr(0x10FFFF)
_ONE = ord("1")
_columns = search_bitmaps.c
_BLOCKS = select(*_columns["term", "lowest", "bits"])
_IN_RANGE = _BLOCKS.where(_columns.term >= bindparam("low"), _columns.term < bindparam("high"))
_IS_USUAL_FACET = and_(_columns.term >= "=", _columns.term < "=~")


def facet_term(facet: str, value: object) -> str:
    return f"={facet}={value}"


def bits_of(pks: Sequence[int], base: int = 0) -> Bits:
    digits = bytearray(b"0") * (max(pks, default=base) - base + 1)
    for pk in pks:
        digits[pk - base] = _ONE
    return int(digits[::-1], 2)


def selected(connection: Connection, pks: Select[Any]) -> Bits:
    """The revisions that a query names. One long text is much quicker to fetch than many rows."""
    column = pks.subquery().c[0]
    text = connection.scalar(select(func.aggregate_strings(cast(column, Text), ",")))
    return bits_of(json.loads(f"[{text or ''}]"))


@remembered
def with_word(connection: Connection, word: str) -> tuple[Bits, Bits]:
    """The revisions with a term that the word begins, and those with the word itself."""
    found = _joined(connection.execute(_IN_RANGE, {"low": word, "high": word + _LAST_CHARACTER}))
    return union(found.values()), found.get(word, 0)


def by_facet(connection: Connection, *facets: str) -> Facets:
    """The revisions with each value of each facet. With none named, of the usual ones."""
    return defaultdict(dict, _by_facet(connection, facets))


@remembered
def _by_facet(connection: Connection, facets: tuple[str, ...]) -> Facets:
    found: dict[str, dict[str, Bits]] = defaultdict(dict)
    named = [_begins(facet_term(facet, "")) for facet in facets]
    for term, bits in _read(connection, or_(*named) if named else _IS_USUAL_FACET).items():
        _, facet, value = term.split("=", 2)
        found[facet][value] = bits
    return found


def with_value(connection: Connection, facet: str, value: str) -> Bits:
    return union(_read(connection, _columns.term == facet_term(facet, value)).values())


def shared_with(connection: Connection, facet: str, bits: Bits) -> Iterator[tuple[int, Bits]]:
    """For each value that some of `bits` have: the lowest such key, and those bits from it up.

    Short integers make this quick for a facet that has thousands of values.
    """
    data = bits.to_bytes(bits.bit_length() // 8 + 1, "little")
    for start, own in _trimmed(connection, facet):
        beside = data[start : start + own.bit_length() // 8 + 1]
        if shared := own & int.from_bytes(beside, "little"):
            skipped = (shared & -shared).bit_length() - 1
            yield 8 * start + skipped, shared >> skipped


@remembered
def _trimmed(connection: Connection, facet: str) -> list[tuple[int, Bits]]:
    """For each value: how many empty bytes its set begins with, and the set without them."""
    found: dict[str, tuple[int, Bits]] = {}
    query = _BLOCKS.where(_begins(facet_term(facet, "")))
    for term, lowest, bits in connection.execute(query.order_by(*search_bitmaps.primary_key)):
        start, earlier = found.get(term, (lowest // 8, 0))
        found[term] = start, earlier | int(bits, 16) << lowest - 8 * start
    return list(found.values())


def words_of_length(connection: Connection, shortest: int, longest: int) -> Sequence[str]:
    fits = _columns.term >= "a", func.length(_columns.term).between(shortest, longest)
    return connection.scalars(select(_columns.term).where(*fits).distinct()).all()


def intersection(sets: Iterable[Bits]) -> Bits:
    common = -1
    for bits in sets:
        common &= bits
    return common


def union(sets: Iterable[Bits]) -> Bits:
    joined = 0
    for bits in sets:
        joined |= bits
    return joined


def _begins(start: str) -> ColumnElement[bool]:
    return and_(_columns.term >= start, _columns.term < start + _LAST_CHARACTER)


def _read(connection: Connection, condition: ColumnElement[bool]) -> dict[str, Bits]:
    return _joined(connection.execute(_BLOCKS.where(condition)))


def _joined(rows: Any) -> dict[str, Bits]:
    found: dict[str, Bits] = defaultdict(int)
    for term, lowest, bits in rows.all():
        found[term] |= int(bits, 16) << lowest
    return found


def change(
    connection: Connection,
    added: Mapping[str, Iterable[int]],
    removed: Mapping[str, Iterable[int]] | None = None,
) -> None:
    """Take revisions out of terms, and then put others in."""
    change_blocks(connection, by_block(added), by_block(removed or {}))


def change_blocks(connection: Connection, setting: Blocks, clearing: Blocks | None = None) -> None:
    clearing = clearing or {}
    keys = setting.keys() | clearing.keys()
    stored = _stored(connection, keys)
    inserts, updates = [], []
    for term, block in keys:
        bits = stored.get((term, block), 0) & ~clearing.get((term, block), 0)
        bits |= setting.get((term, block), 0)
        skipped = max((bits & -bits).bit_length() - 1, 0)
        row = {"lowest": block * _BLOCK + skipped, "bits": f"{bits >> skipped:x}"}
        if (term, block) in stored:
            updates.append(row | {"its_term": term, "its_block": block})
        elif bits:
            inserts.append(row | {"term": term, "block": block})
    insert_rows(connection, search_bitmaps, inserts)
    if updates:
        its = _columns.term == bindparam("its_term"), _columns.block == bindparam("its_block")
        connection.execute(search_bitmaps.update().where(*its), updates)


def by_block(members: Mapping[str, Iterable[int]]) -> Blocks:
    blocks = {}
    for term, pks in members.items():
        left = sorted(pks)
        while left:
            block = left[-1] // _BLOCK
            start = bisect_left(left, block * _BLOCK)
            blocks[term, block] = bits_of(left[start:], block * _BLOCK)
            del left[start:]
    return blocks


def _stored(connection: Connection, keys: set[tuple[str, int]]) -> dict[tuple[str, int], Bits]:
    in_blocks = _columns.block.in_({block for _, block in keys})
    return {
        (row.term, row.block): int(row.bits, 16) << row.lowest % _BLOCK
        for terms in in_parts(list({term for term, _ in keys}))
        for row in connection.execute(
            search_bitmaps.select().where(among(connection, _columns.term, terms), in_blocks)
        )
    }
