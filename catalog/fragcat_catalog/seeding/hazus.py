"""Records from the Hazus earthquake model."""

from itertools import pairwise
from typing import Any

from fragcat_catalog.seeding.folder import (
    DAMAGE_STATES,
    Folder,
    Row,
    Seeds,
    aliases,
    class_asset,
    class_name,
    four_limit_states,
    grouped,
)

# By the id's last part: the table, the component, the measure and the words for the name.
_FRAGILITY_SETS = {
    "sd": ("structure_by_displacement", "structural", "SD", "structure by SD"),
    "pga": ("structure_by_pga", "structural", "PGA", "structure by PGA"),
    "nsd": ("drift_sensitive_parts", "nonstructural-drift", "SD", "drift-sensitive parts"),
    "nsa": (
        "acceleration_sensitive_parts",
        "nonstructural-acceleration",
        "PFA",
        "acceleration-sensitive parts",
    ),
}


def records() -> Seeds:
    folder = Folder("hazus")
    types = {row["code"]: row for row in folder.rows("building_types")}
    yield from _classes(folder, types)
    yield from _fragilities(folder, types)
    yield from _capacities(folder, types)
    yield from _casualty_rates(folder, types)
    yield from _repair_costs(folder)


def _about(building_type: Row, subject: str, **asset: str) -> dict[str, Any]:
    level = asset.get("code_level")
    design = "" if level is None else ", pre-code" if level == "pre" else f", {level} code"
    return {
        "name": f"Hazus {building_type['code']}{design}: {subject}",
        "description": class_name(building_type),
        "aliases": [building_type["name"], *aliases(building_type)],
        "hazard": "earthquake",
        "asset": class_asset("hazus", building_type) | asset,
    }


def _classes(folder: Folder, types: dict[str, Row]) -> Seeds:
    roles = {ending: entry[1] for ending, entry in _FRAGILITY_SETS.items()}
    roles["capacity"] = "capacity"
    levels = grouped(folder.rows("capacity"), "code")
    for code, row in types.items():
        served_by = [
            {"record": f"hazus.{code}.{level}.{ending}", "role": role, "code_level": level}
            for level in (entry["code_level"] for entry in levels[code])
            for ending, role in roles.items()
        ]
        served_by.append({"record": f"hazus.{code}.casualties", "role": "casualties"})
        served_by.append({"record": "hazus.contents", "role": "contents"})
        yield (
            f"hazus.{code}",
            {
                "kind": "building class",
                "name": f"Hazus {code}: {class_name(row)}",
                "aliases": aliases(row),
                "hazard": "earthquake",
                "asset": class_asset("hazus", row),
                "served_by": served_by,
                "typical_storeys": row["typical_storeys"],
                "roof_height": {"value": row["roof_height_ft"], "unit": "ft"},
                "period_s": row["period_s"],
                "collapse_given_complete": row["collapse_given_complete"],
                "provenance": folder.provenance("building_types"),
            },
        )


def _fragilities(folder: Folder, types: dict[str, Row]) -> Seeds:
    for ending, (table, component, measure, subject) in _FRAGILITY_SETS.items():
        for row in folder.rows(table):
            level = row["code_level"]
            yield (
                f"hazus.{row['code']}.{level}.{ending}",
                {
                    "kind": "fragility",
                    **_about(types[row["code"]], subject, code_level=level, component=component),
                    "measure": {"name": measure, "unit": row["unit"]},
                    "limit_states": four_limit_states(row),
                    "provenance": folder.provenance(table),
                },
            )


def _capacities(folder: Folder, types: dict[str, Row]) -> Seeds:
    for row in folder.rows("capacity"):
        building_type = types[row["code"]]
        points = {
            f"{point}_point": {
                "displacement": row[f"{point}_sd_in"],
                "acceleration": row[f"{point}_sa_g"],
            }
            for point in ("yield", "ultimate")
        }
        yield (
            f"hazus.{row['code']}.{row['code_level']}.capacity",
            {
                "kind": "capacity",
                **_about(building_type, "capacity curve", code_level=row["code_level"]),
                "displacement_unit": "in",
                "acceleration_unit": "g",
                **points,
                "ductility": row["ductility"],
                "elastic_damping_pct": building_type["elastic_damping_pct"],
                "kappa": {span: row[f"kappa_{span}"] for span in ("short", "moderate", "long")},
                "provenance": folder.provenance("capacity"),
            },
        )


def _by_state(states: tuple[str, ...], rows: dict[str, Row]) -> dict[str, Any]:
    return {
        "form": "by state",
        "states": states,
        "rows": [
            {"name": name, "values": [row[f"{state}_pct"] for state in states]}
            for name, row in rows.items()
        ],
    }


def _casualty_rates(folder: Folder, types: dict[str, Row]) -> Seeds:
    for code, rows in grouped(folder.rows("indoor_casualty_rates"), "code").items():
        severities = {f"severity {row['severity']}": row for row in rows}
        model = _by_state((*DAMAGE_STATES, "collapse"), severities)
        provenance = folder.provenance("indoor_casualty_rates")
        provenance["caveats"] += _falling_rates(model)
        yield (
            f"hazus.{code}.casualties",
            {
                "kind": "consequence",
                **_about(types[code], "indoor casualty rates"),
                "quantity": "casualty rate",
                "unit": "%",
                "model": model,
                "provenance": provenance,
            },
        )


def _falling_rates(model: dict[str, Any]) -> list[str]:
    return [
        f"The rate of {row['name']} falls from {high} % at {milder} damage to {low} % at "
        f"{severer} damage. Both transcriptions of the published table have it so."
        for row in model["rows"]
        for (milder, high), (severer, low) in pairwise(
            zip(model["states"], row["values"], strict=True)
        )
        if float(low) < float(high)
    ]


def _repair_costs(folder: Folder) -> Seeds:
    shared = {"kind": "consequence", "hazard": "earthquake", "unit": "%"}
    for occupancy, rows in grouped(folder.rows("repair_costs"), "occupancy").items():
        yield (
            f"hazus.repair.{occupancy}",
            {
                **shared,
                "name": f"Hazus {occupancy} ({rows[0]['name']}): repair costs",
                "description": "Shares of the building's replacement cost, by component.",
                "asset": {"scheme": "hazus", "occupancy": occupancy},
                "quantity": "repair cost",
                "model": _by_state(DAMAGE_STATES, {row["component"]: row for row in rows}),
                "provenance": folder.provenance("repair_costs"),
            },
        )
    contents = folder.rows("contents_damage")
    yield (
        "hazus.contents",
        {
            **shared,
            "name": "Hazus contents damage, every occupancy",
            "description": "Shares of the contents' value, by acceleration-sensitive damage state.",
            "asset": {"scheme": "hazus", "component": "nonstructural-acceleration"},
            "quantity": "damage ratio",
            "model": _by_state(DAMAGE_STATES, {row["component"]: row for row in contents}),
            "provenance": folder.provenance("contents_damage"),
        },
    )
