"""A building's attributes, from the ways in which inventories write them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.records.class_rule import Coded, code_key
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import CODE_LEVELS

_NOT_KNOWN = {"", "na", "n/a", "nan", "null", "none", "unknown", "-"}
_SUBDIVIDED_OCCUPANCY = re.compile(r"(RES1)-\w+|(RES3)[A-F]I?", re.IGNORECASE)
_DATE = re.compile(r"([12][0-9]{3})(?:\.0*|(?:[0-9]{2}){1,2}(?:\.0+)?|[-./년] ?[0-9]{1,2}\b.*|년)?")
_LEVELS = {
    code_key(spelling): level
    for level in CODE_LEVELS
    for spelling in (level, f"{level} code", f"{level[0]}c")
}
# A county, a tract and a block of the US census. A spreadsheet drops a leading zero.
_CENSUS_LENGTHS = {4: 5, 5: 5, 10: 11, 11: 11, 14: 15, 15: 15}


def is_blank(text: str | None) -> bool:
    return text is None or text.strip().casefold() in _NOT_KNOWN


def occupancy_of(text: str) -> str:
    """The Hazus occupancy without its subdivision: RES1 for RES1-1SNB, and RES3 for RES3A."""
    match = _SUBDIVIDED_OCCUPANCY.fullmatch(text.strip())
    return (match[1] or match[2]).upper() if match else text


def storeys_of(text: str) -> int | None:
    """Half a storey counts as a whole one. Registers write 0 for what they do not know."""
    with suppress(ValueError):
        if 0 <= (count := float(text)) <= 1000:
            return math.ceil(count) or None
    raise InputError(_("{text} is not a number of storeys.", text=quoted(text)))


def year_of(text: str) -> int | None:
    """From a year, or from a date such as 19950312 or 1995-03-12."""
    if not text.strip("0. "):
        return None
    if (match := _DATE.fullmatch(text)) and int(match[1]) <= 2200:
        return int(match[1])
    raise InputError(
        _("{text} is not a year, or a date that starts with its year.", text=quoted(text))
    )


def code_level_of(text: str) -> str:
    """Also from the spellings of Hazus and R2D, such as HC and High-Code."""
    return _LEVELS.get(code_key(text), text.lower())


def state_code_of(text: str) -> str:
    """A census code starts with the two digits of its state."""
    digits = text.removesuffix(".0")
    length = _CENSUS_LENGTHS.get(len(digits)) if digits.isdecimal() else None
    return digits.zfill(length)[:2] if length else text


class CodeTable:
    """What each of an inventory's codes means. A code written in full comes before a pattern."""

    def __init__(self, entries: Sequence[Coded]) -> None:
        self._names = {
            code_key(code): entry.name for entry in entries for code in (entry.name, *entry.codes)
        }
        patterns = [key for key in self._names if "?" in key]
        self._patterns = sorted(patterns, key=lambda key: key.count("?"))

    def __bool__(self) -> bool:
        return bool(self._names)

    def name_of(self, text: str) -> str | None:
        key = code_key(text)
        if key not in self._names:
            key = next((pattern for pattern in self._patterns if fnmatchcase(key, pattern)), key)
        return self._names.get(key)
