"""What the text of a search means, as a set of revisions for each thing that it asks for."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sqlalchemy import Connection

from fragcat_catalog import vocabulary
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.bitmaps import Bits, Facets, intersection, union
from fragcat_catalog.search.conditions import query_words
from fragcat_catalog.search.everyday_words import EVERYDAY_WORDS, FILLERS, Meaning
from fragcat_catalog.search.storeys import NO_TOP, Height, heights_in
from fragcat_catalog.search.words import words

# The facets that say what a record is, with the other words for their values.
_DESCRIBING: dict[str, Mapping[str, tuple[str, ...]]] = {
    "kind": vocabulary.KINDS,
    "hazard": vocabulary.HAZARDS,
    "material": vocabulary.MATERIALS,
    "system": vocabulary.SYSTEMS,
    "code_level": vocabulary.CODE_LEVELS,
    "measure": {},
    "collection": {},
}
KNOWN_WORDS = {
    *EVERYDAY_WORDS,
    *FILLERS,
    *(
        word
        for synonyms in _DESCRIBING.values()
        for value, others in synonyms.items()
        for word in words(" ".join([value, *others]))
    ),
}
_LONGEST_PHRASE = 3


@dataclass(frozen=True)
class Wish:
    """One word or phrase of a search. Each set lies within the one before it."""

    typed: str
    found: Bits
    mentioned: Bits
    """These have the whole word, and not only a longer one that it begins."""
    described: Bits
    """These are what it says: it is their material, their height, their hazard and so on."""
    read_as: Sequence[str] = ()
    """The searches that an everyday word stood for."""


@lru_cache(maxsize=4096)
def _words_for(facet: str, value: str) -> frozenset[str]:
    return frozenset(words(" ".join([value, *_DESCRIBING[facet].get(value, ())])))


class Interpreter:
    def __init__(self, connection: Connection, facets: Facets) -> None:
        self._connection, self._facets = connection, facets
        self._words: dict[str, Wish] = {}

    def wishes(self, text: str) -> list[Wish]:
        query_words(text)
        heights, rest = heights_in(unicodedata.normalize("NFKC", text))
        typed = [part for word in words(rest) for part in self._parts_of(word)]
        wishes = [self._typed_height(phrase, height) for phrase, height in heights.items()]
        wishes += self._phrases(typed)
        return wishes or [*map(self._word, typed)]

    def _phrases(self, typed: list[str]) -> Iterator[Wish]:
        while typed:
            sizes = range(min(_LONGEST_PHRASE, len(typed)), 0, -1)
            size = next((size for size in sizes if "".join(typed[:size]) in EVERYDAY_WORDS), 1)
            phrase, typed = typed[:size], typed[size:]
            if meaning := EVERYDAY_WORDS.get("".join(phrase)):
                yield self._everyday(phrase, meaning)
            elif phrase[0] not in FILLERS:
                yield self._word(phrase[0])

    def _word(self, word: str) -> Wish:
        if word not in self._words:
            begun, whole = bitmaps.with_word(self._connection, word)
            described = begun & union(
                bits
                for facet in _DESCRIBING
                for value, bits in self._facets[facet].items()
                if word in _words_for(facet, value)
            )
            self._words[word] = Wish(word, begun, whole | described, described)
        return self._words[word]

    def _height(self, phrase: str, wanted: Height) -> Wish:
        found = mentioned = described = 0
        for value, bits in self._facets["storeys"].items():
            own = Height.of_facet(value)
            if own.overlaps(wanted):
                found |= bits
                if own != (1, NO_TOP):  # A class of any height is seldom the best answer.
                    mentioned |= bits
                    if own.lies_in(wanted) or wanted.lies_in(own):
                        described |= bits
        return Wish(phrase, found, mentioned, described)

    def _typed_height(self, phrase: str, wanted: Height) -> Wish:
        """A record that gives no height may still have the words, as in an alias."""
        wish = self._height(phrase, wanted)
        worded = intersection(self._word(word).mentioned for word in words(phrase))
        return replace(wish, found=wish.found | worded & ~union(self._facets["storeys"].values()))

    def _everyday(self, phrase: list[str], meaning: Meaning) -> Wish:
        own = [*map(self._word, phrase)]
        literal = intersection(wish.mentioned for wish in own)
        found = {text: self._exactly(text) for text in (*meaning.searches, *meaning.related)}
        # A team's own record that is called so is at least as good as what the word may mean.
        described = literal & ~union(self._facets["scheme"].values())
        described |= union(found[text][0] for text in meaning.searches)
        mentioned = literal | union(bits for pair in found.values() for bits in pair)
        begun = mentioned | intersection(wish.found for wish in own)
        typed = " ".join(phrase)
        return Wish(
            typed, begun, mentioned, described, [t for t in found if any(found[t]) and t != typed]
        )

    def _exactly(self, text: str) -> tuple[Bits, Bits]:
        """The records that are this, and those that state no material and have its words."""
        heights, rest = heights_in(text)
        wishes = [*(self._height(*pair) for pair in heights.items()), *map(self._word, words(rest))]
        best = intersection(wish.described or wish.mentioned for wish in wishes)
        named = intersection(wish.mentioned for wish in wishes)
        return best, named & ~union(self._facets["material"].values())

    def _parts_of(self, word: str) -> list[str]:
        """Korean joins words, as in 벽돌집. One that no record has is split into known ones."""
        if word.isascii() or word in KNOWN_WORDS or self._word(word).found:
            return [word]
        parts, rest = [], word
        while size := next((n for n in range(len(rest), 0, -1) if rest[:n] in KNOWN_WORDS), 0):
            parts.append(rest[:size])
            rest = rest[size:]
        # One syllable at the end is a particle or a suffix.
        return [*parts, *([rest] if len(rest) > 1 else [])] if parts else [word]
