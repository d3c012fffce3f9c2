"""Running a search: the page of records, and the counts by facet."""

from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import bindparam, select

from fragcat_catalog.database.bulk import among
from fragcat_catalog.database.tables import (
    limit_states,
    records,
    release_members,
    releases,
    revisions,
    search_order,
)
from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.ids import id_key
from fragcat_catalog.measures import KNOWN_MEASURES, MeasureName
from fragcat_catalog.reading import EVERY_REVISION, Reader
from fragcat_catalog.records.names import shown_name
from fragcat_catalog.search import bitmaps, ranking, variants
from fragcat_catalog.search.bitmaps import Bits, Facets, intersection, union
from fragcat_catalog.search.conditions import filters_of
from fragcat_catalog.search.indexing import FACETS
from fragcat_catalog.search.items import drawn_items, plain_items
from fragcat_catalog.search.meaning import Interpreter
from fragcat_catalog.search.request import FacetCount, SearchFilters, SearchRequest, SearchResult
from fragcat_catalog.search.spelling import respelt
from fragcat_catalog.text import _, coded, field_name, ngettext, own_name, term

_MAX_FACET_VALUES = 50
_WITH_ID = select(search_order.c.revision_pk).where(search_order.c.id_key == bindparam("key"))


class _Matches:
    def __init__(self, reader: Reader, request: SearchFilters) -> None:
        self.reader = reader.as_of(request.release, retired=request.retired)
        connection = self.reader.connection
        self.facets = bitmaps.by_facet(connection)
        self.visible = visible_bits(self.reader, self.facets)
        self.filters = filters_of(self.reader, request, self.facets)
        self.interpreter = Interpreter(connection, self.facets)
        self.wishes, self.named = self.interpreter.wishes(request.text), 0
        if request.text:
            pks = connection.scalars(_WITH_ID, {"key": id_key(request.text)}).all()
            self.named = sum(1 << pk for pk in pks)
            fitting = intersection(wish.found for wish in self.wishes) if self.wishes else 0
            self.filters["text"] = self.named | fitting
        self.found = self.without()

    def without(self, *filters: str) -> Bits:
        return self.visible & intersection(b for n, b in self.filters.items() if n not in filters)

    def ranks(self, hidden: Bits = 0) -> Iterator[Bits]:
        return ranking.ranks(self.found ^ hidden, self.named, self.wishes, self.facets)


def search(
    reader: Reader, request: SearchRequest, *, with_facets: bool = True, drawn: bool = False
) -> SearchResult:
    """`drawn` adds what a list needs for its pictures, which takes reading each record."""
    matches, connection = _Matches(reader, request), reader.connection
    found, hidden, others = matches.found, 0, dict[int, int]()
    if request.sort:
        _require_state(reader, request.sort.rpartition(" ")[0])
        pks = ranking.sorted_page(connection, found, request, matches.facets)
    else:
        if request.grouped and not request.variants_of:
            hidden, others = variants.folded(connection, found & ~matches.named)
        pks = ranking.page(connection, matches.ranks(hidden), request.offset, request.limit)
    suggestion = None if found else _suggestion(matches, request)
    return SearchResult(
        total=found.bit_count(),
        listed=(found ^ hidden).bit_count(),
        offset=request.offset,
        limit=request.limit,
        items=(drawn_items if drawn else plain_items)(matches.reader, pks, others),
        facets={
            name: counts_within(matches.facets[name], matches.without(name))
            for name in FACETS
            if with_facets
        },
        warnings=[] if found else _why_nothing(matches, request, suggestion),
        read_as={wish.typed: list(wish.read_as) for wish in matches.wishes if wish.read_as} or None,
        suggestion=suggestion and " ".join([suggestion, *request.range_phrases]),
    )


def ids_found(reader: Reader, request: SearchRequest) -> list[str]:
    """For a search that many answers need, which is therefore remembered."""

    def find() -> list[str]:
        return [item.id for item in search(reader, request, with_facets=False).items]

    return reader.remembered(("ids found", request), find, 100 * request.limit)


def every_match(reader: Reader, request: SearchFilters) -> list[int]:
    """The keys of the revisions, in the order of a search."""
    matches = _Matches(reader, request)
    return ranking.page(reader.connection, matches.ranks(), 0, matches.found.bit_count())


def first_of_kind(reader: Reader, kind: str, limit: int, *, but_scheme: str) -> dict[str, str]:
    """Their names, by id, in the order of a search."""
    connection = reader.connection
    facets = bitmaps.by_facet(connection, "kind", "scheme", "standing")
    wanted = visible_bits(reader, facets) & facets["kind"].get(kind, 0)
    wanted &= ~facets["scheme"].get(but_scheme, 0)
    pks = ranking.page(connection, ranking.ranks(wanted, 0, [], facets), 0, limit)
    query = select(revisions.c.pk, records.c.id, *revisions.c["name", "korean_name"])
    query = query.select_from(EVERY_REVISION).where(among(connection, revisions.c.pk, pks))
    names = {
        pk: (record_id, own_name(name, ko=korean) if korean else shown_name(name))
        for pk, record_id, name, korean in connection.execute(query)
    }
    return dict(names[pk] for pk in pks)


def facet_counts(reader: Reader, facet: str) -> list[FacetCount]:
    facets = bitmaps.by_facet(reader.connection, facet, "standing")
    return counts_within(facets[facet], visible_bits(reader, facets))


def measures_in_use(reader: Reader, kinds: Sequence[str]) -> list[MeasureName]:
    """The measures of the records of these kinds, with the well-known ones first."""
    facets = bitmaps.by_facet(reader.connection, "kind", "measure", "period", "standing")
    wanted = visible_bits(reader, facets) & union(facets["kind"].get(kind, 0) for kind in kinds)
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


def visible_bits(reader: Reader, facets: Facets) -> Bits:
    if reader.release is None:
        return facets["standing"].get("retired" if reader.sees_retired else "current", 0)
    release = select(releases.c.pk).where(releases.c.tag == reader.release).scalar_subquery()
    members = select(release_members.c.revision_pk).where(release_members.c.release_pk == release)
    return bitmaps.selected(reader.connection, members)


def counts_within(values: Mapping[str, Bits], within: Bits) -> list[FacetCount]:
    counts = [(-(bits & within).bit_count(), value) for value, bits in values.items() if within]
    commonest = sorted(counts)[:_MAX_FACET_VALUES]
    return [FacetCount(value=value, count=-count) for count, value in commonest if count]


def _require_state(reader: Reader, state: str) -> None:
    """Or else a mistyped state would give a list that only looks sorted."""
    having = select(limit_states.c.position).where(limit_states.c.state_key == state.casefold())
    if state and not reader.connection.scalar(having.limit(1)):
        raise InputError(
            _("No record has a limit state named {state}.", state=quoted(state)), "sort"
        )


def _suggestion(matches: _Matches, request: SearchFilters) -> str | None:
    text, visible = request.text, matches.visible
    if not text or matches.filters["text"] & visible:
        return None

    def count(words: str) -> int:
        try:
            wishes = matches.interpreter.wishes(words)
        except InputError:
            return 0
        return (visible & intersection(wish.found for wish in wishes)).bit_count()

    if "." in text.strip(".") and " " not in text and (near := matches.reader.near_ids(text)):
        return near[0]
    unknown = [wish.typed for wish in matches.wishes if not wish.found & visible]
    better = respelt(matches.reader.connection, text, unknown, count) if unknown else None
    return better if better and count(better) else None


def _why_nothing(matches: _Matches, request: SearchFilters, suggestion: str | None) -> list[str]:
    """Point at any filter that no record at all fits, since that is usually a typo."""
    filters, facets, visible = matches.filters, matches.facets, matches.visible
    notes = [
        _(
            "No record has the {facet} {value}. The catalog has {known}.",
            facet=field_name(facet),
            value=quoted(getattr(request, facet)),
            known=listed([term(facet, one.value) for one in counts_within(facets[facet], visible)]),
        )
        for facet in FACETS
        if facet in filters and not filters[facet] & visible
    ]
    if suggestion:
        return [*notes, coded("misspelt", _("Did you mean {names}?", names=suggestion))]
    allowed = matches.without("text")
    for spare in reversed(matches.wishes if len(matches.wishes) > 1 else []):
        if rest := allowed & intersection(w.found for w in matches.wishes if w is not spare):
            without = ngettext(
                "Without {word}, {count:,} record fits.",
                "Without {word}, {count:,} records fit.",
                rest.bit_count(),
                word=quoted(spare.typed),
            )
            return [*notes, without]
    return notes
