"""A folder of `seed_data`: its CSV tables and their provenance."""

import csv
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from fragcat_catalog.shipped_folders import shipped_folder

SEED_DATA = shipped_folder("seed_data")
DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")

Row = dict[str, str]
Seeds = Iterator[tuple[str, dict[str, Any]]]
"""Ids with record fields. Numbers may still be text: the record models convert and check them."""


class Folder:
    def __init__(self, name: str) -> None:
        self._path = SEED_DATA / name
        self._sources = tomllib.loads((self._path / "provenance.toml").read_text(encoding="utf-8"))

    def rows(self, table: str) -> list[Row]:
        with (self._path / f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def provenance(self, *tables: str) -> dict[str, Any]:
        """The folder's source, with the entries of the tables that a record draws on."""
        shared = self._sources["source"]
        entries = [self._sources["tables"][table] for table in tables]
        return {
            **shared,
            **entries[0],
            "table": "; ".join(entry["table"] for entry in entries),
            "caveats": [note for entry in (shared, *entries) for note in entry.get("caveats", [])],
        }


def grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)


def filled(row: Row) -> dict[str, Any]:
    return {name: value for name, value in row.items() if value}


def numbers(cell: str) -> list[float]:
    return list(map(float, cell.split()))


def damage_ratios(folder: Folder, table: str) -> dict[str, Any]:
    """A consequence record's fields, from a table with a row per state."""
    rows = folder.rows(table)
    return {
        "kind": "consequence",
        "quantity": "damage ratio",
        "unit": "ratio",
        "model": {
            "form": "by state",
            "states": [row["state"] for row in rows],
            "rows": [{"name": "building", "values": [row["damage_ratio"] for row in rows]}],
        },
        "provenance": folder.provenance(table),
    }


def lognormal_state(name: str, median: str, beta: str) -> dict[str, Any]:
    return {"name": name, "curve": {"form": "lognormal", "median": median, "beta": beta}}


def four_limit_states(row: Row) -> list[dict[str, Any]]:
    return [
        lognormal_state(state, row[f"{state}_median"], row[f"{state}_beta"])
        for state in DAMAGE_STATES
    ]


def class_asset(scheme: str, row: Row) -> dict[str, Any]:
    return {
        "scheme": scheme,
        "code": row["code"],
        "material": row["material"] or None,
        "system": row["system"],
        "storeys": {"lowest": row["storeys_from"], "highest": row["storeys_to"] or None},
    }


def class_name(row: Row) -> str:
    """Such as 'Concrete moment frame, 1-3 storeys'."""
    lowest, highest = row["storeys_from"], row["storeys_to"]
    if highest:
        return f"{row['name']}, {lowest}-{highest} storeys"
    return row["name"] if lowest == "1" else f"{row['name']}, {lowest}+ storeys"


def aliases(row: Row) -> list[str]:
    return [alias for alias in row["aliases"].split(";") if alias]
