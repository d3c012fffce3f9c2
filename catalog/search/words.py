"""Splitting text into search terms. A query word matches any term that it begins."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_HANGUL = "가-힣"
_WORD = re.compile(rf"[{_HANGUL}]+|[^\W_{_HANGUL}]+")
_MAX_TERM_LENGTH = 40
_SPELLINGS = {"story": "storey", "stories": "storey", "storeys": "storey"}


def words(text: str) -> list[str]:
    found = _WORD.findall(unicodedata.normalize("NFKC", text).casefold())
    return list(map(_singular, found))


def terms(texts: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for text in texts:
        found.update(words(text))
        if text.isascii():
            continue
        # Korean joins words freely (조적전단벽), so every ending of the joined text is a term.
        joined = "".join(re.findall(f"[{_HANGUL}]", text))
        found.update(joined[start : start + _MAX_TERM_LENGTH] for start in range(len(joined)))
    return found


@lru_cache(maxsize=4096)
def _singular(word: str) -> str:
    word = word[:_MAX_TERM_LENGTH]
    if word in _SPELLINGS:
        return _SPELLINGS[word]
    is_plural = len(word) > 4 and word.isalpha() and re.search(r"[^sui]s$", word)
    return word[:-1] if is_plural else word
