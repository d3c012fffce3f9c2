"""The top of a table as an import reads it, for a person to check before anything is saved."""

from collections.abc import Collection
from dataclasses import dataclass

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.detection import other_table
from fragcat_catalog.formats.documents import is_json, is_xml
from fragcat_catalog.formats.grids import Cell, cleaned, grids_of, is_workbook
from fragcat_catalog.formats.headings import Heading, HeadingRow
from fragcat_catalog.formats.numbers import DecimalMark, read_number
from fragcat_catalog.formats.plain.names import KNOWN, in_order_of_severity
from fragcat_catalog.formats.plain.reading import lacking_inputs
from fragcat_catalog.formats.plain.shapes import Shape, first_cells, nearest_shape, shape_of
from fragcat_catalog.formats.plain.widths import is_blank
from fragcat_catalog.formats.source import Source
from fragcat_catalog.formats.table_reader import Table, TableRow, infer_decimal_mark
from fragcat_catalog.text import _, bracketed, field_name, joined, term

SHOWN_ROWS = 12
_MAX_COLUMNS = 60
# A workbook must be read whole before any of it can be shown.
_MAX_WORKBOOK_BYTES = 2 * 1024 * 1024


@dataclass(frozen=True)
class ColumnAsRead:
    heading: str
    role: str | None
    """None if the column is not read."""
    is_number: bool


@dataclass(frozen=True)
class CellAsRead:
    text: str
    is_wrong: bool = False


@dataclass(frozen=True)
class TableAsRead:
    columns: list[ColumnAsRead]
    rows: list[tuple[int, list[CellAsRead]]]
    """Each with its line in the file."""
    has_more_rows: bool
    takes_roles: bool
    """Whether a person can give the columns other roles. Another program's are fixed."""
    lacks_columns: bool
    missing: list[str]
    """The options that must be given, because the table does not say."""


def table_as_read(source: Source, unread: Collection[str] = ()) -> TableAsRead | None:
    """None if the file is not a table. `unread` are the headings that the import passed over."""
    options = source.options
    try:
        data = source.data
        is_large = is_workbook(data) and len(data) > _MAX_WORKBOOK_BYTES
        if is_large or is_xml(data, options.encoding) or is_json(data, options.encoding):
            return None
        grids = grids_of(data, options.encoding, options.sheet)
        other = other_table(grids, options)
        found = Shape(other[1]) if other else shape_of(grids, options)
        shape = found or nearest_shape(grids, options)[0]
    except InputError:
        return None
    heading = shape.heading
    headings = list(enumerate(heading.headings[:_MAX_COLUMNS]))
    lines = heading.grid.start[heading.position + 1 :][: 4 * SHOWN_ROWS]
    rows = [(line, [*map(cleaned, cells)]) for line, cells in lines]
    rows = [(line, cells) for line, cells in rows if any(cell != "" for cell in cells)]
    shown = [(at, one) for at, one in headings if one.name or any(_cell(c, at) for __, c in rows)]
    if len(shown) < 2:
        return None
    numeric = set() if other else shape.numeric
    mark = options.decimal or _decimal_mark(heading, numeric)
    return TableAsRead(
        [
            ColumnAsRead(
                one.written * (heading.position >= 0),
                _their_role(one, unread) if other else _role(shape, one),
                one.name in numeric,
            )
            for __, one in shown
        ],
        [
            (line, [_as_read(_cell(cells, at), mark, one.name in numeric) for at, one in shown])
            for line, cells in rows[:SHOWN_ROWS]
        ],
        has_more_rows=len(rows) > SHOWN_ROWS,
        takes_roles=not other and heading.position >= 0,
        lacks_columns=found is None,
        missing=[] if other or not found else lacking_inputs(shape.units, options),
    )


def _cell(cells: list[Cell], at: int) -> Cell:
    return cells[at] if at < len(cells) else ""


def _decimal_mark(heading: HeadingRow, numeric: Collection[str]) -> DecimalMark | None:
    columns = first_cells(heading)
    rows = [
        TableRow(0, dict(zip(columns, row, strict=True)))
        for row in zip(*columns.values(), strict=True)
    ]
    return infer_decimal_mark(Table({}, rows=rows), numeric, heading.grid.delimiter)


def _as_read(cell: Cell, mark: DecimalMark | None, is_number: bool) -> CellAsRead:
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    if not is_number or is_blank(cell):
        return CellAsRead(text if len(text) <= 40 else f"{text[:39]}…")
    try:
        value = read_number(text.rstrip("% ") if isinstance(cell, str) else cell, mark)
    except InputError:
        return CellAsRead(text[:40], is_wrong=True)
    return CellAsRead(f"{value:.12g}{' %' * text.endswith('%')}")


def _their_role(heading: Heading, unread: Collection[str]) -> str | None:
    return None if heading.name in ("", "ignored") or heading.written in unread else _("read")


def _role(shape: Shape, heading: Heading) -> str | None:
    name = heading.name
    if name in shape.states:
        state, parameter = shape.states[name]
        role = joined(" ", [term("state", state.replace("_", " ")), field_name(parameter)])
    elif name in shape.levels:
        level, unit = shape.levels[name]
        return _("damage at {level}", level=f"{level:g} {unit or ''}".strip())
    elif name in shape.curves:
        is_a_state = in_order_of_severity(shape.curves)
        role = field_name("exceedance" if is_a_state else "mean_damage_ratio")
    elif name in shape.id_parts:
        role = field_name("id")
    elif name == "intensity" and (measure := shape.implied.get("measure")):
        role = term("measure", measure.upper() if "(" in measure else measure)
    elif name in KNOWN:
        role = field_name(name)
    else:
        return None
    return bracketed(role, heading.unit)
