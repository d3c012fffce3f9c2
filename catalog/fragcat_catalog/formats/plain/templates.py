"""Tables to fill in. Their rows are made-up examples, and each imports as it is."""

from typing import Any

from fragcat_catalog.errors import NotFoundError, listed, quoted
from fragcat_catalog.formats.csv_writing import FOR_EXCEL, csv_bytes
from fragcat_catalog.formats.plain.writing import workbook_bytes
from fragcat_catalog.text import _

_STATES = ("slight", "moderate", "extensive", "complete")
_MEDIANS = {"example-school": (0.15, 0.3, 0.6, 1.1), "example-house": (0.2, 0.4, 0.8, 1.4)}
_SOURCE = "Made-up example"

TEMPLATES: dict[str, list[Any]] = {
    "fragility-long": [
        ["id", "state", "median", "beta", "measure", "unit", "source"],
        *(
            [name, state, median, 0.6, "PGA", "g", _SOURCE]
            for name, medians in _MEDIANS.items()
            for state, median in zip(_STATES, medians, strict=True)
        ),
    ],
    "fragility-wide": [
        [
            "id",
            *(f"{s} {p}" for s in _STATES for p in ("median", "beta")),
            "measure",
            "unit",
            "source",
        ],
        *(
            [name, *(value for median in medians for value in (median, 0.6)), "PGA", "g", _SOURCE]
            for name, medians in _MEDIANS.items()
        ),
    ],
    "vulnerability": [
        ["id", "intensity", "mean_damage_ratio", "measure", "unit", "source"],
        *(
            ["example-house", depth, ratio, "flood depth", "m", _SOURCE]
            for depth, ratio in [(0, 0), (0.5, 0.2), (1, 0.35), (3, 0.7)]
        ),
    ],
    "hazard": [
        ["id", "intensity", "return_period", "measure", "unit", "source"],
        *(
            ["example-site", pga, years, "PGA", "g", _SOURCE]
            for pga, years in [(0.02, 10), (0.06, 100), (0.12, 475), (0.24, 2475)]
        ),
    ],
}


def template_file(name: str) -> bytes:
    """`name` is such as fragility-long.xlsx."""
    stem, __, suffix = name.rpartition(".")
    if stem not in TEMPLATES or suffix not in ("csv", "xlsx"):
        raise NotFoundError(
            _(
                "There is no template {name}. Use {templates}, with .csv or .xlsx after it.",
                name=quoted(name),
                templates=listed(list(TEMPLATES), "or"),
            ),
            "name",
        )
    rows = TEMPLATES[stem]
    return workbook_bytes(rows) if suffix == "xlsx" else csv_bytes(rows, FOR_EXCEL)
