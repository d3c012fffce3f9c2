"""The caisson breakwater and its harbour (Kim & Kim 2005), and the RC frame (Lee 1994)."""

from fragcat_catalog.seeding.folder import Folder, Seeds, lognormal_state

_PGA = {"hazard": "earthquake", "measure": {"name": "PGA", "unit": "g"}}


def records() -> Seeds:
    yield from _harbour(Folder("korea_harbour"))
    yield from _frame(Folder("rc_frame"))


def _harbour(folder: Folder) -> Seeds:
    (fit,) = folder.rows("hazard")
    yield (
        "korea-harbour.pga",
        {
            "kind": "hazard",
            "name": "Korean harbour site: PGA on rock",
            "aliases": ["harbor", "port", "항만"],
            **_PGA,
            "curve": {
                "form": "frechet",
                "shape": fit["shape"],
                "scale": fit["scale_g"],
                "lowest_intensity": fit["lowest_pga_g"],
                "fitted_to": [
                    {"intensity": row.pop("pga_g"), **row} for row in folder.rows("hazard_map")
                ],
            },
            "provenance": folder.provenance("hazard", "hazard_map"),
        },
    )
    states = folder.rows("breakwater")
    limits = [f"{row['displacement_limit_cm']} cm for {row['state']}" for row in states]
    yield (
        "caisson-breakwater.pga",
        {
            "kind": "fragility",
            "name": "Caisson breakwater by PGA on rock",
            "description": f"The displacement limits are {' and '.join(limits)}.",
            "aliases": ["케이슨 방파제"],
            **_PGA,
            "asset": {"material": "concrete", "system": "caisson"},
            "limit_states": [
                lognormal_state(row["state"], row["median_g"], row["beta"]) for row in states
            ],
            "valid_range": {
                "lower": states[0]["analysed_from_g"],
                "upper": states[0]["analysed_to_g"],
            },
            "provenance": folder.provenance("breakwater"),
        },
    )


def _frame(folder: Folder) -> Seeds:
    points = folder.rows("failure_probability")
    curve = {
        "form": "tabulated",
        "intensities": [row["pga_g"] for row in points],
        "values": [row["probability"] for row in points],
        "interpolation": "probit-log",
    }
    yield (
        "rc-frame.pga",
        {
            "kind": "fragility",
            "name": "Reinforced concrete plane frame by PGA",
            **_PGA,
            "asset": {"material": "concrete", "system": "moment frame"},
            "limit_states": [{"name": "failure", "curve": curve}],
            "valid_range": {"lower": points[0]["pga_g"], "upper": points[-1]["pga_g"]},
            "derivation": {
                "method": "random vibration with equivalent linearisation",
                "inputs": {"damage_index_cov": [float(row["damage_index_cov"]) for row in points]},
            },
            "provenance": folder.provenance("failure_probability"),
        },
    )
