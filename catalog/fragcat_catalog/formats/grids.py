"""A file's cells, before any row is known to be the heading."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats import workbook
from fragcat_catalog.formats.decoding import decode
from fragcat_catalog.formats.kinds import require_table_or_text
from fragcat_catalog.text import _

MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_ROWS = 500_000
_START_LENGTH = 100_000
_DELIMITERS = ",;\t|"
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
FORMULA = r"'*[=+\-@\t\r]"
_FORMULA = re.compile(FORMULA)
MAX_CELL_LENGTH = 1_000_000
# pelicun keeps a whole table of points in one cell.
csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_LENGTH))

Cell = str | float
Line = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or a text with one delimiter."""

    start: list[Line]
    """The first lines, or for a sheet all that are not empty."""
    sheet: str | None = None
    delimiter: str | None = None
    text: str = ""
    warning: str | None = None

    @property
    def is_cut(self) -> bool:
        """Whether the file goes on after `start`, whose last line may then be only half there."""
        return len(self.text) > _START_LENGTH

    def lines(self) -> list[Line]:
        if '"' not in self.text:  # Then every line end ends a row.
            _require_few_rows(self.text.count("\n"))
        lines = split(self.text, self.delimiter, most=MAX_ROWS) if self.delimiter else self.start
        _require_few_rows(len(lines))
        return lines


def _require_few_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(
            _("The table has more than {most:,} rows. Split it.", most=MAX_ROWS), "file"
        )


def require_readable(data: bytes) -> None:
    if not data.startswith(b"PAR1"):  # The reader of large tables takes Parquet.
        require_table_or_text(data)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            _("The file is larger than the limit of {most} MB.", most=MAX_FILE_BYTES >> 20), "file"
        )


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def grids_of(data: bytes, encoding: str | None = None, sheet: str | None = None) -> list[Grid]:
    require_table_or_text(data)
    require_readable(data)
    if not is_workbook(data):
        return text_grids(*decode(data, encoding))
    return [Grid(rows, name) for name, rows in workbook.sheets(data, MAX_ROWS, sheet).items()]


def text_grids(text: str, warning: str | None = None) -> list[Grid]:
    start = text[:_START_LENGTH]
    return [
        Grid(split(start, mark, strict=False), None, mark, text, warning) for mark in _DELIMITERS
    ]


def split(
    text: str, delimiter: str, *, strict: bool = True, first_line: int = 1, most: int | None = None
) -> list[Line]:
    """It stops just past `most` lines."""
    return list(islice(_lines(text, delimiter, strict, first_line), most and most + 1))


def _lines(text: str, delimiter: str, strict: bool, first_line: int) -> Iterator[Line]:
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    ending = re.compile(rf'(?<!")((?:"")*") +(?={re.escape(delimiter)}|[\r\n]|\Z)')
    text = text.rstrip("\x1a\0")
    reader = csv.reader(
        io.StringIO(ending.sub(r"\1", text) if '" ' in text else text, newline=""),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=strict,
    )
    line = first_line
    try:
        for cells in reader:
            yield line, [*cells]
            line = first_line + reader.line_num
    except csv.Error as error:
        cause = str(error)
        if "field limit" in cause:  # The csv module's errors differ only in their words.
            cause = _("a cell has more than {most:,} characters", most=MAX_CELL_LENGTH)
        raise InputError(
            _(
                "Line {line} cannot be read ({cause}). Check its quotation marks.",
                line=line,
                cause=cause,
            ),
            "file",
        ) from None


def cleaned(cell: Cell) -> Cell:
    if type(cell) is not str:  # A number, or one of `sheet_cells`.
        return cell
    if not cell.isascii() or "\x1a" in cell:
        cell = _INVISIBLE.sub("", cell).replace("\xa0", " ")
    return cell.strip()


def inert(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet will not run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def as_written(cell: Cell) -> Cell:
    """Undo `inert`."""
    return cell[1:] if isinstance(cell, str) and cell[:1] == "'" and _FORMULA.match(cell) else cell
