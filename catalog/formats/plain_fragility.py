"""The plain fragility table: a row per lognormal limit state, from the mildest down the page."""

from collections import defaultdict
from typing import Any

from catalog.curation.importing import Incoming
from catalog.errors import InputError, listed, quoted, validated
from catalog.fields import Name
from catalog.formats.table_reader import ReadingOptions, Table, TableRow, read_table
from catalog.ids import checked_id, id_key
from catalog.measures import Measure, MeasureName
from catalog.records import parse_record
from catalog.records.fragility import LimitState
from catalog.units import parse_unit

REQUIRED = ("id", "state", "median", "beta")
# Each optional column, and the part of the record that it goes in.
OPTIONAL = {
    **dict.fromkeys(["name", "description", "hazard"], ""),
    **dict.fromkeys(["scheme", "code", "material", "system", "code_level"], "asset"),
    **dict.fromkeys(["source", "citation", "table", "licence", "approach"], "provenance"),
}


class TableOptions(ReadingOptions):
    collection: Name | None = None
    """Goes before each id. The default is the file's name."""
    measure: Name | None = None
    """For a table with no measure column, such as PGA or SA(0.3)."""
    unit: Name | None = None
    """For a table with no unit column."""


def read_fragility_table(
    data: bytes, collection: str, options: TableOptions
) -> tuple[list[Incoming], list[str]]:
    """The records, and warnings about the file."""
    table = read_table(data, REQUIRED, ("median", "beta"), options)
    for column, given in [
        ("measure", options.measure),
        ("unit", options.unit or table.units["median"]),
    ]:
        if column not in table.units and not given:
            raise InputError(
                f"The table has no {column} column. Add one, or give --{column}.", column
            )
    if table.units["beta"] not in (None, "", "-", "ln"):
        raise InputError(
            f"The beta column is marked {quoted(table.units['beta'])}, but has no unit.", "file"
        )
    if unknown := [
        name for name in table.units if name not in {*REQUIRED, *OPTIONAL, "measure", "unit"}
    ]:
        table.warnings.append(f"These columns were not read: {listed(unknown)}.")

    groups = defaultdict(list)
    for row in table.rows:
        with table.checking(row.line, "id"):
            if not row.text("id"):
                raise InputError("it is empty. Repeat the id on each of its rows.")
            groups[id_key(checked_id(f"{collection}.{row.text('id')}"))].append(row)
    records = [_record(table, rows, collection, options) for rows in groups.values()]
    table.raise_faults()
    return records, table.warnings


def _record(table: Table, rows: list[TableRow], collection: str, options: TableOptions) -> Incoming:
    faults_before, first = len(table.faults), rows[0]
    stated: dict[str, Any] = {
        "kind": "fragility",
        "measure": _measure(table, rows, options),
        "limit_states": [_limit_state(table, row) for row in rows],
    }
    for column, part in OPTIONAL.items():
        if value := _one_value(table, rows, column):
            (stated.setdefault(part, {}) if part else stated)[column] = value
    defaults: dict[str, Any] = {
        "name": first.text("id"),
        "provenance": {"source": f"Imported table {collection}"},
    }
    if len(table.faults) == faults_before:
        provenance = defaults["provenance"] | stated.get("provenance", {})
        with table.checking(first.line, None):
            parse_record(defaults | stated | {"provenance": provenance})
    return Incoming(checked_id(f"{collection}.{first.text('id')}"), stated, defaults)


def _limit_state(table: Table, row: TableRow) -> dict[str, Any]:
    curve = {"form": "lognormal"} | {name: table.number(row, name) for name in ("median", "beta")}
    state = {"name": row.text("state"), "curve": curve}
    try:
        validated(LimitState, state)
    except InputError as error:
        for field, problem in error.faults:
            column = "state" if field == "name" else field.rsplit(".", 1)[-1]
            if curve.get(column, "") is not None:  # An unreadable number is listed already.
                table.add_fault(row.line, column, problem)
    return state


def _one_value(
    table: Table, rows: list[TableRow], column: str, same: Any = str, *others: str | None
) -> str:
    """What the rows of one record say in a column. It may stand on just one of them."""
    agreed = next(filter(None, [*others, *(row.text(column) for row in rows)]), "")
    stated = [(row.line, row.text(column)) for row in rows] + [
        (rows[0].line, o or "") for o in others
    ]
    for line, value in stated:
        with table.checking(line, column):
            if value and same(value) != same(agreed):
                raise InputError(
                    f"{quoted(value)} disagrees with {quoted(agreed)}, given for the same record."
                )
    return agreed


def _measure(table: Table, rows: list[TableRow], options: TableOptions) -> dict[str, Any] | None:
    faults_before = len(table.faults)
    name = _one_value(table, rows, "measure", MeasureName.parse, options.measure)
    unit = _one_value(table, rows, "unit", parse_unit, options.unit, table.units["median"])
    for column, value in [("measure", name), ("unit", unit)]:
        if not value:
            table.add_fault(rows[0].line, column, "it is empty.")
    if len(table.faults) > faults_before:
        return None
    with table.checking(rows[0].line, "measure"):
        named = MeasureName.parse(name).require_period()
        fields = {"name": named.name, "period": named.period, "unit": unit}
        return validated(Measure, fields).model_dump(exclude_none=True)
    return None
