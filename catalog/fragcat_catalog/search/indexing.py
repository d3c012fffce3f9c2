"""What of a record is copied into indexed columns and search terms.

A change to the terms needs a new schema version: an upgrade builds the search index anew.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from pydantic import BaseModel

from fragcat_catalog import vocabulary
from fragcat_catalog.ids import Reference, collection_of, id_key
from fragcat_catalog.measures import KNOWN_MEASURES, Measure
from fragcat_catalog.records import Fragility, Record, Vulnerability
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.records.names import korean_name
from fragcat_catalog.rounding import rounded
from fragcat_catalog.search.bitmaps import facet_term
from fragcat_catalog.search.storeys import heights_in
from fragcat_catalog.search.variants import FAMILY, family_of
from fragcat_catalog.search.words import terms

KEYWORD_FACETS = ("kind", "hazard", "scheme", "material", "system", "code_level")
_COLUMN_FACETS = (*KEYWORD_FACETS, "measure", "source")
FACETS = (*_COLUMN_FACETS, "collection")
LICENCE = "~licence"
CURVE_KINDS = ("fragility", "vulnerability")
VULNERABILITY_STATE = "mean damage ratio"
# How the ids of the SimCenter library name the parts of a structure.
_PART_IN_ID = re.compile(r"\.(component|subassembly|NS[AD]|contents)\.")


def _field(model: BaseModel, name: str, absent: Any = None) -> Any:
    """getattr is slow for a field that a model lacks, which shows in a large import."""
    return vars(model).get(name, absent)


def measure_of(record: Record) -> Measure | None:
    measure: Measure | None = _field(record, "measure")
    return measure


def in_si(value: float, unit_size: float) -> float:
    """Rounded, so that 0.5 g and 50 %g compare as equal."""
    return rounded(value * unit_size, 12)


def _facet_columns(record: Record) -> dict[str, Any]:
    asset, measure = record.asset, measure_of(record)
    return {
        "kind": record.kind,
        "name": record.name,
        "korean_name": record.korean_name,
        "hazard": record.hazard,
        "scheme": asset.scheme,
        "code": asset.code,
        "material": asset.material,
        "system": asset.system,
        "storeys_lowest": asset.storeys and asset.storeys.lowest,
        "storeys_highest": asset.storeys and asset.storeys.highest,
        "code_level": asset.code_level,
        "measure": measure and measure.name,
        "period": measure and measure.period,
        "unit": measure and measure.unit,
        "source": record.provenance.source,
    }


def column_terms(columns: Mapping[Any, Any]) -> list[str]:
    values = {name: columns[name] for name in (*_COLUMN_FACETS, "period")}
    if columns["storeys_lowest"]:
        values["storeys"] = f"{columns['storeys_lowest']}-{columns['storeys_highest'] or ''}"
    else:
        values["storeys"] = _named_height(columns["name"].partition(". ")[0])
    return [facet_term(name, value) for name, value in values.items() if value is not None]


@lru_cache(maxsize=256)
def _named_height(name: str) -> str | None:
    """The last is the most exact, as in "Mid-Rise (3-5 Stories)"."""
    heights = list(heights_in(name)[0].values())
    return heights[-1].facet_value if heights else None


def _other_terms(record_id: str, record: Record) -> list[str]:
    is_part = record.asset.component not in (None, STRUCTURAL) or _PART_IN_ID.search(record_id)
    # Such a class only lets a lookup name its curve, which is listed too.
    is_stand_in = _field(record, "second_choice") and not record.asset.material
    values = {
        "collection": collection_of(record_id),
        "minor": "yes" if is_part or is_stand_in else None,
        FAMILY: family_of(record_id, record),
        LICENCE: record.provenance.licence,
    }
    return [facet_term(name, value) for name, value in values.items() if value]


def limit_state_rows(record: Record) -> list[dict[str, Any]]:
    curves: list[tuple[str, Any]]
    if isinstance(record, Fragility):
        curves = [(state.name, state.curve) for state in record.limit_states]
    elif isinstance(record, Vulnerability):
        curves = [(VULNERABILITY_STATE, record.curve)]
    else:
        return []
    unit = record.measure.scale
    medians = [curve.median for _, curve in curves]
    return [
        {
            "position": position,
            "state": name,
            "state_key": name.casefold(),
            "form": curve.form,
            "median": median,
            "beta": _field(curve, "beta"),
            "dimension": unit.dimension,
            "median_si": None if median is None else in_si(median, unit.size),
        }
        for position, ((name, curve), median) in enumerate(zip(curves, medians, strict=True), 1)
    ]


def linked_references(record: Record) -> list[str]:
    """The records that this one names for a calculation, and then those it was made from."""
    references = [link.record for link in _field(record, "served_by", ())]
    references += filter(None, [_field(record, "consequence"), _field(record, "code_rule")])
    references += _field(record, "counterparts", ())
    return [*references, *(record.derivation.records if record.derivation else ())]


def _linked_keys(record: Record) -> set[str]:
    mapped = [entry.record for entry in _field(record, "entries", ())]
    return {id_key(Reference.parse(text).id) for text in [*linked_references(record), *mapped]}


def search_terms(record_id: str, record: Record) -> set[str]:
    asset, measure = record.asset, measure_of(record)
    texts = [record_id, record.name, *record.aliases, record.provenance.source]
    texts += filter(None, [asset.scheme, asset.code, asset.occupancy, asset.component])
    texts += filter(None, [_field(record, "quantity")])
    if measure:
        texts.append(str(measure))
        if measure.name in KNOWN_MEASURES:
            texts.append(KNOWN_MEASURES[measure.name].description)
    keywords: list[tuple[str | None, Mapping[str, tuple[str, ...]]]] = [
        (record.kind, vocabulary.KINDS),
        (record.hazard, vocabulary.HAZARDS),
        (asset.material, vocabulary.MATERIALS),
        (asset.system, vocabulary.SYSTEMS),
        (asset.code_level, vocabulary.CODE_LEVELS),
    ]
    for value, synonyms in keywords:
        if value:
            texts += [value, *synonyms.get(value, ())]
    return terms(texts)


@dataclass(frozen=True)
class Indexed:
    columns: dict[str, Any]
    limit_states: list[dict[str, Any]]
    links: set[str]
    terms: list[str]

    @classmethod
    def of(cls, record_id: str, record: Record) -> Self:
        columns = _facet_columns(record)
        words = search_terms(record_id, record)
        words |= terms(filter(None, [korean_name(record), _field(record, "loss_type")]))
        every = [*words, *column_terms(columns), *_other_terms(record_id, record)]
        return cls(columns, limit_state_rows(record), _linked_keys(record), every)
