"""The rules that give classes to the buildings of Korean and US inventories."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from fragcat_catalog.seeding.folder import Folder, Row, Seeds, filled

Fields = dict[str, Any]


def records() -> Seeds:
    korea, usa = Folder("korea"), Folder("usa")
    for ending, column, words in [
        ("classes", "classes", "classes"),
        ("hazus-classes", "hazus_classes", "Hazus classes"),
    ]:
        yield (
            f"korea.{ending}",
            {
                **_earthquake_rule(korea, "korea"),
                "name": f"South Korea: assumed {words} for the building register",
                "aliases": ["건축물대장 표제부"],
                "uses": _coded(korea, "uses"),
                "rows": [_rule_row(row, column) for row in korea.rows("classes")],
                "provenance": korea.provenance("classes", "structures", "uses"),
            },
        )
    yield (
        "usa.classes",
        {
            **_earthquake_rule(usa, "usa"),
            "name": "United States: assumed Hazus classes by use and material",
            "aliases": ["National Structure Inventory", "NSI"],
            "regions": _coded(usa, "states"),
            "rows": _united_states_rows(usa),
            "provenance": usa.provenance("types_by_use", "other_types", "structures", "states"),
        },
    )
    yield "korea.flood-classes", _flood_rule("South Korea", "asia", korea)
    yield "usa.flood-classes", _flood_rule("United States", "north-america")


def _earthquake_rule(folder: Folder, country: str) -> Fields:
    return {
        "kind": "class rule",
        "hazard": "earthquake",
        "description": "A building gets the classes of the last row that fits it. An empty cell "
        "always fits, and the storeys complete a type such as C1.",
        "scheme": "hazus",
        "structures": _coded(folder, "structures"),
        "code_rule": f"{country}.code-levels",
    }


def _flood_rule(country: str, region: str, with_uses: Folder | None = None) -> Fields:
    folder = Folder("jrc")
    provenance = folder.provenance("occupancies")
    if with_uses:
        provenance["caveats"] += with_uses.provenance("uses")["caveats"]
    return {
        "kind": "class rule",
        "name": f"{country}: assumed flood curves by use",
        "hazard": "flood",
        "uses": _coded(with_uses, "uses") if with_uses else [],
        "rows": [
            {"occupancy": row["occupancy"], "classes": {f"jrc.{row['sector']}.{region}": 100}}
            for row in folder.rows("occupancies")
        ],
        "provenance": provenance,
    }


def _coded(folder: Folder, table: str) -> list[Fields]:
    return [filled(row) | {"codes": row["codes"].split(";")} for row in folder.rows(table)]


def _rule_row(row: Row, column: str = "classes") -> Fields:
    conditions = {k: v for k, v in filled(row).items() if not k.endswith(("classes", "place"))}
    shares = (part.split() for part in row[column].split(";"))
    return conditions | {"classes": {name: float(share) for name, share in shares}}


def _united_states_rows(folder: Folder) -> list[Fields]:
    """From the most general to the most particular, since the last row that fits counts."""
    by_use = [_rule_row(row) for row in folder.rows("types_by_use")]
    others = folder.rows("other_types")
    first, last = ([_rule_row(r) for r in others if r["place"] == at] for at in ("first", "last"))
    return [*first, *_by_material(by_use), *by_use, *last]


def _by_material(by_use: list[Fields]) -> Iterator[Fields]:
    """Each material's mean shares over the occupancies of a region, a height and an age."""
    types = Folder("hazus").rows("building_types")
    materials = {re.sub("[LMH]$", "", row["code"]): row["material"] for row in types}
    sums: dict[tuple[tuple[str, str], ...], Counter[str]] = defaultdict(Counter)
    for row in by_use:
        if row["occupancy"] == "RES1":  # Its rows are by state, and for any height.
            continue
        conditions = [(k, v) for k, v in row.items() if k not in ("occupancy", "classes")]
        for name, share in row["classes"].items():
            if material := materials.get(name):
                sums[("structure", material), *conditions][name] += share
    for key, shares in sums.items():
        yield dict(key) | {
            "classes": {name: round(100 * n / shares.total(), 1) for name, n in shares.items()}
        }
