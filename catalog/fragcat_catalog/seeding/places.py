"""The hazard maps of Korea, Italy and the United States, and the rules for code levels."""

from typing import Any

from fragcat_catalog.seeding.folder import Folder, Row, Seeds, aliases, filled, grouped, numbers

_CURVES = {"pga": "PGA", "sa_short": "SA(0.2)", "sa_1s": "SA(1.0)"}
_MAP_TABLES = ("site_classes", "soil_factors", "regions", "places")


def records() -> Seeds:
    yield from _korea(Folder("korea"))
    yield from _italy(Folder("italy"))
    yield from _united_states(Folder("usa"))


def _named(row: Row) -> dict[str, Any]:
    within = {"within": row["within"].split(";")} if row.get("within") else {}
    return filled(row) | {"aliases": aliases(row)} | within


def _hazard_map(folder: Folder, hazard_table: str) -> dict[str, Any]:
    country, *regions = map(_named, folder.rows("regions"))
    return {
        "kind": "hazard map",
        "hazard": "earthquake",
        "country": country,
        "aliases": [country["korean_name"], *country["aliases"]],
        "regions": regions,
        "places": [_named(row) for row in folder.rows("places")],
        "site_classes": [filled(row) for row in folder.rows("site_classes")],
        "provenance": folder.provenance(hazard_table, *_MAP_TABLES),
    }


def _code_rule(folder: Folder, name: str) -> dict[str, Any]:
    return {
        "kind": "code rule",
        "name": name,
        "description": "The last row that fits a building gives its code level.",
        "hazard": "earthquake",
        "rows": [filled(row) for row in folder.rows("code_levels")],
        "provenance": folder.provenance("code_levels"),
    }


def _korea(folder: Folder) -> Seeds:
    zones = grouped(folder.rows("zones"), "zone")
    model = {
        "form": "zones",
        "return_periods": [float(row["return_period"]) for row in zones["I"]],
        "zones": [
            {"name": name, "pga_g": [float(row["pga_g"]) for row in rows]}
            for name, rows in zones.items()
        ],
        "soil_factors": folder.rows("soil_factors"),
    }
    yield (
        "korea.hazard-map",
        {
            **_hazard_map(folder, "zones"),
            "name": "South Korea: design ground motion by district",
            "notice": "Korea's values are the standard's design values for a whole zone, and not "
            "this place's own hazard: Seoul and Pohang get the same ones.",
            "model": model,
            "reach_km": 3,
            "default_site_class": "S4",
            "code_rule": "korea.code-levels",
        },
    )
    yield "korea.code-levels", _code_rule(folder, "South Korea: code level by year and size")


def _italy(folder: Folder) -> Seeds:
    nodes = {row.pop("node"): " ".join(row.values()) for row in folder.rows("grid")}
    model = {
        "form": "grid",
        "return_periods": [float(row["return_period"]) for row in folder.rows("return_periods")],
        "nodes": nodes,
        "soils": folder.rows("soil_factors"),
    }
    yield (
        "italy.hazard-map",
        {
            **_hazard_map(folder, "grid"),
            "name": "Italy: the national hazard grid, without Sardinia and the small islands",
            "model": model,
            "reach_km": 5,
            "default_site_class": "C",
        },
    )


def _hazard_table(row: Row) -> dict[str, Any]:
    pairs = zip(numbers(row["levels_g"]), numbers(row["annual_rates"]), strict=True)
    return {"form": "tabulated", "points": [{"intensity": x, "annual_rate": y} for x, y in pairs]}


def _united_states(folder: Folder) -> Seeds:
    curves = {(row["place"], row["measure"]): row for row in folder.rows("curves")}
    sites = [
        {name: place[name] for name in ("name", "latitude", "longitude")}
        | {key: _hazard_table(curves[place["name"], measure]) for key, measure in _CURVES.items()}
        for place in folder.rows("places")
    ]
    yield (
        "usa.hazard-map",
        {
            **_hazard_map(folder, "curves"),
            "name": "United States: hazard curves of 12 cities",
            "notice": "These are the USGS models of 2018, and of 2021 for Hawaii. The model of "
            "2023 is up to twice as high in the east.",
            "model": {
                "form": "curves",
                "sites": sites,
                "soil_factors": folder.rows("soil_factors"),
            },
            "reach_km": 10,
            "default_site_class": "D",
            "code_rule": "usa.code-levels",
        },
    )
    yield "usa.code-levels", _code_rule(folder, "United States: code level by year and UBC zone")
