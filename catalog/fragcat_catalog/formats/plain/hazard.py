"""The plain hazard table: a row per level, with its annual rate or its return period."""

from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.plain.layout import FREQUENCIES
from fragcat_catalog.formats.table_reader import ReadingOptions, Table, TableRow, read_table
from fragcat_catalog.records.hazard import HazardPoint
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

_YEARLY = ("years", "year", "yr", "y", "1/year", "1/yr", "/yr", "/year", "per year", "-", "")


def read_hazard_points(
    data: bytes, options: ReadingOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """The points, with the unit of the intensity's heading if it has one, and any warnings."""
    table = read_table(data, ["intensity"], ["intensity", *FREQUENCIES], options)
    columns = frequency_columns(table)
    points = [point for row in table.rows if (point := hazard_point(table, row, columns))]
    table.raise_faults()
    unit = table.units["intensity"] or ""
    return [p | {"intensity": f"{p['intensity']} {unit}"} for p in points], table.warnings


def frequency_columns(table: Table) -> list[str]:
    columns = [name for name in FREQUENCIES if name in table.units]
    if not columns:
        raise InputError(
            _("The table needs a column annual_rate or return_period, or probability and years."),
            "file",
        )
    for name in columns:
        if (table.units[name] or "").lower() not in (*_YEARLY, *["%"] * (name == "probability")):
            raise InputError(
                _(
                    "The column {name} is in {unit}, but must be in years or per year.",
                    name=name,
                    unit=table.units[name],
                ),
                "file",
            )
    return columns


def hazard_point(
    table: Table, row: TableRow, columns: list[str], years: float | None = None
) -> dict[str, Any] | None:
    """`years` is the span of a probability that has none in its row."""
    names = ["intensity", *filter(row.text, columns)]
    if (values := table.numbers(row, names)) is None:
        return None
    point = dict(zip(names, values, strict=True))
    if "probability" in point:
        point["probability"] /= 100 if table.units["probability"] == "%" else 1
        point = ({"years": years} if years else {}) | point
    with table.checking(row.line, None):
        validated(HazardPoint, point)
    return point
