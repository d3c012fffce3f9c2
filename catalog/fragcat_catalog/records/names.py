"""A record's name in each language.

The Korean of the shipped names is a translation that comes with the program, and no part of the
records. So it makes no revision, and it follows an edited record for as long as its name stays.
"""

import csv
import re
from functools import cache, lru_cache

from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.shipped_folders import shipped_folder
from fragcat_catalog.text import own_name

_SEPARATOR = re.compile("(: |, )")
_NUMBER = re.compile(r"(?<![\w,])[0-9]+(?![\w,])")
_CLASS_CODE = re.compile(r"(?:Hazus|NEMA|ESRM20) [A-Z][A-Z0-9_-]*")


def korean_name(record: RecordBase) -> str | None:
    return record.korean_name or _translated(record.name)


def record_name(record: RecordBase) -> str:
    """The English name, which a page shows in its own language."""
    return own_name(record.name, ko=korean_name(record))


def shown_name(name: str) -> str:
    """As `record_name`, where only the name is at hand."""
    return own_name(name, ko=_translated(name))


@cache
def _phrases() -> dict[str, str]:
    path = shipped_folder("seed_data") / "korean_names.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return {row["english"]: row["korean"] for row in csv.DictReader(file)}


def _translated(name: str) -> str | None:
    """A name is translated whole, or phrase by phrase if every phrase is known."""
    if whole := _phrases().get(name):
        return whole
    parts = _SEPARATOR.split(name)
    for at in range(0, len(parts), 2):
        if (korean := _phrase(parts[at])) is None:
            return None
        parts[at] = korean
    return "".join(parts)


@lru_cache(maxsize=2048)
def _phrase(english: str) -> str | None:
    if _CLASS_CODE.fullmatch(english):
        return english
    pattern = None if "{" in english else _phrases().get(_NUMBER.sub("{}", english))
    return pattern and pattern.format(*_NUMBER.findall(english))
