"""What the forms' lists offer, taken from the catalog."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from fragcat_catalog.curation.releases import list_releases
from fragcat_catalog.measures import KNOWN_MEASURES, MeasureName
from fragcat_catalog.memory import remembered
from fragcat_catalog.records.names import record_name
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import (
    facet_counts,
    first_of_kind,
    ids_found,
    measures_in_use,
)
from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_catalog.units import COMMON_UNITS
from fragcat_catalog.vocabulary import CODE_LEVELS
from fragcat_compute.queries.places.own_sites import sites_with_spectra
from fragcat_webui.display.words import measure_name, region_name
from fragcat_webui.forms.fields import Field, Option, Options, Select
from fragcat_webui.state import reader

LISTED_PER_KIND = 600
_INTENSITY_DIMENSIONS = ("acceleration", "length", "force", "velocity", "ratio", "pressure")


def fixed(**labels: str) -> Options:
    return lambda: [Option(value, label) for value, label in labels.items()]


def plain(*values: str) -> Options:
    return lambda: [Option(value, value) for value in values]


def named(context: str, *values: str) -> Options:
    """Words of the catalog's vocabulary."""
    return lambda: [Option(value, term(context, value)) for value in values]


def releases() -> list[Option]:
    return [Option(tag, tag) for tag in _release_tags(reader().connection)]


@remembered
def _release_tags(connection: Any) -> list[str]:
    return [release.tag for release in list_releases(connection)]


def occupancies() -> list[Option]:
    request = SearchRequest(text="repair cost", kind="consequence", scheme="hazus", limit=200)
    found = [reader().get(one).content for one in ids_found(reader(), request)]
    names = {r.asset.occupancy: r.name for r in found if r.asset.occupancy}
    # Homes come first, since most buildings are homes.
    in_order = sorted(
        names, key=lambda code: (not code.startswith("RES"), code[:3], len(code), code)
    )
    return [Option(code, _occupancy_label(code, names[code])) for code in in_order]


def _occupancy_label(code: str, name: str) -> str:
    use = re.fullmatch(r"Hazus \w+ \((.+)\): repair costs", name)
    return joined(": ", [code, term("occupancy", use[1])]) if use else name


def families() -> Sequence[Option]:
    models = reader().all_of_kind("demand model")
    return plain(*sorted({m.content.retrofit.family for m in models if m.content.retrofit}))()


def measure_names() -> list[Option]:
    known = [
        Option(m.name, measure_name(m.name), data={"dimension": m.dimension})
        for m in KNOWN_MEASURES.values()
    ]
    used = [count.value for count in facet_counts(reader(), "measure")]
    return known + [Option(name, name) for name in used if name not in KNOWN_MEASURES]


def classes() -> list[Option]:
    return [
        Option(
            revision.id,
            record_name(revision.content),
            group=(revision.content.asset.scheme or "").upper(),
            data={
                "keywords": " ".join(revision.content.aliases),
                "levels": ",".join(revision.content.code_levels),
                "borrows": "yes" if revision.content.counterparts else "",
            },
        )
        for revision in reader().all_of_kind("building class")
    ]


def code_levels() -> list[Option]:
    used = [count.value for count in facet_counts(reader(), "code_level")]
    return [
        Option(level, term("code_level", level)) for level in dict.fromkeys([*CODE_LEVELS, *used])
    ]


def class_property(name: str) -> Options:
    def options() -> list[Option]:
        found = {getattr(c.content.asset, name) for c in reader().all_of_kind("building class")}
        return [Option(value, term(name, value)) for value in sorted(found - {None})]

    return options


def measures() -> list[Option]:
    in_use = measures_in_use(reader(), ("fragility", "vulnerability", "demand model"))
    return [
        Option(
            str(measure),
            joined(": ", [measure_name(measure), measure_name(known.description.lower())])
            if known and known.description.lower() != known.name
            else measure_name(measure),
            data={"dimension": known.dimension} if known else None,
        )
        for measure in dict.fromkeys([*in_use, MeasureName("SA", 1.0)])
        for known in [KNOWN_MEASURES.get(measure.name)]
    ]


def units(*dimensions: str) -> Options:
    return lambda: [
        Option(symbol, symbol, group=term("dimension", dimension), data={"dimension": dimension})
        for dimension in dimensions or (*_INTENSITY_DIMENSIONS, "macroseismic intensity")
        for symbol in COMMON_UNITS[dimension]
    ]


def records(*kinds: str) -> Options:
    def options() -> list[Option]:
        # The library has too many to list. Typing finds them.
        return [
            Option(id, name, group=term("kind", kind) if len(kinds) > 1 else "")
            for kind in kinds
            for id, name in first_of_kind(
                reader(), kind, LISTED_PER_KIND, but_scheme="simcenter"
            ).items()
        ]

    return options


def record_picker(
    name: str, label: str, *kinds: str, blank: str | None = None, hint: str = ""
) -> Field:
    return Select(
        name, label, records(*kinds), blank=blank, hint=hint, searchable=True, search_kinds=kinds
    )


def site_classes() -> list[Option]:
    """Italy and the USA both have A to E, with other meanings."""
    meanings = defaultdict(list)
    for revision in reader().all_of_kind("hazard map"):
        country = region_name(revision.content.country)
        for one in revision.content.site_classes:
            if not one.needs_study:
                meanings[one.name].append(bracketed(term("ground", one.ground), country))
    in_order = sorted(meanings.items(), key=lambda pair: (len(pair[1]), pair[0]))
    return [Option(name, joined(": ", [name, joined(", ", own)])) for name, own in in_order]


def spectrum_sites() -> list[Option]:
    names = sites_with_spectra(option.value for option in records("hazard")())
    return [Option(name, _("{name}, with its spectrum", name=name)) for name in names]


def ubc_zones() -> list[Option]:
    rules = reader().all_of_kind("code rule")
    return [*plain(*sorted({zone for one in rules for zone in one.content.zones}))()]


def sites() -> list[Option]:
    return [*spectrum_sites(), *records("hazard")()]
