"""Splitting text into search terms. A query word matches any term that it begins."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_HANGUL = "가-힣"
_WORD = re.compile(rf"[{_HANGUL}]+|[^\W_{_HANGUL}]+")
_ASCII_GAPS = {code: chr(code) if chr(code).isalnum() else " " for code in range(128)}
_MAX_TERM_LENGTH = 40
_SPELLINGS = {"story": "storey", "stories": "storey", "storeys": "storey"}


def words(text: str) -> list[str]:
    if text.isascii():
        return list(map(_singular, text.lower().translate(_ASCII_GAPS).split()))
    return list(map(_singular, _WORD.findall(unicodedata.normalize("NFKC", text).casefold())))


def terms(texts: Iterable[str]) -> set[str]:
    # A library's long names are made of the same few sentences.
    parts = [part for text in texts for part in (text.split(". ") if text.isascii() else [text])]
    return set().union(*map(_terms_of, parts))


@lru_cache(maxsize=1024)
def _terms_of(text: str) -> list[str]:
    # Korean joins words freely (조적전단벽), so every ending of the joined text is a term.
    joined = "" if text.isascii() else "".join(re.findall(f"[{_HANGUL}]", text))
    return [*words(text), *(joined[at : at + _MAX_TERM_LENGTH] for at in range(len(joined)))]


@lru_cache(maxsize=4096)
def _singular(word: str) -> str:
    word = word[:_MAX_TERM_LENGTH]
    if word in _SPELLINGS:
        return _SPELLINGS[word]
    is_plural = len(word) > 4 and word.isalpha() and re.search(r"[^sui]s$", word)
    return word[:-1] if is_plural else word
