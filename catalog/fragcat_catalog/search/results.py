"""Running a search: the page of records, and the counts by facet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_
from typing import Any

from sqlalchemy import Connection, LargeBinary, Row, case, func, literal, select

from fragcat_catalog.database.bulk import among, in_parts
from fragcat_catalog.database.tables import (
    records,
    release_members,
    releases,
    revisions,
    search_order,
)
from fragcat_catalog.errors import listed, quoted
from fragcat_catalog.ids import id_key
from fragcat_catalog.measures import KNOWN_MEASURES, MeasureName
from fragcat_catalog.reading import EVERY_REVISION, Reader
from fragcat_catalog.records import MODELS
from fragcat_catalog.records.base import Storeys
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.bitmaps import Bits, union
from fragcat_catalog.search.conditions import Facets, filters_of, query_words
from fragcat_catalog.search.indexing import FACETS
from fragcat_catalog.search.request import (
    FacetCount,
    SearchFilters,
    SearchItem,
    SearchRequest,
    SearchResult,
)
from fragcat_catalog.text import _, field_name, term

_MAX_FACET_VALUES = 50
# Up to this many matches are fetched and sorted. More are found by walking the ids in order.
_MAX_SORTED = 1000
_COPIED = [name for name in SearchItem.model_fields if name in revisions.c]
_ONE_BYTE_EACH = bytes.maketrans(b"01", b"\0\1")


class _Matches:
    def __init__(self, reader: Reader, request: SearchFilters) -> None:
        self.reader = reader.as_of(request.release, retired=request.retired)
        connection = self.reader.connection
        self.facets = bitmaps.by_facet(connection)
        self.visible = _visible(self.reader, self.facets)
        self.filters = filters_of(connection, request, self.facets)
        words = [bitmaps.with_word(connection, word) for word in query_words(request.text)]
        if request.text:
            self.filters["text"] = _all_of(begun for begun, __ in words) if words else 0
        self.found = self.visible & _all_of(self.filters.values())
        whole_words = [whole for __, whole in words]
        self.ranks = _ranks(connection, self.found, request.text, whole_words, self.facets)

    def counts(self, facet: str) -> list[FacetCount]:
        others = _all_of(bits for name, bits in self.filters.items() if name != facet)
        return _counts(self.facets[facet], self.visible & others)


def search(reader: Reader, request: SearchRequest, *, with_facets: bool = True) -> SearchResult:
    matches = _Matches(reader, request)
    page = _page(reader.connection, matches.ranks, request.offset, request.limit)
    return SearchResult(
        total=matches.found.bit_count(),
        offset=request.offset,
        limit=request.limit,
        items=_items(reader.connection, page),
        facets={name: matches.counts(name) for name in FACETS if with_facets},
        warnings=[] if matches.found else _why_nothing(matches, request),
    )


def every_match(reader: Reader, request: SearchFilters) -> list[int]:
    """The keys of the revisions, in the order of a search."""
    matches = _Matches(reader, request)
    return _page(reader.connection, matches.ranks, 0, matches.found.bit_count())


def first_of_kind(reader: Reader, kind: str, limit: int, *, but_scheme: str) -> dict[str, str]:
    """Their names, by id."""
    facets = bitmaps.by_facet(reader.connection, "kind", "scheme", "standing")
    wanted = _visible(reader, facets) & facets["kind"].get(kind, 0)
    pks = _page(reader.connection, [wanted & ~facets["scheme"].get(but_scheme, 0)], 0, limit)
    query = select(records.c.id, revisions.c.name).select_from(EVERY_REVISION)
    query = query.where(among(reader.connection, revisions.c.pk, pks)).order_by(records.c.id_key)
    return dict(reader.connection.execute(query).all())


def facet_counts(reader: Reader, facet: str) -> list[FacetCount]:
    facets = bitmaps.by_facet(reader.connection, facet, "standing")
    return _counts(facets[facet], _visible(reader, facets))


def measures_in_use(reader: Reader, kinds: Sequence[str]) -> list[MeasureName]:
    """The measures of the records of these kinds, with the well-known ones first."""
    facets = bitmaps.by_facet(reader.connection, "kind", "measure", "period", "standing")
    wanted = _visible(reader, facets) & union(facets["kind"].get(kind, 0) for kind in kinds)
    periods: dict[float | None, Bits] = {None: ~union(facets["period"].values())}
    periods |= {float(text): bits for text, bits in facets["period"].items()}
    found = [
        MeasureName(name, period)
        for name, named in facets["measure"].items()
        for period, timed in periods.items()
        if wanted & named & timed
    ]
    rank = {name: position for position, name in enumerate(KNOWN_MEASURES)}
    return sorted(found, key=lambda m: (rank.get(m.name, len(rank)), m.name, m.period or 0))


def _all_of(sets: Iterable[Bits]) -> Bits:
    return reduce(and_, sets, -1)


def _visible(reader: Reader, facets: Facets) -> Bits:
    if reader.release is None:
        return facets["standing"].get("retired" if reader.sees_retired else "current", 0)
    release = select(releases.c.pk).where(releases.c.tag == reader.release).scalar_subquery()
    members = select(release_members.c.revision_pk).where(release_members.c.release_pk == release)
    return bitmaps.selected(reader.connection, members)


def _counts(values: Mapping[str, Bits], within: Bits) -> list[FacetCount]:
    counts = [(-(bits & within).bit_count(), value) for value, bits in values.items()]
    commonest = sorted(counts)[:_MAX_FACET_VALUES]
    return [FacetCount(value=value, count=-count) for count, value in commonest if count]


def _ranks(
    connection: Connection, found: Bits, text: str, whole_words: Sequence[Bits], facets: Facets
) -> Iterator[Bits]:
    """The id itself first, then whole words before prefixes, then classes before their curves."""
    tiers = [found]
    for whole in whole_words:
        tiers = [
            fewer & whole | same & ~whole
            for fewer, same in zip([*tiers, 0], [0, *tiers], strict=True)
        ]
    if text:
        named = select(search_order.c.revision_pk).where(search_order.c.id_key == id_key(text))
        itself = bitmaps.bits_of(connection.scalars(named).all())
        tiers = [found & itself, *(tier & ~itself for tier in tiers)]
    return (tier & facets["kind"].get(kind, 0) for tier in tiers for kind in MODELS)


def _page(connection: Connection, ranks: Iterable[Bits], offset: int, limit: int) -> list[int]:
    page: list[int] = []
    for rank in ranks:
        size = rank.bit_count()
        if size > offset and len(page) < limit:
            page += _by_id(connection, rank, offset, min(limit - len(page), size - offset))
        offset = max(offset - size, 0)
    return page


def _by_id(connection: Connection, bits: Bits, offset: int, limit: int) -> Sequence[int]:
    # Byte n of the flags says whether the revision n belongs, counting from 1 as SQL does.
    flags = f"{bits:b}"[-2::-1].encode().translate(_ONE_BYTE_EACH)
    if bits.bit_count() <= _MAX_SORTED:
        pks, at = [], 0
        while at := flags.find(1, at) + 1:
            pks.append(at)
        keys = select(records.c.id_key, revisions.c.pk).join(revisions)
        rows = connection.execute(keys.where(among(connection, revisions.c.pk, pks)))
        return [pk for __, pk in sorted(map(tuple, rows))[offset : offset + limit]]
    pk = search_order.c.revision_pk
    belongs = func.substr(literal(flags, LargeBinary), pk, 1) == literal(b"\1", LargeBinary)
    # The range is the quicker test. Inside a CASE, neither tempts PostgreSQL to sort, and not walk.
    in_range = pk.between(flags.find(1) + 1, len(flags))
    query = select(pk).where(case((in_range, belongs), else_=False)).order_by(search_order.c.id_key)
    return connection.scalars(query.limit(limit).offset(offset)).all()


def _items(connection: Connection, pks: Sequence[int]) -> list[SearchItem]:
    query = select(
        records.c.id,
        *revisions.c["pk", "number", "period", "storeys_lowest", "storeys_highest"],
        *(revisions.c[name] for name in _COPIED),
    ).select_from(EVERY_REVISION)
    rows = {
        row.pk: row
        for part in in_parts(pks)
        for row in connection.execute(query.where(among(connection, revisions.c.pk, part)))
    }
    return [_item(rows[pk]) for pk in pks]


def _item(row: Row[Any]) -> SearchItem:
    values = {name: getattr(row, name) for name in _COPIED}
    values["measure"] = row.measure and str(MeasureName(row.measure, row.period))
    storeys = row.storeys_lowest and Storeys(lowest=row.storeys_lowest, highest=row.storeys_highest)
    return SearchItem(id=row.id, revision=row.number, storeys=storeys and str(storeys), **values)


def _why_nothing(matches: _Matches, request: SearchFilters) -> list[str]:
    """Point at any filter that no record at all fits, since that is usually a typo."""
    filters, facets, visible = matches.filters, matches.facets, matches.visible
    notes = [
        _(
            "No record has the {facet} {value}. The catalog has {known}.",
            facet=field_name(facet),
            value=quoted(getattr(request, facet)),
            known=listed([term(facet, one.value) for one in _counts(facets[facet], visible)]),
        )
        for facet in FACETS
        if facet in filters and not filters[facet] & visible
    ]
    unmatched = "text" in filters and not filters["text"] & visible
    if unmatched and (near := matches.reader.near_ids(request.text)):
        notes.append(_("Did you mean {names}?", names=listed(near, "or")))
    return notes
