"""Finding a table's heading row, and reading its names and units."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.grids import Cell, Grid, cleaned
from fragcat_catalog.formats.numbers import is_number
from fragcat_catalog.text import _
from fragcat_catalog.units import normalised

MAX_TITLE_ROWS = 50
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])", re.DOTALL)
_WITH_PERIOD = re.compile(r"(.*(?:\b|_)s[ad])\s*\(\s*(\d*\.?\d+)\s*s?\s*\)", re.IGNORECASE)

Renames = Mapping[str, str]


@dataclass(frozen=True)
class Heading:
    """`Median (cm)` is the column `median` in cm. `SA(0.3) [g]` is `sa(0.3)` in g."""

    name: str
    unit: str | None
    written: str

    @classmethod
    def parse(cls, cell: Cell, renames: Renames | None = None) -> "Heading":
        written = cleaned(cell) if isinstance(cell, str) else f"{cell:.15g}"
        text, unit = normalised(str(written))[:200], None
        if not _WITH_PERIOD.fullmatch(text) and (match := _WITH_UNIT.fullmatch(text)):
            text, unit = match[1], (match[2] or match[3] or "").strip()
        if match := _WITH_PERIOD.fullmatch(text):
            text = f"{match[1]}({float(match[2]):.7g})"
        name = re.sub(r"[\s_-]+", "_", text.casefold().strip("# "))
        own = cls("beta" if name == "β" else name, unit, str(written))
        if renames and (new := renames.get(own.key, renames.get(own.name))) is not None:
            meant = cls.parse(new)
            return cls(meant.name, meant.unit or unit, own.written)
        return own

    @property
    def key(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True)
class HeadingRow:
    grid: Grid
    position: int
    """Among the grid's lines. It is -1 when the file has no heading, and one was supplied."""
    headings: list[Heading]

    @property
    def line(self) -> int:
        return self.grid.start[self.position][0]

    @property
    def names(self) -> set[str]:
        return {heading.name for heading in self.headings}


def heading_rows(
    grids: Sequence[Grid], fits: Callable[[set[str]], bool], renames: Renames
) -> list[HeadingRow]:
    """The first row of each grid whose names fit. Of a text's readings, the widest is kept."""
    found: list[HeadingRow] = []
    for grid in grids:
        rows = (_row(grid, at, renames) for at in range(min(len(grid.start), MAX_TITLE_ROWS)))
        found += filter(None, [next((row for row in rows if fits(row.names)), None)])
    if found and found[0].grid.delimiter:
        return [max(found, key=lambda row: len(row.names))]
    return found


def only_one(rows: Sequence[HeadingRow]) -> HeadingRow:
    if len(rows) > 1:
        sheets = listed([row.grid.sheet for row in rows])
        raise InputError(
            _(
                "The sheets {sheets} each hold a table. Set {--sheet} to one of them.",
                sheets=sheets,
            ),
            "sheet",
        )
    return rows[0]


def find_heading(grids: Sequence[Grid], required: Collection[str], renames: Renames) -> HeadingRow:
    """The row with the required columns. With none required, the row that looks like a heading."""
    if required:
        found = heading_rows(grids, set(required).issubset, renames)
    else:
        found = _likely_headings(grids, renames)
    if not found:
        raise _no_heading(grids, required, renames)
    return only_one(found)


def _row(grid: Grid, position: int, renames: Renames) -> HeadingRow:
    cells = grid.start[position][1]
    return HeadingRow(grid, position, [Heading.parse(cell, renames) for cell in cells])


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in map(cleaned, cells) if cell != ""]


def _likely_headings(grids: Sequence[Grid], renames: Renames) -> list[HeadingRow]:
    """A heading is a row of words, as wide as most of the rows under it."""
    scored = []
    for grid in grids:
        rows = [_filled(cells) for __, cells in grid.start[: 4 * MAX_TITLE_ROWS]]
        widths = Counter(len(cells) for cells in rows if cells)
        if not widths:
            continue
        width = max(widths, key=lambda size: (widths[size], size))
        wide = (at for at, cells in enumerate(rows) if len(cells) >= width and cells[0] != "#")
        at = next(wide, None)
        if at is not None and not all(map(is_number, rows[at])):
            words = sum(not is_number(cell) for cell in rows[at])
            scored.append(((at == 0 or width > 1, words, width), _row(grid, at, renames)))
    if scored and scored[0][1].grid.delimiter:
        # Decimal commas also split rows evenly, but they give no row of words.
        return [max(scored, key=lambda pair: pair[0])[1]]
    return [row for __, row in scored]


def first_rows(grids: Sequence[Grid], renames: Renames) -> list[HeadingRow]:
    """Every row that could be the heading."""
    rows = [
        _row(grid, at, renames)
        for grid in grids
        for at, (__, cells) in enumerate(grid.start[:MAX_TITLE_ROWS])
        if _filled(cells)
    ]
    if not rows:
        raise InputError(_("The file is empty."), "file")
    return rows


def _no_heading(grids: Sequence[Grid], required: Collection[str], renames: Renames) -> InputError:
    rows = first_rows(grids, renames)
    if not required:
        return InputError(
            _("The table has no heading row. Add one that names each column."), "file"
        )
    return lacking_columns(max(rows, key=lambda row: len(row.names & set(required))), required)


def lacking_columns(nearest: HeadingRow, required: Collection[str]) -> InputError:
    missing = [name for name in required if name not in nearest.names]
    message = _(
        "No heading row has the columns {required}. The nearest is {headings}, which lacks "
        "{missing}. If a column has another heading, use {--column} to say what it holds "
        "(HEADING={example}).",
        required=listed(list(required)),
        headings=quoted(", ".join(h.written for h in nearest.headings)),
        missing=listed(missing),
        example=missing[0],
    )
    return InputError(message, "file")
