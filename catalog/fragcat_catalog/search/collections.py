"""What a collection holds, as the search index knows it."""

from dataclasses import dataclass

from fragcat_catalog.errors import NotFoundError, quoted
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.indexing import LICENCE
from fragcat_catalog.search.request import FacetCount
from fragcat_catalog.search.results import counts_within, visible_bits
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _


@dataclass(frozen=True)
class Holdings:
    total: int
    counts: dict[str, list[FacetCount]]
    """By kind, hazard and measure."""
    licences: list[FacetCount]
    unlicensed: int
    by_source: list[Revision[Record]]
    """The first record from each source."""


def collection_sizes(reader: Reader) -> dict[str, int]:
    facets = bitmaps.by_facet(reader.connection, "collection", "standing")
    visible = visible_bits(reader, facets)
    sizes = {name: (bits & visible).bit_count() for name, bits in facets["collection"].items()}
    return {name: size for name, size in sorted(sizes.items()) if size}


def holdings_of(reader: Reader, collection: str) -> Holdings:
    facets = bitmaps.by_facet(reader.connection)
    own = visible_bits(reader, facets) & facets["collection"].get(id_key(collection), 0)
    licences = bitmaps.by_facet(reader.connection, LICENCE)[LICENCE]
    sources = [own & facets["source"][one.value] for one in counts_within(facets["source"], own)]
    return Holdings(
        total=own.bit_count(),
        counts={name: counts_within(facets[name], own) for name in ("kind", "hazard", "measure")},
        licences=counts_within(licences, own),
        unlicensed=(own & ~bitmaps.union(licences.values())).bit_count(),
        by_source=list(reader.with_keys([(bits & -bits).bit_length() - 1 for bits in sources])),
    )


def no_such_collection(reader: Reader, name: str) -> NotFoundError:
    near = near_matches(name, list(collection_sizes(reader)))
    return NotFoundError(_("There is no collection {name}.", name=quoted(name)), "collection", near)
