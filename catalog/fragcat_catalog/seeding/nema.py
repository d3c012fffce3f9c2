"""The Korean NEMA building classes and their displacement curves."""

from typing import Any

from fragcat_catalog.seeding.folder import (
    Folder,
    Row,
    Seeds,
    aliases,
    class_asset,
    class_name,
    four_limit_states,
    grouped,
)


def about_class(row: Row) -> dict[str, Any]:
    """The fields that every curve of a NEMA class shares."""
    return {
        "description": class_name(row),
        "aliases": [row["name"], *aliases(row)],
        "asset": class_asset("nema", row) | {"component": "structural"},
    }


def records() -> Seeds:
    folder = Folder("nema")
    classes = {row["code"]: row for row in folder.rows("classes")}
    materials = {row["material"]: row for row in folder.rows("materials")}
    counterparts = grouped(folder.rows("counterparts"), "code")
    for code, row in classes.items():
        material = materials[row["material"]]
        curves = [f"nema.{code}.displacement", f"debris-flow.{code}"]
        yield (
            f"nema.{code}",
            {
                "kind": "building class",
                "name": f"NEMA {code}: {class_name(row)}",
                "aliases": aliases(row),
                "asset": class_asset("nema", row),
                "served_by": [{"record": curve} for curve in curves],
                "counterparts": [pair["counterpart"] for pair in counterparts[code]],
                "floor_mass_kg_m2": material["floor_mass_kg_m2"],
                "period_coefficient": material["period_coefficient"],
                "response_modification": material["response_modification"],
                "material_stock_pct": material["stock_pct"],
                "provenance": folder.provenance("classes", "materials", "counterparts"),
            },
        )
    for row in folder.rows("displacement"):
        yield (
            f"nema.{row['code']}.displacement",
            {
                "kind": "fragility",
                "name": f"NEMA {row['code']}: structure by displacement",
                **about_class(classes[row["code"]]),
                "hazard": "earthquake",
                "measure": {"name": "SD", "unit": row["unit"]},
                "limit_states": four_limit_states(row),
                "consequence": "debris-flow.damage-ratios",
                "provenance": folder.provenance("displacement"),
            },
        )
