"""A search request as SQL conditions on a revision."""

from sqlalchemy import ColumnElement, and_, false, func, or_, select

from catalog.database.tables import limit_states, revisions, search_terms
from catalog.errors import InputError, blaming, quoted
from catalog.measures import MeasureName
from catalog.search.indexing import in_si
from catalog.search.request import SearchRequest
from catalog.search.words import words
from catalog.units import parse_quantity

Condition = ColumnElement[bool]

KEYWORD_FACETS = ("kind", "hazard", "scheme", "material", "system", "code_level")
FACETS = (*KEYWORD_FACETS, "measure", "source")
_MAX_WORDS = 20
_LAST_CHARACTER = chr(0x10FFFF)


def conditions(request: SearchRequest) -> dict[str, Condition]:
    """The conditions by the filter that they come from, so that a facet can leave out its own."""
    found = {
        facet: revisions.c[facet] == value
        for facet in KEYWORD_FACETS
        if (value := getattr(request, facet))
    }
    if request.source:
        found["source"] = func.lower(revisions.c.source) == func.lower(request.source)
    if request.measure:
        found["measure"] = _measure(request.measure)
    if request.storeys:
        top = revisions.c.storeys_highest
        found["storeys"] = and_(
            revisions.c.storeys_lowest <= request.storeys,
            or_(top.is_(None), top >= request.storeys),
        )
    if request.text:
        matches = [has_term(word, whole=False) for word in query_words(request.text)]
        found["text"] = and_(*matches) if matches else false()
    if bounds := _parameter_bounds(request):
        found["parameters"] = revisions.c.pk.in_(select(limit_states.c.revision_pk).where(*bounds))
    return found


def query_words(text: str) -> list[str]:
    found = list(dict.fromkeys(words(text)))
    if len(found) > _MAX_WORDS:
        raise InputError(f"Search for at most {_MAX_WORDS} words.", "text")
    return found


def has_term(word: str, *, whole: bool) -> Condition:
    term = search_terms.c.term
    match = term == word if whole else and_(term >= word, term < word + _LAST_CHARACTER)
    return revisions.c.pk.in_(select(search_terms.c.revision_pk).where(match))


def _measure(text: str) -> Condition:
    with blaming("measure"):
        measure = MeasureName.parse(text)
    same_name = revisions.c.measure == measure.name
    if measure.period is None:
        return same_name
    return and_(same_name, revisions.c.period == measure.period)


def _parameter_bounds(request: SearchRequest) -> list[Condition]:
    columns = limit_states.c
    bounds = [columns.state_key == request.state.casefold()] if request.state else []
    dimensions = set()
    for field, typed in [
        ("median_above", request.median_above),
        ("median_below", request.median_below),
    ]:
        if typed is None:
            continue
        with blaming(field):
            value, unit = parse_quantity(typed)
            if unit is None:
                raise InputError(
                    f"The median {quoted(typed)} needs a unit, such as g or cm, because records "
                    "use different ones."
                )
            dimensions.add(unit.dimension)
            if len(dimensions) > 1:
                raise InputError("The two median bounds are in units that do not convert.")
        bound = in_si(value, unit.size)
        bounds.append(columns.dimension == unit.dimension)
        bounds.append(
            columns.median_si > bound if field == "median_above" else columns.median_si < bound
        )
    if request.beta_above:
        bounds.append(columns.beta > request.beta_above)
    if request.beta_below:
        bounds.append(columns.beta < request.beta_below)
    return bounds
