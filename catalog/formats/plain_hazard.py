"""The plain hazard table: a row per level, with its annual rate or its return period."""

from typing import Any

from catalog.errors import InputError, validated
from catalog.formats.table_reader import ReadingOptions, read_table
from catalog.records.hazard import HazardPoint

_FREQUENCIES = ("annual_rate", "return_period", "probability", "years")
_YEARLY = ("years", "year", "yr", "y", "1/year", "1/yr", "/yr", "/year", "per year", "-", "")


def read_hazard_points(
    data: bytes, options: ReadingOptions
) -> tuple[list[dict[str, Any]], list[str]]:
    """The points, with the unit of the intensity's heading if it has one, and any warnings."""
    table = read_table(data, ["intensity"], ["intensity", *_FREQUENCIES], options)
    columns = [name for name in _FREQUENCIES if name in table.units]
    if not columns:
        raise InputError(
            "The table needs a column annual_rate or return_period, or probability and years.",
            "file",
        )
    for name in columns:
        if (table.units[name] or "").lower() not in (*_YEARLY, *["%"] * (name == "probability")):
            raise InputError(
                f"The column {name} is in {table.units[name]}, but must go by years.", "file"
            )
    points = []
    for row in table.rows:
        point = {
            name: table.number(row, name) for name in ["intensity", *filter(row.text, columns)]
        }
        if None in point.values():
            continue
        if "probability" in point and table.units["probability"] == "%":
            point["probability"] = (point["probability"] or 0) / 100
        with table.checking(row.line, None):
            validated(HazardPoint, point)
        points.append(
            point | {"intensity": f"{point['intensity']} {table.units['intensity'] or ''}"}
        )
    table.raise_faults()
    return points, table.warnings
