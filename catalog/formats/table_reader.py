"""The one reader of CSV files and workbooks, as people really save them."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from catalog.errors import InputError, listed, quoted
from catalog.fields import Frozen, Name
from catalog.formats import workbook
from catalog.formats.decoding import decode
from catalog.formats.numbers import DecimalMark, decimal_mark, read_number
from catalog.units import normalised

MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_ROWS = 500_000
_MAX_TITLE_ROWS = 50
_DELIMITERS = ",;\t|"
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))

Cell = str | float
Line = tuple[int, list[Cell]]


class ReadingOptions(Frozen):
    encoding: Name | None = None
    """The file's code page, when it is not Unicode and cannot be inferred."""
    decimal: DecimalMark | None = None
    """The decimal mark, when a number such as 1,234 could be read either way."""


@dataclass(frozen=True)
class TableRow:
    line: int
    cells: dict[str, Cell]

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Table:
    """Rows by column name. Faults are gathered, so that one message lists them all."""

    units: dict[str, str | None]
    """Each column, and the unit in its heading."""
    rows: list[TableRow] = field(default_factory=list)
    decimal: DecimalMark | None = None
    warnings: list[str] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)

    def add_fault(self, line: int, column: str | None, message: str) -> None:
        self.faults.append(
            (line, f"Line {line}{f', column {column}' if column else ''}: {message}")
        )

    @contextmanager
    def checking(self, line: int, column: str | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add_fault(line, column, str(error))

    def number(self, row: TableRow, column: str) -> float | None:
        with self.checking(row.line, column):
            return read_number(row.cells.get(column, ""), self.decimal)
        return None

    def raise_faults(self) -> None:
        if self.faults:
            messages = [message for _, message in sorted(set(self.faults))]
            raise InputError(
                "\n".join(["The file has faults, so none of it was used.", *messages]), "file"
            )


def read_file(path: Path) -> bytes:
    """Stops just past the size limit, which `read_table` then reports."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.", "file") from None


def read_table(
    data: bytes, required: Collection[str], numeric: Collection[str], options: ReadingOptions
) -> Table:
    """Find the heading row that holds the `required` columns, and read the rows under it."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.", "file")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or locked Excel file. Save it as xlsx or CSV.", "file")
    warning = delimiter = None
    if data.startswith(b"PK\x03\x04"):
        lines = _workbook_lines(data, required)
    else:
        text, warning = decode(data, options.encoding)
        lines, delimiter = _text_lines(text, required)
    if len(lines) > MAX_ROWS:
        raise InputError(f"The table has more than {MAX_ROWS:,} rows. Split it.", "file")

    table = _table(lines[_heading_position(lines, required) or 0 :])
    table.warnings += filter(None, [warning])
    cells = (row.cells.get(column, "") for row in table.rows for column in numeric)
    table.decimal = options.decimal or decimal_mark(cells)
    has_commas = any("," in row.text(column) for row in table.rows for column in numeric)
    if table.decimal is None and delimiter == "," and not has_commas:
        table.decimal = "point"
    return table


def _clean(cell: Cell) -> Cell:
    return (
        cell.translate(_INVISIBLE).replace("\xa0", " ").strip() if isinstance(cell, str) else cell
    )


def _heading(cell: Cell) -> tuple[str, str | None]:
    """`Median (cm)` is the column `median` in cm."""
    match = _HEADING.fullmatch(normalised(str(_clean(cell)))[:200])
    name, unit = match.groups() if match else ("", None)
    name = re.sub(r"[\s_-]+", "_", name.casefold().strip("# "))
    return "beta" if name == "β" else name, unit and unit.strip()


def _names(cells: Sequence[Cell]) -> set[str]:
    return {_heading(cell)[0] for cell in cells}


def _heading_position(lines: Sequence[Line], required: Collection[str]) -> int | None:
    candidates = enumerate(lines[:_MAX_TITLE_ROWS])
    return next((at for at, (_, cells) in candidates if set(required) <= _names(cells)), None)


def _no_heading(readings: Sequence[Sequence[Line]], required: Collection[str]) -> InputError:
    rows = [cells for lines in readings for _, cells in lines[:_MAX_TITLE_ROWS] if any(cells)]
    if not rows:
        return InputError("The file is empty.", "file")
    nearest = max(rows, key=lambda cells: len(_names(cells) & set(required)))
    missing = [name for name in required if name not in _names(nearest)]
    return InputError(
        f"No heading row has the columns {listed(list(required))}. The nearest is "
        f"{quoted(', '.join(map(str, nearest)))}, which lacks {listed(missing)}.",
        "file",
    )


def _workbook_lines(data: bytes, required: Collection[str]) -> list[Line]:
    sheets = {
        name: list(enumerate(rows, 1)) for name, rows in workbook.sheets(data, MAX_ROWS).items()
    }
    fitting = [
        name for name, lines in sheets.items() if _heading_position(lines, required) is not None
    ]
    if not fitting:
        raise _no_heading(list(sheets.values()), required)
    if len(fitting) > 1:
        raise InputError(
            f"The sheets {listed(fitting)} each hold a table. Keep one per file.", "file"
        )
    return sheets[fitting[0]]


def _text_lines(text: str, required: Collection[str]) -> tuple[list[Line], str]:
    start = text[:100_000]
    readings = {mark: _split(start, mark, strict=False) for mark in _DELIMITERS}
    for mark, lines in readings.items():
        if _heading_position(lines, required) is not None:
            return _split(text, mark, strict=True), mark
    raise _no_heading(list(readings.values()), required)


def _split(text: str, delimiter: str, *, strict: bool) -> list[Line]:
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|[\r\n]|\Z)', '"', text.rstrip("\x1a\0"))
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    lines: list[Line] = []
    line = 1
    try:
        for cells in reader:
            lines.append((line, [*cells]))
            line = reader.line_num + 1
            if len(lines) > MAX_ROWS:
                break
    except csv.Error as error:
        raise InputError(
            f"Line {line} cannot be read ({error}). Check its quotation marks.", "file"
        ) from None
    return lines


def _table(lines: Sequence[Line]) -> Table:
    (heading_line, heading_cells), *body = lines
    headings = [_heading(cell) for cell in heading_cells]
    names = [name for name, _ in headings]
    table = Table({name: unit for name, unit in headings if name})
    for name in table.units:
        if names.count(name) > 1:
            table.add_fault(heading_line, name, "the column appears twice.")
    for line, raw in body:
        cells = [_clean(cell) for cell in raw]
        filled = [at for at, cell in enumerate(cells) if cell != ""]
        if not filled or (filled == [0] and str(cells[0]).startswith("#")) or raw == heading_cells:
            continue
        if any(at >= len(names) or (at and not names[at]) for at in filled):
            table.add_fault(
                line, None, "a value has no heading above it. Is there a stray separator?"
            )
        else:
            table.rows.append(TableRow(line, dict(zip(names, cells, strict=False))))
    if not table.rows and not table.faults:
        raise InputError("The table has a heading, but no rows.", "file")
    return table
