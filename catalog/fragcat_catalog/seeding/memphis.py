"""The Memphis hospital of Park & Choi (2008): brace levels, loss functions and site hazard."""

from fragcat_catalog.seeding.folder import Folder, Seeds

_DRIFT = {"name": "drift", "unit": "ratio"}
_HOSPITAL = {
    "material": "concrete",
    "system": "moment frame",
    "storeys": {"lowest": 5, "highest": 5},
}


def records() -> Seeds:
    folder = Folder("memphis")
    yield from _brace_levels(folder)
    yield from _loss_functions(folder)
    (site,) = folder.rows("hazard")
    periods = {"lower": site.pop("periods_from_s"), "upper": site.pop("periods_to_s")}
    yield (
        "memphis.sa",
        {
            "kind": "hazard",
            "name": "Memphis, Tennessee: spectral acceleration at any period",
            "hazard": "earthquake",
            "measure": {"name": "SA", "unit": site.pop("unit")},
            "curve": {"form": "power law", "valid_periods": periods, **site},
            "provenance": folder.provenance("hazard"),
        },
    )


def _brace_levels(folder: Folder) -> Seeds:
    variables = [
        row | {"mean": float(row["mean"]), "cov": float(row["cov"])}
        for row in folder.rows("random_variables")
    ]
    for row in folder.rows("brace_levels"):
        area = row["brace_area_in2"]
        braces = "no braces" if area == "0" else f"{area} in² steel braces"
        yield (
            f"memphis-hospital.brace-{area}",
            {
                "kind": "demand model",
                "name": f"Memphis hospital with {braces}",
                "description": "A five-storey, four-bay concrete frame with no seismic design.",
                "aliases": ["retrofit", "내진보강", "병원"],
                "hazard": "earthquake",
                "asset": _HOSPITAL,
                "measure": {"name": "SA", "period": row["period_s"], "unit": "g"},
                "demand": _DRIFT,
                **{name: row[name] for name in ("a", "b", "beta")},
                "retrofit": {"family": "memphis-hospital", "level": {"value": area, "unit": "in2"}},
                "site_coefficients": {"k0": row["k0"], "k": row["k"]},
                "derivation": {
                    "method": "regression on 20 time histories with Latin hypercube samples",
                    "inputs": {"random_variables": variables},
                },
                "provenance": folder.provenance("brace_levels", "random_variables"),
            },
        )


def _loss_functions(folder: Folder) -> Seeds:
    parameters = ("form", "slope", "coefficient", "exponent", "demand_cap")
    for row in folder.rows("loss_functions"):
        yield (
            f"memphis-hospital.{row['id']}",
            {
                "kind": "consequence",
                "name": f"Memphis hospital: {row['name']}",
                "hazard": "earthquake",
                "asset": _HOSPITAL,
                "quantity": row["quantity"],
                "unit": row["unit"],
                "model": {"demand": _DRIFT} | {name: row[name] for name in parameters if row[name]},
                "provenance": folder.provenance("loss_functions"),
            },
        )
