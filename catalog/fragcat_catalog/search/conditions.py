"""A search request as sets of revisions."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, select

from fragcat_catalog.database.tables import limit_states
from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.ids import id_key
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.memory import remembered
from fragcat_catalog.reading import Reader
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.bitmaps import Bits, Facets, union
from fragcat_catalog.search.indexing import KEYWORD_FACETS, in_si
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.search.storeys import Height
from fragcat_catalog.search.variants import FAMILY, family_of
from fragcat_catalog.search.words import words
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_quantity

_MAX_WORDS = 20
_BOUNDS = ("state", "median_above", "median_below", "beta_above", "beta_below")


def filters_of(reader: Reader, request: SearchFilters, facets: Facets) -> dict[str, Bits]:
    """What each filter lets through, so that a facet can leave out its own. Text is apart."""
    found = {
        facet: facets[facet].get(value, 0)
        for facet in KEYWORD_FACETS
        if (value := getattr(request, facet))
    }
    if source := (request.source or "").casefold():
        found["source"] = union(b for s, b in facets["source"].items() if s.casefold() == source)
    if request.measure:
        found["measure"] = _measure(request.measure, facets)
    if count := request.storeys:
        heights = [(Height.of_facet(value), bits) for value, bits in facets["storeys"].items()]
        found["storeys"] = union(bits for own, bits in heights if Height(count, count).lies_in(own))
    if request.collection:
        found["collection"] = facets["collection"].get(id_key(request.collection), 0)
    if request.variants_of:
        found["variants_of"] = _variants(reader, request.variants_of)
    if bounds := tuple((name, value) for name in _BOUNDS if (value := getattr(request, name))):
        found["parameters"] = _within(reader.connection, bounds)
    return found


@remembered
def _within(connection: Connection, bounds: tuple[tuple[str, Any], ...]) -> Bits:
    conditions = _parameter_bounds(SearchFilters.model_construct(**dict(bounds)))
    return bitmaps.selected(connection, select(limit_states.c.revision_pk).where(*conditions))


def query_words(text: str) -> list[str]:
    found = list(dict.fromkeys(words(text)))
    if len(found) > _MAX_WORDS:
        raise InputError(_("Search for at most {most} words.", most=_MAX_WORDS), "text")
    return found


def _variants(reader: Reader, reference: str) -> Bits:
    with blaming("variants_of"):
        revision = reader.best(reference)
    family = family_of(revision.id, revision.content)
    return bitmaps.with_value(reader.connection, FAMILY, family) if family else 1 << revision.pk


def _measure(text: str, facets: Facets) -> Bits:
    with blaming("measure"):
        measure = MeasureName.parse(text)
    same_name = facets["measure"].get(measure.name, 0)
    if measure.period is None:
        return same_name
    return same_name & facets["period"].get(repr(measure.period), 0)


def _parameter_bounds(request: SearchFilters) -> list[ColumnElement[bool]]:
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
                    _(
                        "The median {typed} needs a unit, such as g or cm, because records use "
                        "different ones.",
                        typed=quoted(typed),
                    )
                )
            dimensions.add(unit.dimension)
            if len(dimensions) > 1:
                raise InputError(_("The two median bounds are in units that do not convert."))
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
