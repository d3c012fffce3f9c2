"""Finding a hazard map's places by name, in English or Korean."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

from fragcat_catalog.records import HazardMap
from fragcat_catalog.records.place import Place, Region
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches


@lru_cache(maxsize=8192)
def _squeezed(text: str) -> str:
    """Without case, accents, spaces and punctuation. Korean falls apart into its letters."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text))).casefold()


def _spellings(region: Region) -> list[str]:
    names = filter(None, [region.name, region.korean_name, *region.aliases])
    return [spelling for name in names if (spelling := _squeezed(name))]


@dataclass(frozen=True)
class NamedPlace:
    hazard_map: Revision[HazardMap]
    place: Place
    holders: tuple[Region, ...]
    """From the smallest up to the country."""

    @property
    def name(self) -> str:
        return ", ".join(part.name for part in (self.place, *self.holders))

    @property
    def korean_name(self) -> str:
        """From the largest part down. Korea itself is left out, as in an address."""
        parts = [part.korean_name or part.name for part in (self.place, *self.holders)]
        return " ".join(part for part in reversed(parts) if part != "대한민국")

    def name_like(self, typed: str) -> str:
        return self.korean_name if re.search("[ㄱ-ㅣ가-힣]", typed) else self.name

    @cached_property
    def spellings(self) -> list[list[str]]:
        """Of the place itself, and then of each holder."""
        return [_spellings(part) for part in (self.place, *self.holders)]

    @cached_property
    def every_spelling(self) -> tuple[str, ...]:
        return tuple(chain(*self.spellings))


def named_places(maps: Sequence[Revision[HazardMap]]) -> list[NamedPlace]:
    found = []
    for revision in maps:
        record = revision.content
        regions = {region.name: region for region in record.regions}
        found += [
            NamedPlace(revision, place, (*map(regions.__getitem__, place.within), record.country))
            for place in record.places
        ]
    return found


def _parts_used(text: str, parts: list[list[str]], *, unfinished: bool = False) -> list[set[int]]:
    """Each way to read the text as names of different parts, in any order."""
    ways, waiting = [], [(text, set[int]())]
    for rest, used in waiting:
        for position in set(range(len(parts))) - used:
            for spelling in parts[position]:
                if spelling == rest or (unfinished and spelling.startswith(rest)):
                    ways.append(used | {position})
                elif rest.startswith(spelling):
                    waiting.append((rest[len(spelling) :], used | {position}))
    return ways


def places_called(places: Sequence[NamedPlace], typed: str) -> tuple[list[NamedPlace], bool]:
    """The places of that name, or else those in the region of that name, and which of the two."""
    text = _squeezed(typed)
    readings = [
        (one, _parts_used(text, one.spellings))
        for one in places
        if text.startswith(one.every_spelling)
    ]
    own = [one for one, ways in readings if any(0 in way for way in ways)]
    if not own:
        return [one for one, ways in readings if ways], False
    in_full = [one for one in own if text in map(_squeezed, (one.name, one.korean_name))]
    return in_full or own, True


def suggestions(places: Sequence[NamedPlace], typed: str, limit: int) -> list[NamedPlace]:
    """The places that the text begins to name, or else those that are spelt like it."""
    if not (text := _squeezed(typed)):
        return []
    ranked = []
    for order, one in enumerate(places):
        if ways := _parts_used(text, one.spellings, unfinished=True):
            ranked.append((min(map(min, ways)), text not in one.spellings[0], order))
    if ranked:
        return [places[order] for *_, order in sorted(ranked)[:limit]]

    by_spelling: dict[str, list[NamedPlace]] = {}
    for one in places:
        own, holder = one.spellings[:2]
        for spelling in {*own, *(a + b for x in own for y in holder for a, b in [(x, y), (y, x)])}:
            by_spelling.setdefault(spelling, []).append(one)
    # A street address goes on after the district.
    begun = [key for key in by_spelling if len(key) > 5 and key in text]
    near = near_matches(text, list(by_spelling), limit, 0.7) or sorted(begun, key=len)[::-1]
    return list({one.name: one for key in near for one in by_spelling[key]}.values())[:limit]
