"""The one reader of CSV files and workbooks, as people really save them."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.fields import Name
from fragcat_catalog.formats.faults import Faults, PlacedError, fault_at
from fragcat_catalog.formats.grids import MAX_FILE_BYTES, Cell, Line, as_written, cleaned, grids_of
from fragcat_catalog.formats.headings import Heading, HeadingRow, Renames, find_heading
from fragcat_catalog.formats.numbers import DecimalMark, decimal_mark, read_number
from fragcat_catalog.formats.sheet_cells import Unusable, in_column
from fragcat_catalog.formats.unpacking import opened
from fragcat_catalog.inputs import Inputs
from fragcat_catalog.text import _


def _is_a_renaming(text: str) -> str:
    if not text.rpartition("=")[0].strip():
        raise InputError(
            _("{text} must be HEADING=NAME, as in 'Mean PGA=median'.", text=quoted(text))
        )
    return text


class ReadingOptions(Inputs):
    encoding: Name | None = None
    """The file's code page, such as cp949, if it is not Unicode and fragcat cannot work it out."""
    decimal: DecimalMark | None = None
    """The decimal mark, for a file in which a number such as 1,234 can be read in two ways."""
    sheet: Name | None = None
    """The sheet to read, if several sheets of a workbook hold a table."""
    column: Annotated[
        tuple[Annotated[Name, AfterValidator(_is_a_renaming)], ...], Field(max_length=200)
    ] = ()
    """Write HEADING=NAME to read a column under another name, or HEADING= to leave it out."""

    @property
    def renames(self) -> Renames:
        pairs = (text.rpartition("=") for text in self.column)
        return {Heading.parse(old).key: new.strip() or "ignored" for old, __, new in pairs}


@dataclass(frozen=True)
class TableRow:
    line: int
    cells: dict[str, Cell]
    moved_from: dict[str, str] | None = None
    """For a row cut from a wide one: the heading that each cell stood under."""

    def heading(self, column: str) -> str:
        return (self.moved_from or {}).get(column, column)

    def text(self, column: str) -> str:
        cell = self.cells.get(column, "")
        if isinstance(cell, Unusable):
            raise PlacedError(fault_at(self.line, self.heading(column), cell.fault), "file")
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Table(Faults):
    """Rows by column name."""

    units: dict[str, str | None]
    """Each column, and the unit in its heading."""
    written: dict[str, str] = field(default_factory=dict)
    """Each column, and its heading as the file has it."""
    titles: list[str] = field(default_factory=list)
    """The lines above the heading."""
    rows: list[TableRow] = field(default_factory=list)
    decimal: DecimalMark | None = None
    warnings: list[str] = field(default_factory=list)

    def number(self, row: TableRow, column: str) -> float | None:
        try:
            return read_number(row.cells.get(column, ""), self.decimal)
        except InputError as error:
            self.add_fault(row.line, row.heading(column), str(error))
            return None

    def numbers(self, row: TableRow, columns: Sequence[str]) -> list[float] | None:
        found = [value for name in columns if (value := self.number(row, name)) is not None]
        return found if len(found) == len(columns) else None


def read_file(path: Path, limit: int = MAX_FILE_BYTES + 1) -> bytes:
    """Stops just past the size limit, which `read_table` then reports."""
    try:
        with opened(path) as file:
            return file.read(limit)
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(_("Cannot read {path}: {cause}.", path=path, cause=error.strerror), "file")


def read_table(
    data: bytes, required: Collection[str], numeric: Collection[str], options: ReadingOptions
) -> Table:
    """Read the rows under the heading row that holds the `required` columns.

    With none required, the row that looks most like a heading is taken.
    """
    grids = grids_of(data, options.encoding, options.sheet)
    return table_under(find_heading(grids, required, options.renames), numeric, options)


def table_under(heading: HeadingRow, numeric: Collection[str], options: ReadingOptions) -> Table:
    table = empty_table(heading, options)
    add_rows(table, heading, heading.grid.lines()[heading.position + 1 :])
    if not table.rows and not table.faults:
        raise InputError(_("The table has a heading, but no rows."), "file")
    table.decimal = options.decimal or infer_decimal_mark(table, numeric, heading.grid.delimiter)
    return table


def empty_table(heading: HeadingRow, options: ReadingOptions) -> Table:
    own = [Heading.parse(one.written) for one in heading.headings]
    if unknown := options.renames.keys() - {text for one in own for text in (one.key, one.name)}:
        raise InputError(
            _(
                "The table has no column {unknown}. Its columns are {names}.",
                unknown=listed(sorted(unknown), "or"),
                names=listed([one.written for one in own if one.name]),
            ),
            "column",
        )
    named = [one for one in heading.headings if one.name not in ("", "ignored")]
    above = heading.grid.start[: max(heading.position, 0)]
    table = Table(
        {one.name: one.unit for one in named},
        {one.name: one.written for one in named},
        [" ".join(map(str, cells)).strip() for __, cells in above],
        warnings=list(filter(None, [heading.grid.warning])),
    )
    for name, count in Counter(one.name for one in named).items():
        if count > 1:
            table.add_fault(heading.line, name, _("the column appears twice."))
    return table


def add_rows(table: Table, heading: HeadingRow, lines: Iterable[Line]) -> None:
    names = [one.name for one in heading.headings]
    heading_cells = heading.grid.start[heading.position][1] if heading.position >= 0 else None
    is_text = heading.grid.delimiter is not None
    for line, raw in lines:
        if is_text and not any(raw):
            continue
        cells = [as_written(cleaned(cell)) if is_text else cleaned(cell) for cell in raw]
        filled = [at for at, cell in enumerate(cells) if cell != ""]
        if not filled or (filled == [0] and str(cells[0]).startswith("#")) or raw == heading_cells:
            continue
        if any(at >= len(names) or (at and not names[at]) for at in filled):
            table.add_fault(
                line, None, _("a value has no heading above it. Is there a stray separator?")
            )
        else:
            own = cells if is_text else map(in_column, names, cells)
            table.rows.append(TableRow(line, dict(zip(names, own, strict=False))))


def infer_decimal_mark(
    table: Table, numeric: Collection[str], delimiter: str | None
) -> DecimalMark | None:
    wanted = set(numeric)
    cells = {cell for row in table.rows for name, cell in row.cells.items() if name in wanted}
    if delimiter == "," and not any(isinstance(cell, str) and "," in cell for cell in cells):
        return "point"
    return decimal_mark(cells)
