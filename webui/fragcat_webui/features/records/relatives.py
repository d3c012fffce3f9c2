"""The way from a curve to its class and its siblings, and from a class to its counterparts."""

from collections import defaultdict
from dataclasses import dataclass

from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import BuildingClass, Record
from fragcat_catalog.records.names import record_name
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import search
from fragcat_catalog.text import own_name
from fragcat_catalog.validating import validated
from fragcat_webui.features.records.data_sheet import Member, data_sheet

Class = Revision[BuildingClass]

_SHOWN_OF_A_SCHEME = 3


@dataclass(frozen=True)
class Siblings:
    levels: list[Member]
    """The same curve at each code level."""
    others: list[tuple[str, Member]]
    """The class's other curves at this code level, each with its title."""


@dataclass(frozen=True)
class Counterparts:
    """The classes of one other scheme that are like a class."""

    names: dict[str, str]
    """By id."""
    more: int
    filters: dict[str, str]
    """The search that lists them all."""


def classes_served_by(reader: Reader, record_id: str) -> list[Class]:
    key = id_key(record_id)
    return [
        one
        for one in reader.linking_to(record_id, kind="building class")
        if any(_key(link.record) == key for link in one.content.served_by)
    ]


def _key(reference: str) -> str:
    return id_key(reference.partition("@")[0])


def siblings_in(reader: Reader, owner: Class, revision: Revision[Record]) -> Siblings:
    sections = data_sheet(reader, owner.content).sections
    for section in sections:
        if own := next((m for m in section.members if m.revision.id == revision.id), None):
            others = [
                (other.title, member)
                for other in sections
                for member in other.members
                if other is not section and member.level in (own.level, None)
            ]
            return Siblings(section.members if len(section.members) > 1 else [], others)
    return Siblings([], [])


def paired_classes(reader: Reader, revision: Class) -> dict[str, str]:
    """The names of those that it names as its counterparts, and of those that name it."""
    key = id_key(revision.id)
    naming = [
        one
        for one in reader.linking_to(revision.id, kind="building class")
        if key in map(_key, one.content.counterparts)
    ]
    named = reader.each_of(revision.content.counterparts).values()
    return {one.id: record_name(one.content) for one in (*named, *naming)}


def similar_classes(reader: Reader, record: BuildingClass, paired: set[str]) -> list[Counterparts]:
    """Those of the same material, system and height, in schemes without a pair."""
    asset = record.asset
    if not (asset.material and asset.system):
        return []
    filters = {"kind": record.kind, "material": asset.material, "system": asset.system}
    if record.typical_storeys:
        filters["storeys"] = str(record.typical_storeys)
    elif storeys := asset.storeys:
        filters["text"] = f"{storeys.lowest}-{storeys.highest or 999} storeys"
    by_scheme = defaultdict(list)
    request = validated(SearchRequest, filters | {"limit": 1000})
    for item in search(reader, request, with_facets=False).items:
        by_scheme[item.scheme or ""].append(item)
    return [
        Counterparts(
            {one.id: own_name(one.name, ko=one.korean_name) for one in items[:_SHOWN_OF_A_SCHEME]},
            max(len(items) - _SHOWN_OF_A_SCHEME, 0),
            filters | {"scheme": scheme},
        )
        for scheme, items in by_scheme.items()
        if scheme != asset.scheme and paired.isdisjoint(one.id for one in items)
    ]
