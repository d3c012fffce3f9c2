"""Numbers as spreadsheets write them, with either decimal mark."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.sheet_cells import Unusable
from fragcat_catalog.text import _, term
from fragcat_catalog.units import normalised

DecimalMark = Literal["point", "comma"]
MISSING_WORDS = ("", "na", "n/a", "nan", "null", "#n/a")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|\d+)"
    return re.compile(
        rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}


# Most cells: a decimal point that cannot be a thousands separator.
_PLAINLY_POINT = re.compile(r"-?(?:0\.\d+|\d+\.(?:\d\d?|\d{4,}))(?:[eE][+-]?\d+)?", re.ASCII)


def _readings(text: str) -> dict[DecimalMark, float]:
    if _PLAINLY_POINT.fullmatch(text):
        return {"point": float(text)}
    text = normalised(text)
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            digits = re.sub(r"[, '’]" if mark == "point" else r"[. '’]", "", text)
            found[mark] = float(digits.replace(",", "."))
    return found


def is_number(cell: str | float) -> bool:
    return not isinstance(cell, str) or bool(_readings(cell))


def decimal_mark(cells: Iterable[str | float]) -> DecimalMark | None:
    """The mark that the cells prove. `0,5` proves a comma, but `1,234` proves nothing."""
    readings = (_readings(cell) for cell in cells if isinstance(cell, str))
    proven = {next(iter(found)) for found in readings if len(found) == 1}
    return proven.pop() if len(proven) == 1 else None


def read_number(cell: str | float, mark: DecimalMark | None) -> float:
    if isinstance(cell, Unusable):
        raise InputError(cell.fault)
    found = _readings(cell) if isinstance(cell, str) else {mark or "point": cell}
    if not found:
        raise InputError(
            _("{cell} is not a number.", cell=quoted(cell)) if cell else _("it is empty.")
        )
    if mark and mark not in found:
        raise InputError(
            _(
                "{cell} is not a number with a decimal {mark}.",
                cell=quoted(cell),
                mark=term("decimal", mark),
            )
        )
    if mark is None and len(set(found.values())) > 1:
        raise InputError(
            _(
                "{cell} could be {with_point:g} or {with_comma:g}. Set {--decimal} to point or "
                "comma.",
                cell=quoted(cell),
                with_point=found["point"],
                with_comma=found["comma"],
            )
        )
    value = found[mark] if mark else next(iter(found.values()))
    if not math.isfinite(value):
        raise InputError(_("{cell} is not a finite number.", cell=quoted(cell)))
    return value
