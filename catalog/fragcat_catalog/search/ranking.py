"""The order of a search's results. Ranks are sets of revisions, and each is listed by id."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, LargeBinary, case, func, literal, select

from fragcat_catalog.database.tables import limit_states, records, revisions, search_order
from fragcat_catalog.measures import KNOWN_MEASURES
from fragcat_catalog.records import MODELS
from fragcat_catalog.search.bitmaps import Bits, Facets, union
from fragcat_catalog.search.by_keys import rows_by_keys
from fragcat_catalog.search.meaning import Wish
from fragcat_catalog.search.request import SearchRequest

# Up to this many matches are fetched and sorted. More are found by walking the ids in order.
_MAX_SORTED = 1000
_IDS = select(records.c.id_key, revisions.c.pk).join(revisions)
_EIGHT_FLAGS = [bytes(byte >> at & 1 for at in range(8)) for byte in range(256)]
_NOT_EMPTY = re.compile(rb"[^\0]")
# In an id: a number, the height of a class such as C1L, or a code level.
_ORDERED = re.compile(
    r"\d+|(?:(?<=\d)|(?<=\.urm))[lmh](?=\d?(?:\.|$))|(?<=\.)(?:high|moderate|low|pre)\b"
)
_PLACES = {"l": "a", "m": "b", "h": "c", "high": "1", "moderate": "2", "low": "3", "pre": "4"}


def ranks(found: Bits, named: Bits, wishes: Sequence[Wish], facets: Facets) -> Iterator[Bits]:
    """The record that has the text as its id, and then the others from the best fit down."""
    yield found & named
    schemes, kinds = facets["scheme"], facets["kind"]
    marks = [bits for wish in wishes for bits in (wish.mentioned, wish.described)]
    for shelf in _last(schemes.get("simcenter", 0), found & ~named):
        for fit in _by_count(marks, shelf):
            for whole in _last(facets["minor"].get("yes", 0), fit):
                yield from _by_kind(whole, kinds, schemes.get("esrm20", 0))


def _by_kind(bits: Bits, kinds: Mapping[str, Bits], later: Bits) -> Iterator[Bits]:
    """The hundreds of `later` ones never lead a list that has others, even as its only classes."""
    each = [own for kind in MODELS if (own := bits & kinds.get(kind, 0))]
    leading = next(filter(None, (own & ~later for own in each)), 0)
    yield leading
    for own in each:
        yield from _last(later, own & ~leading)


def _last(later: Bits, bits: Bits) -> Iterator[Bits]:
    behind = bits & later
    return filter(None, (bits ^ behind, behind))


def _by_count(sets: Sequence[Bits], bits: Bits) -> Iterator[Bits]:
    """Those that are in the most sets first."""
    tiers = [bits]
    for one in sets:
        within = [tier & one for tier in tiers]
        outside = [tier ^ part for tier, part in zip(tiers, within, strict=True)]
        tiers = [up | same for up, same in zip([*within, 0], [0, *outside], strict=True)]
    return filter(None, tiers)


def page(
    connection: Connection, ranked: Iterable[Bits], offset: int, limit: int, *order: Any
) -> list[int]:
    """The keys of the revisions. `order` comes before their ids."""
    pks: list[int] = []
    for rank in filter(None, ranked):
        size = rank.bit_count()
        if size > offset:
            pks += _listed(connection, rank, offset, min(limit - len(pks), size - offset), order)
        if len(pks) == limit:
            break
        offset = max(offset - size, 0)
    return pks


def sorted_page(
    connection: Connection, found: Bits, request: SearchRequest, facets: Facets
) -> list[int]:
    """By a parameter. Medians compare in any unit but not across measures, so those stay apart."""
    state, __, parameter = (request.sort or "").rpartition(" ")
    columns = limit_states.c
    value = select(columns.median_si if parameter == "median" else columns.beta)
    if state := state or request.state or "":
        value = value.where(columns.state_key == state.casefold())
    value = value.where(columns.revision_pk == search_order.c.revision_pk)
    severest = value.order_by(columns.position.desc()).limit(1).scalar_subquery()
    order = (severest.desc() if request.descending else severest.asc()).nulls_last()
    curves = found & union(facets["kind"].get(kind, 0) for kind in ("fragility", "vulnerability"))
    parts = _by_measure(curves, facets) if parameter == "median" else [curves]
    return page(connection, [*parts, found ^ curves], request.offset, request.limit, order)


def _by_measure(bits: Bits, facets: Facets) -> Iterator[Bits]:
    periods = [facets["period"][text] for text in sorted(facets["period"], key=float)]
    for name in dict.fromkeys([*KNOWN_MEASURES, *sorted(facets["measure"])]):
        if own := bits & facets["measure"].get(name, 0):
            yield from (own & period for period in (~union(periods), *periods))


def _listed(
    connection: Connection, bits: Bits, offset: int, limit: int, order: Sequence[ColumnElement[Any]]
) -> Sequence[int]:
    if bits.bit_count() <= _MAX_SORTED and not order:
        rows = rows_by_keys(connection, _IDS, _members(bits))
        in_order = sorted((_natural(key), key, pk) for key, pk in rows)
        return [pk for *__, pk in in_order[offset : offset + limit]]
    # Byte n of the flags says whether the revision n belongs, counting from 1 as SQL does.
    flags = f"{bits >> 1:b}".encode()[::-1]
    pk = search_order.c.revision_pk
    belongs = func.substr(literal(flags, LargeBinary), pk, 1) == literal(b"1", LargeBinary)
    # The range is the quicker test. Inside a CASE, neither tempts PostgreSQL to sort, and not walk.
    in_range = pk.between(flags.find(b"1") + 1, len(flags))
    query = select(pk).where(case((in_range, belongs), else_=False))
    query = query.order_by(*order, search_order.c.id_key)
    return connection.scalars(query.limit(limit).offset(offset)).all()


def _as_bytes(bits: Bits) -> bytes:
    return bits.to_bytes(bits.bit_length() // 8 + 1, "little")


def _members(bits: Bits) -> list[int]:
    return [
        8 * byte.start() + at
        for byte in _NOT_EMPTY.finditer(_as_bytes(bits))
        for at, flag in enumerate(_EIGHT_FLAGS[byte[0][0]])
        if flag
    ]


@lru_cache(maxsize=8192)
def _natural(key: str) -> str:
    """So that H2 comes before H10, C1L before C1M and C1H, and high code before moderate."""
    return _ORDERED.sub(lambda part: _PLACES.get(part[0]) or part[0].zfill(8), key)
