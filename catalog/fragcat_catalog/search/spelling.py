"""What a misspelt search may have meant."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial

from sqlalchemy import Connection

from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.meaning import KNOWN_WORDS
from fragcat_catalog.search.words import words

_SHORTEST, _LONG = 3, 6
_TRIED = 5


def respelt(
    connection: Connection, text: str, unknown: Sequence[str], count: Callable[[str], int]
) -> str | None:
    """The text with a near word for each unknown one. `count` says how much a text finds."""
    right = {}
    for word in unknown:
        counts = {one: found for one in _nearest(connection, word) if (found := count(one))}
        if not counts:
            return None
        right[word] = max((len(one) == len(word), n, one) for one, n in counts.items())[-1]

    def corrected(typed: re.Match[str]) -> str:
        own = words(typed[0])
        return " ".join(right.get(w, w) for w in own) if right.keys() & own else typed[0]

    return re.sub(r"[^\W_]+", corrected, text)


def _nearest(connection: Connection, word: str) -> list[str]:
    """Words one slip away, or two for a long word. A Korean syllable counts as its letters."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    letters = partial(unicodedata.normalize, "NFD")
    if len(letters(word)) < _SHORTEST or word.isdigit():
        return []
    slips = 1 if len(letters(word)) < _LONG else 2
    known = KNOWN_WORDS.union(
        bitmaps.words_of_length(connection, len(word) - slips, len(word) + slips)
    )
    found = process.extract(
        word,
        sorted(known),
        scorer=OSA.distance,
        processor=letters,
        score_cutoff=slips,
        limit=_TRIED,
    )
    return [one for one, edits, __ in found if edits == found[0][1]]
