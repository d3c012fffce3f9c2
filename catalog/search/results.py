"""Running a search: the page of records, and the counts by facet."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Row, case, func, literal, select

from catalog.database.tables import records, revisions
from catalog.errors import listed, quoted
from catalog.ids import id_key
from catalog.measures import KNOWN_MEASURES, MeasureName
from catalog.reading import Reader
from catalog.records import MODELS
from catalog.records.base import Storeys
from catalog.search.conditions import FACETS, Condition, conditions, has_term, query_words
from catalog.search.request import FacetCount, SearchItem, SearchRequest, SearchResult

_MAX_FACET_VALUES = 50
_COPIED = [name for name in SearchItem.model_fields if name in revisions.c]


def search(reader: Reader, request: SearchRequest, *, with_facets: bool = True) -> SearchResult:
    reader = reader.as_of(request.release, retired=request.retired)
    filters = conditions(request)
    counting = select(func.count()).select_from(reader.visible).where(*filters.values())
    total = reader.connection.execute(counting).scalar_one()
    page = (
        select(
            records.c.id,
            *revisions.c["number", "period", "storeys_lowest", "storeys_highest"],
            *(revisions.c[name] for name in _COPIED),
        )
        .select_from(reader.visible)
        .where(*filters.values())
        .order_by(*_ranking(request.text))
        .limit(request.limit)
        .offset(request.offset)
    )
    return SearchResult(
        total=total,
        offset=request.offset,
        limit=request.limit,
        items=[_item(row) for row in reader.connection.execute(page)],
        facets={name: facet_counts(reader, name, filters) for name in FACETS if with_facets},
        warnings=[] if total else _why_nothing(reader, request, filters),
    )


def facet_counts(reader: Reader, facet: str, filters: dict[str, Condition]) -> list[FacetCount]:
    column = revisions.c[facet]
    others = [condition for name, condition in filters.items() if name != facet]
    rows = reader.connection.execute(
        select(column, func.count())
        .select_from(reader.visible)
        .where(column.is_not(None), *others)
        .group_by(column)
    )
    commonest = sorted(rows, key=lambda row: (-row[1], row[0]))[:_MAX_FACET_VALUES]
    return [FacetCount(value=value, count=count) for value, count in commonest]


def _ranking(text: str) -> list[Any]:
    """The id itself first, then whole words before prefixes, then classes before their curves."""
    by_kind = case({kind: rank for rank, kind in enumerate(MODELS)}, value=revisions.c.kind)
    order = [by_kind, records.c.id_key]
    if not text:
        return order
    whole_words = [case((has_term(word, whole=True), 1), else_=0) for word in query_words(text)]
    is_the_id = case((records.c.id_key == id_key(text), 100), else_=0)
    return [sum(whole_words, is_the_id).desc(), *order]


def _item(row: Row[Any]) -> SearchItem:
    values = {name: getattr(row, name) for name in _COPIED}
    values["measure"] = row.measure and str(MeasureName(row.measure, row.period))
    storeys = row.storeys_lowest and Storeys(lowest=row.storeys_lowest, highest=row.storeys_highest)
    return SearchItem(id=row.id, revision=row.number, storeys=storeys and str(storeys), **values)


def _why_nothing(
    reader: Reader, request: SearchRequest, filters: dict[str, Condition]
) -> list[str]:
    """Point at any filter that no record at all fits, since that is usually a typo."""
    notes = []
    for facet in FACETS:
        if facet in filters and not _any_record(reader, filters[facet]):
            known = [count.value for count in facet_counts(reader, facet, {})]
            notes.append(
                f"No record has the {facet.replace('_', ' ')} {quoted(getattr(request, facet))}. "
                f"The catalog has {listed(known)}."
            )
    unmatched = "text" in filters and not _any_record(reader, filters["text"])
    if unmatched and (near := reader.near_ids(request.text)):
        notes.append(f"Did you mean {listed(near, 'or')}?")
    return notes


def _any_record(reader: Reader, condition: Condition) -> bool:
    query = select(literal(1)).select_from(reader.visible).where(condition).limit(1)
    return reader.connection.scalar(query) is not None


def measures_in_use(reader: Reader, kinds: Sequence[str]) -> list[MeasureName]:
    """The measures of the records of these kinds, with the well-known ones first."""
    query = select(*revisions.c["measure", "period"]).select_from(reader.visible).distinct()
    rows = reader.connection.execute(query.where(revisions.c.kind.in_(kinds)))
    rank = {name: position for position, name in enumerate(KNOWN_MEASURES)}
    found = [MeasureName(*row) for row in rows]
    return sorted(found, key=lambda m: (rank.get(m.name, len(rank)), m.name, m.period or 0))
