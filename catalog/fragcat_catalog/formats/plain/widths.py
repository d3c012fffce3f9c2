"""Tables with a column per state, per level or per curve, cut into a row for each."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.grids import Cell
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.numbers import MISSING_WORDS, is_number, read_number
from fragcat_catalog.formats.plain.names import KNOWN, in_order_of_severity
from fragcat_catalog.formats.table_reader import Table, TableRow
from fragcat_catalog.text import _, field_name
from fragcat_catalog.units import normalised

MAX_WIDE_CELLS = 500_000
RATIO = "mean_damage_ratio"
# Hazus writes 1 ft below the floor as ft01m, and FEMA's FAST as m1. Half a foot is ft00_5.
HAZUS_DEPTH = re.compile(r"ft_?(?P<feet>\d\d?(?:[_.]5)?)(?P<minus>m?)|(?P<sign>[mp])(?P<n>\d\d?)")
LEVEL = re.compile(r"[_+−]?\d+(?:[.,]\d+)?_?(m|cm|mm|ft|in)?")


def level_of(heading: Heading) -> tuple[float, str | None] | None:
    """The intensity that a column of damage stands for, and its unit."""
    if hazus := HAZUS_DEPTH.fullmatch(heading.name):
        feet = float((hazus["feet"] or hazus["n"]).replace("_", "."))
        return -feet if feet and (hazus["minus"] or hazus["sign"] == "m") else feet, "ft"
    written = re.match(r"[+-]?\d+(?:[.,]\d+)?", normalised(heading.written))
    if (match := LEVEL.fullmatch(heading.name)) and written:
        return float(written[0].replace(",", ".")), match[1] or heading.unit
    return None


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in (*MISSING_WORDS, "-")


def _cut(row: TableRow, own: Mapping[str, Cell], headings: dict[str, str]) -> TableRow:
    """Without the other wide columns, which would make the cost their square."""
    shared = {name: row.cells[name] for name in KNOWN if name in row.cells}
    return TableRow(row.line, {**shared, **own}, headings)


def _without(wide: Table, columns: Mapping[str, object] | Sequence[str]) -> Table:
    if len(wide.rows) * len(columns) > MAX_WIDE_CELLS:
        raise InputError(
            _("The wide table has more than {most:,} values. Split it.", most=MAX_WIDE_CELLS),
            "file",
        )
    return replace(wide, rows=[], units={n: u for n, u in wide.units.items() if n not in columns})


def _one_unit(units: set[str | None], parameter: str) -> str | None:
    if len(units - {None}) > 1:
        raise InputError(
            _(
                "The {parameter} columns are in different units. Use the same unit in all of them.",
                parameter=field_name(parameter),
            ),
            "file",
        )
    return next(filter(None, units), None)


def by_state(wide: Table, meanings: Mapping[str, tuple[str, str]]) -> Table:
    """Each column is a state's median or beta."""
    columns = {meanings[name]: name for name in wide.units if name in meanings}
    states = list(dict.fromkeys(state for state, __ in columns))
    table = _without(wide, meanings)
    table.units["state"] = None
    for parameter in ("median", "beta"):
        units = {wide.units[name] for (__, own), name in columns.items() if own == parameter}
        table.units[parameter] = _one_unit(units, parameter) or table.units.get(parameter)
    for row in _with_own_ids(wide.rows):
        count = len(table.rows)
        for state in in_order_of_severity(states) or states:
            names = {p: columns[state, p] for p in ("median", "beta") if (state, p) in columns}
            if any(map(row.text, names.values())):
                own = {parameter: row.cells.get(name, "") for parameter, name in names.items()}
                label = _as_written(state, wide.written[next(iter(names.values()))])
                headings = {parameter: wide.written[name] for parameter, name in names.items()}
                table.rows.append(_cut(row, own | {"state": label}, headings))
        if len(table.rows) == count:
            table.add_fault(row.line, None, _("it has no median."))
    return table


def _with_own_ids(rows: list[TableRow]) -> Iterator[TableRow]:
    """A class may have a row for each of several measures. Their ids then end in the measure."""
    uses = Counter(
        id for id, measure in {(r.text("id"), r.text("measure")) for r in rows} if measure
    )
    for row in rows:
        own_id = ".".join([row.text("id"), row.text("measure")])
        yield replace(row, cells=row.cells | {"id": own_id}) if uses[row.text("id")] > 1 else row


def _as_written(state: str, heading: str) -> str:
    match = re.search(re.escape(state).replace("_", r"[\s_-]+"), heading, re.IGNORECASE)
    return match[0] if match else state.replace("_", " ")


def by_level(wide: Table, levels: Mapping[str, tuple[float, str | None]]) -> Table:
    """Each row is a curve, and each column its damage at one intensity."""
    table = _without(wide, levels)
    table.units["intensity"] = _one_unit({unit for __, unit in levels.values()}, "intensity")
    table.units[RATIO] = None
    cells = [row.cells.get(name, "") for row in wide.rows for name in levels]
    if any(map(HAZUS_DEPTH.fullmatch, levels)):
        table.units[RATIO] = "%"
    elif any(_size(cell, wide) > 1 for cell in cells):
        table.units[RATIO] = "%"
        table.warnings.append(_("Some damage is above 1, so all of it was read as per cent."))
    for row in wide.rows:
        names = [n for n in sorted(levels, key=levels.__getitem__) if not is_blank(row.text(n))]
        if not names or _size(row.cells[names[-1]], wide) < _size(row.cells[names[0]], wide):
            table.add_fault(row.line, None, _("its damage does not rise with the intensity."))
            continue
        for name in names:
            own = {"intensity": levels[name][0], RATIO: row.cells[name]}
            table.rows.append(_cut(row, own, {RATIO: wide.written[name]}))
    return table


def _size(cell: Cell, table: Table) -> float:
    """For comparing only. A cell that cannot be read is reported later."""
    try:
        return read_number(cell, table.decimal) if is_number(cell) else float("nan")
    except InputError:
        return float("nan")


def by_curve(wide: Table, columns: Sequence[str]) -> Table:
    """Each row is an intensity. A column is a state's probability, or else one curve's damage."""
    states = in_order_of_severity(columns)
    key, value = ("state", "exceedance") if states else ("id", RATIO)
    table = _without(wide, columns)
    units = {name: wide.units[name] for name in columns}
    table.units |= {key: None, value: "%" if {*units.values()} == {"%"} else None}
    for name in states or columns:
        written = wide.written[name]
        label = _as_written(name, written) if units[name] == "%" or states else written
        for row in wide.rows:
            if not is_blank(cell := row.cells.get(name, "")):
                own = {key: label, value: cell}
                table.rows.append(_cut(row, own, {value: written}))
    return table
