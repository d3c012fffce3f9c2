"""The one writer of small CSV files."""

import csv
import io
from collections.abc import Iterable, Sequence

from fragcat_catalog.formats.grids import inert

Row = Sequence[str | float | None]


FOR_EXCEL = "utf-8-sig"
"""Excel needs the byte-order mark to read UTF-8."""


class Verbatim(str):
    """A list of numbers, which may start with a minus sign and must not be escaped."""


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def csv_bytes(rows: Iterable[Row], encoding: str = "utf-8") -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue().encode(encoding)


def _csv_cell(cell: str | float | None) -> str:
    if isinstance(cell, str):
        return cell if isinstance(cell, Verbatim) else inert(cell)
    if isinstance(cell, float):
        return number(cell)
    return "" if cell is None else str(cell)
