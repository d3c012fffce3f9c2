"""What a workbook's cell holds, and the cells that do not hold what their author sees."""

import re
from datetime import datetime, time
from typing import Any

from fragcat_catalog.errors import quoted
from fragcat_catalog.text import _

_NAMING_COLUMN = re.compile(r".*(id|pk|code|class|taxonomy)|record|state|storeys")
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|\\|;.*')
# Korean, Japanese and Chinese Excel have more built-in formats of dates than openpyxl lists.
_EASTERN_DAYS = {27, 28, 30, 31, 36, 50, 51, 54, 55, 57, 58}
_EASTERN_PARTS = {29, 32, 33, 34, 35, 52, 53, 56}


class Unusable(str):
    """It is a fault only in a column that is read."""

    fault: str


class Day(str):
    """A whole date, as 2024-03-01. Its sheet shows it in another way."""


def unusable(text: str, fault: str) -> Unusable:
    cell = Unusable(text)
    cell.fault = fault
    return cell


def not_calculated(formula: str) -> Unusable:
    fault = _(
        "its formula has no saved value. Open the workbook in a spreadsheet program, calculate "
        "it, and save it."
    )
    return unusable(f"={formula}", fault)


def error_cell(text: str) -> str:
    fault = _("its formula gives the error {error}.", error=quoted(text))
    return text if text == "#N/A" else unusable(text, fault)


def date_format(number: int, code: str | None) -> str | None:
    """The letters and marks of a number format, if it shows a date or a time."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    if code is None and number in _EASTERN_DAYS | _EASTERN_PARTS:
        return "y m d" if number in _EASTERN_DAYS else "m d"
    code = (code or BUILTIN_FORMATS.get(number, ""))[:255]
    return _LITERAL.sub("", code).lower() if is_date_format(code) else None


def date_cell(value: Any, shown_as: str) -> str:
    """A spreadsheet turns a typed 3-1 into a date with no year shown, and forgets the text."""
    if not isinstance(value, datetime):
        return _was_a_date(str(value))
    text = str(value.date() if value.time() == time() else value)
    if shown_as.startswith("yyyy-mm-dd"):
        return text
    return Day(text) if {*"ymd"} <= {*shown_as} else _was_a_date(text)


def in_column(name: str, cell: str | float) -> str | float:
    return _was_a_date(cell) if isinstance(cell, Day) and _NAMING_COLUMN.fullmatch(name) else cell


def _was_a_date(text: str) -> Unusable:
    fault = _(
        "the spreadsheet has turned it into the date or time {date}. Format the column as text, "
        "and type the value again.",
        date=text,
    )
    return unusable(text, fault)
