"""Finding a plain table in a file: long, wide, or a hazard curve with no heading."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.grids import Grid, cleaned
from fragcat_catalog.formats.headings import (
    Heading,
    HeadingRow,
    find_heading,
    heading_rows,
    only_one,
)
from fragcat_catalog.formats.numbers import is_number
from fragcat_catalog.formats.plain.layout import FREQUENCIES, NUMBERS, SYNONYMS
from fragcat_catalog.formats.source import ImportOptions
from fragcat_catalog.formats.table_reader import Table, TableRow, table_under
from fragcat_catalog.text import _, field_name

_BY_STATE = re.compile(r"(median|beta)_(.+)|(.+)_(median|beta)")
_SEVERITIES = ("slight", "minor", "moderate", "extensive", "severe", "complete", "collapse")
_LONG = ("id", "state", "median", "beta")


def _usual_names(names: Collection[str]) -> dict[str, str]:
    return {
        other: usual
        for usual, others in SYNONYMS.items()
        if usual not in names
        for other in [name for name in others if name in names][:1]
    }


def _state_and_parameter(name: str) -> tuple[str, str] | None:
    match = _BY_STATE.fullmatch(re.sub(r"(?<![^_])(β|dispersion)(?![^_])", "beta", name))
    return match and ((match[2], match[1]) if match[1] else (match[3], match[4]))


def _is_plain(found: set[str]) -> bool:
    names = found | set(_usual_names(found).values())
    is_wide = any((pair := _state_and_parameter(n)) and pair[1] == "median" for n in names)
    by_id = [{"kind"}, {"state", "median", "beta"}, {"state", "form"}, {"state", "exceedance"}]
    return ("id" in names and (is_wide or any(wanted <= names for wanted in by_id))) or (
        "intensity" in names and not names.isdisjoint([*FREQUENCIES[:3], "mean_damage_ratio"])
    )


def plain_table(grids: Sequence[Grid], options: ImportOptions) -> Table:
    """In its long form: a row per state or per point."""
    rows = heading_rows(grids, _is_plain, options.renames)
    rows = rows or heading_rows([_two_rows_as_one(g) for g in grids], _is_plain, options.renames)
    heading = only_one(rows) if rows else _bare_curve(grids, options)
    if heading is None:
        heading = find_heading(grids, _LONG, options.renames)  # Says which columns are missing.
    usual = _usual_names(heading.names)
    headings = [replace(one, name=usual.get(one.name, one.name)) for one in heading.headings]
    heading = replace(heading, headings=headings)
    by_state = {n: pair for n in heading.names if (pair := _state_and_parameter(n))}
    if "state" in heading.names:
        by_state = {}
    table = table_under(heading, heading.names & {*NUMBERS, *by_state}, options)
    return _lengthened(table, by_state) if by_state else table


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


def _bare_curve(grids: Sequence[Grid], options: ImportOptions) -> HeadingRow | None:
    def is_two_numbers(grid: Grid) -> bool:
        filled = ([c for c in map(cleaned, cells) if c != ""] for __, cells in grid.start[:20])
        rows = [cells for cells in filled if cells]
        return len(rows) > 1 and all(len(r) == 2 and all(map(is_number, r)) for r in rows)

    grid = next(filter(is_two_numbers, grids), None)
    if grid is None:
        return None
    frequency = options.frequency or ("probability" if options.years else None)
    if frequency is None:
        raise InputError(
            _(
                "The file has two columns of numbers and no heading. If it is a hazard curve, set "
                "{--frequency} to annual-rate, return-period or probability. Also set {--measure} "
                "and {--unit}, and for probabilities {--years}."
            ),
            "frequency",
        )
    return HeadingRow(grid, -1, [Heading.parse("intensity"), Heading.parse(frequency)])


def _lengthened(wide: Table, by_state: dict[str, tuple[str, str]]) -> Table:
    columns = {by_state[name]: name for name in wide.units if name in by_state}
    states = list(dict.fromkeys(state for state, __ in columns))
    if set(states) <= set(_SEVERITIES):
        states.sort(key=_SEVERITIES.index)
    elif all(re.fullmatch(r"[ld]s_?\d{1,2}", state) for state in states):
        states.sort(key=lambda state: int(state[2:].lstrip("_")))
    shared = {name: unit for name, unit in wide.units.items() if name not in by_state}
    table = replace(wide, rows=[], units=shared | {"state": None})
    for parameter in ("median", "beta"):
        units = {wide.units[name] for (__, own), name in columns.items() if own == parameter}
        if len(units - {None}) > 1:
            raise InputError(
                _(
                    "The {parameter} columns are in different units. Use the same unit in all of "
                    "them.",
                    parameter=field_name(parameter),
                ),
                "file",
            )
        table.units[parameter] = next(filter(None, units), shared.get(parameter))
    for row in wide.rows:
        count = len(table.rows)
        for state in states:
            names = {p: columns[state, p] for p in ("median", "beta") if (state, p) in columns}
            if any(map(row.text, names.values())):
                own = {parameter: row.cells.get(name, "") for parameter, name in names.items()}
                label = _as_written(state, wide.written[next(iter(names.values()))])
                headings = {parameter: wide.written[name] for parameter, name in names.items()}
                table.rows.append(TableRow(row.line, row.cells | own | {"state": label}, headings))
        if len(table.rows) == count:
            table.add_fault(row.line, None, _("it has no median."))
    return table


def _as_written(state: str, heading: str) -> str:
    match = re.search(re.escape(state).replace("_", r"[\s_-]+"), heading, re.IGNORECASE)
    return match[0] if match else state.replace("_", " ")
