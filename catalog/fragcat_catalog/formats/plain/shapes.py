"""Finding a plain table in a file: long, wide, or a hazard curve with no heading."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.grids import Cell, Grid, cleaned
from fragcat_catalog.formats.headings import (
    Heading,
    HeadingRow,
    first_rows,
    heading_rows,
    lacking_columns,
    only_one,
)
from fragcat_catalog.formats.numbers import decimal_mark, is_number, read_number
from fragcat_catalog.formats.plain import widths
from fragcat_catalog.formats.plain.layout import FREQUENCIES, NUMBERS
from fragcat_catalog.formats.plain.names import (
    KNOWN,
    in_order_of_severity,
    meanings,
    state_and_parameter,
)
from fragcat_catalog.formats.source import ImportOptions
from fragcat_catalog.formats.table_reader import Table, table_under
from fragcat_catalog.formats.totals import SUMS, require_no_totals
from fragcat_catalog.text import _

_ASSETS = r"(?i)^(?=.*(class|taxonomy|structure))(?=.*(value|number|buildings))"
_SEEN_ROWS = 500
_NEEDED = (
    ("id", "state", "median", "beta"),
    ("intensity", "mean_damage_ratio"),
    ("intensity", "return_period"),
    ("id", "state", "intensity", "exceedance"),
)


@dataclass(frozen=True)
class Shape:
    """A heading row under the usual names, and the columns that are not one of those."""

    heading: HeadingRow
    implied: dict[str, str] = field(default_factory=dict)
    """What the headings say of every row, such as the measure."""
    states: dict[str, tuple[str, str]] = field(default_factory=dict)
    levels: dict[str, tuple[float, str | None]] = field(default_factory=dict)
    curves: list[str] = field(default_factory=list)
    id_parts: list[str] = field(default_factory=list)
    """Columns of text that tell the curves apart, in a table that has no ids."""

    @property
    def numeric(self) -> set[str]:
        return self.heading.names & {*NUMBERS, *self.states, *self.levels, *self.curves}

    @property
    def units(self) -> dict[str, str | None]:
        """The columns that its long form will have, with their units."""
        found = {one.name: one.unit for one in self.heading.headings} | dict.fromkeys(self.implied)
        medians = (found[name] for name, (__, own) in self.states.items() if own == "median")
        levels = (unit for __, unit in self.levels.values())
        return found | {"median": next(filter(None, [*medians, *levels]), found.get("median"))}


def plain_table(grids: Sequence[Grid], options: ImportOptions) -> Table:
    """In its long form: a row per state or per point."""
    shape = shape_of(grids, options)
    if shape is None:
        raise _why_not(*nearest_shape(grids, options))
    if shape.heading.position < 0 and not (options.frequency or options.years):
        raise InputError(
            _(
                "The file has two columns of numbers and no heading. If it is a hazard curve, set "
                "{--frequency} to annual-rate, return-period or probability. Also set {--measure} "
                "and {--unit}, and for probabilities {--years}."
            ),
            "frequency",
        )
    table = table_under(shape.heading, shape.numeric, options)
    if "revision" not in table.units:  # An export has only records.
        lines = [(row.line, [*row.cells.values()]) for row in table.rows[-_SEEN_ROWS:]]
        require_no_totals(lines, SUMS)
    for row in table.rows:
        row.cells.update(shape.implied)
        if shape.id_parts:
            row.cells["id"] = ".".join(map(row.text, shape.id_parts))
    table.units = {n: unit for n, unit in table.units.items() if n not in shape.id_parts}
    table.units |= dict.fromkeys([*shape.implied, *["id"] * bool(shape.id_parts)])
    if shape.states:
        return widths.by_state(table, shape.states)
    if shape.levels:
        return widths.by_level(table, shape.levels)
    return widths.by_curve(table, shape.curves) if shape.curves else table


def shape_of(grids: Sequence[Grid], options: ImportOptions) -> Shape | None:
    rows = heading_rows(grids, _is_plain, options.renames)
    rows = rows or heading_rows([_two_rows_as_one(g) for g in grids], _is_plain, options.renames)
    if rows:
        return _with_its_widths(_in_usual_names(only_one(rows), options), options)
    rows = heading_rows(grids, lambda names: "intensity" in _usual(names), options.renames)
    shapes = [_with_curves(_in_usual_names(row, options)) for row in rows]
    if found := [shape for shape in shapes if shape.curves]:
        only_one([shape.heading for shape in found])
        return found[0]
    return _bare_curve(grids, options)


def _usual(names: set[str]) -> set[str]:
    return names | {meaning.name for meaning in meanings(names).values()}


def _states(names: set[str]) -> dict[str, tuple[str, str]]:
    found = {name: pair for name in names if (pair := state_and_parameter(name))}
    return found if any(parameter == "median" for __, parameter in found.values()) else {}


def _has_levels(names: set[str]) -> bool:
    patterns = (widths.HAZUS_DEPTH, widths.LEVEL)
    is_from_the_floor = not names.isdisjoint(["p0", "ft0", "ft00", "ft_0", "ft01", "ft1"])
    return any(
        sum(map(bool, map(p.fullmatch, names))) > 1 for p in patterns[not is_from_the_floor :]
    )


def _is_plain(found: set[str]) -> bool:
    names = _usual(found)
    by_id = [{"kind"}, {"state", "median", "beta"}, {"state", "form"}, {"state", "exceedance"}]
    return (
        "id" in names
        and (bool(_states(names)) or _has_levels(names) or any(one <= names for one in by_id))
    ) or ("intensity" in names and not names.isdisjoint([*FREQUENCIES[:3], "mean_damage_ratio"]))


def _in_usual_names(row: HeadingRow, options: ImportOptions) -> Shape:
    found, headings = meanings(row.names), []
    implied: dict[str, str] = {}
    for one in row.headings:
        if meaning := found.get(one.name):
            implied |= meaning.implies
        headings.append(
            Heading(meaning.name, one.unit or meaning.unit, one.written) if meaning else one
        )
    names = {one.name for one in headings}
    if "mean_damage_ratio" in names and names.isdisjoint(["kind", "state", "cov"]):
        unit = next(one.unit for one in headings if one.name == "mean_damage_ratio")
        headings = [
            Heading("damage_std", one.unit or unit, one.written) if one.name == "std" else one
            for one in headings
        ]
    if (usual := implied.pop("usual_measure", None)) and not options.measure:
        implied["measure"] = usual
    implied = {name: value for name, value in implied.items() if name not in names}
    return Shape(replace(row, headings=headings), implied)


def _with_its_widths(shape: Shape, options: ImportOptions) -> Shape:
    names = shape.heading.names
    if "state" in names:
        return shape
    if states := _states(names):
        return replace(shape, states=states)
    if names.isdisjoint(["intensity", "kind"]):
        levels = {h.name: level for h in shape.heading.headings if (level := widths.level_of(h))}
        is_hazus = any(map(widths.HAZUS_DEPTH.fullmatch, levels)) and not options.measure
        implied = {"measure": "flood depth"} if is_hazus and "measure" not in names else {}
        return replace(shape, levels=levels, implied=shape.implied | implied)
    return shape if "id" in names else replace(shape, id_parts=_id_parts(shape.heading))


def first_cells(heading: HeadingRow) -> dict[str, list[Cell]]:
    """Each column's cells in the first lines of the file, by which its role is judged."""
    grid = heading.grid
    count = min(2000, 200_000 // len(heading.headings) + 2)
    whole = grid.start[:-1] if grid.is_cut else grid.start
    rows = ([*map(cleaned, cells)] for __, cells in whole[heading.position + 1 :][:count])
    filled = [cells for cells in rows if any(cell != "" for cell in cells)]
    return {
        one.name: [cells[at] if at < len(cells) else "" for cells in filled]
        for at, one in enumerate(heading.headings)
        if one.name not in ("", "ignored")
    }


def _numbers(cells: list[Cell]) -> list[float]:
    """Those that can be read. The others are reported with the table's faults."""
    bare = [cell.rstrip("% ") if isinstance(cell, str) else cell for cell in cells]
    mark, found = decimal_mark(bare) or "point", []
    for cell in bare:
        with suppress(InputError):
            found.append(read_number(cell, mark))
    return found


def _id_parts(heading: HeadingRow) -> list[str]:
    columns = first_cells(heading)
    steps = list(pairwise(_numbers(columns["intensity"])))
    if all(low <= high for low, high in steps) or all(low > high for low, high in steps):
        return []
    texts = {
        name: cells
        for name, cells in columns.items()
        if name not in KNOWN and "" not in cells and not any(map(is_number, cells))
    }
    sizes = list(Counter(zip(*texts.values(), strict=True)).values())
    return list(texts) if len(sizes) > 1 and min(sizes[:-1]) > 1 else []


def _with_curves(shape: Shape) -> Shape:
    """A column per state, or per curve of a depth-damage table. Each must rise with the levels."""
    columns = first_cells(shape.heading)
    numbers = {name: _numbers(cells) for name, cells in columns.items()}
    curves = [name for name in columns if numbers[name] and (name not in KNOWN or len(name) == 1)]
    is_depth = shape.implied.get("measure") == "flood depth"
    if (
        "id" not in columns
        and (is_depth or in_order_of_severity(curves))
        and all(low <= high for low, high in pairwise(numbers["intensity"]))
        and all(numbers[name][0] <= numbers[name][-1] for name in curves)
    ):
        return replace(shape, curves=curves)
    return shape


def _two_rows_as_one(grid: Grid) -> Grid:
    """Spreadsheets often put each state's name in a merged cell above its median and beta."""
    start = list(grid.start)
    for at in range(1, min(len(start), 50)):
        (line, cells), above = start[at], [str(cleaned(cell)) for cell in start[at - 1][1]]
        names = [Heading.parse(cell).name for cell in cells]
        if names.count("median") > 1:
            joined, state = [], ""
            for position, (cell, name) in enumerate(zip(cells, names, strict=True)):
                own = above[position] if position < len(above) else ""
                state = own or state
                joined.append(f"{state} {cell}" if name in ("median", "beta") else cell or own)
            start[at] = line, joined
            return replace(grid, start=start)
    return grid


def _bare_curve(grids: Sequence[Grid], options: ImportOptions) -> Shape | None:
    def is_two_numbers(grid: Grid) -> bool:
        filled = ([c for c in map(cleaned, cells) if c != ""] for __, cells in grid.start[:20])
        rows = [cells for cells in filled if cells]
        return len(rows) > 1 and all(len(r) == 2 and all(map(is_number, r)) for r in rows)

    grid = next(filter(is_two_numbers, grids), None)
    second = options.frequency or ("probability" if options.years else "?")
    headings = [Heading.parse("intensity"), Heading.parse(second)]
    return Shape(HeadingRow(grid, -1, headings)) if grid else None


def nearest_shape(grids: Sequence[Grid], options: ImportOptions) -> tuple[Shape, Sequence[str]]:
    """For a file with no plain table: its likeliest heading, and the columns that it needs."""
    shapes = [_in_usual_names(row, options) for row in first_rows(grids, options.renames)]
    shapes = [replace(shape, states=_states(shape.heading.names)) for shape in shapes]

    def likeness(pair: tuple[Shape, Sequence[str]]) -> tuple[int, int]:
        names, needed = pair[0].heading.names - {""}, set(pair[1])
        if pair[0].states and len(names) > 1:
            names |= {"state", "median", "beta"}  # A wide table has them for each state.
        return len(names & needed), sum(not is_number(name) for name in names)

    return max(((shape, needed) for shape in shapes for needed in _NEEDED), key=likeness)


def _why_not(shape: Shape, needed: Sequence[str]) -> InputError:
    names, written = shape.heading.names, " ".join(h.written for h in shape.heading.headings)
    is_placed = not names.isdisjoint(["lon", "longitude", "site_id", "custom_site_id", "sid"])
    if any(name.startswith("gmv_") for name in names):
        said = _(
            "This table holds ground-motion fields, and no curves. Give it to a portfolio run as "
            "its fields."
        )
    elif is_placed and re.search(r"(?i)(pg[av]|mmi|\))-0?\.\d|\d~", written):
        said = _(
            "This table is a hazard map or a spectrum, with an intensity for each probability. "
            "Import the hazard curves of the same calculation, whose columns begin with poe-."
        )
    elif names & {*needed} <= {"id", "intensity"} and (is_placed or re.search(_ASSETS, written)):
        said = _(
            "This table seems to list assets or sites, and holds no curves. An inventory goes to a "
            "portfolio run."
        )
    else:
        wide = ["id", min(shape.states)] if shape.states and "id" not in names else None
        return lacking_columns(shape.heading, wide or needed)
    return InputError(said, "file")
