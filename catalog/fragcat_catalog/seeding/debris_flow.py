"""The debris-flow curves of Choi, Ham & Lee (2020)."""

from fragcat_catalog.seeding.folder import Folder, Seeds, damage_ratios, grouped
from fragcat_catalog.seeding.nema import about_class


def records() -> Seeds:
    folder = Folder("debris_flow")
    classes = {row["code"]: row for row in Folder("nema").rows("classes")}
    observations = grouped(folder.rows("observations"), "code")
    for row in folder.rows("vulnerability"):
        code = row["code"]
        observed = observations.get(code, [])
        tables = ["vulnerability", "observations"] if observed else ["vulnerability"]
        yield (
            f"debris-flow.{code}",
            {
                "kind": "vulnerability",
                "name": f"NEMA {code}: debris-flow damage",
                **about_class(classes[code]),
                "hazard": "debris flow",
                "measure": {"name": "impact force", "unit": "MN"},
                "curve": {
                    "form": "lognormal-log-mean",
                    "log_mean": row["mean_of_ln_force_mn"],
                    "beta": row["std_of_ln_force"],
                },
                "valid_range": {"lower": 0, "upper": row["fitted_up_to_mn"]},
                "observations": [
                    {"intensity": seen["force_mn"], "damage_ratio": seen["damage_ratio"]}
                    for seen in observed
                ],
                "provenance": folder.provenance(*tables),
            },
        )
    yield (
        "debris-flow.damage-ratios",
        {
            **damage_ratios(folder, "damage_ratios"),
            "name": "Debris-flow damage ratios by state",
            "hazard": "debris flow",
            "asset": {"scheme": "nema"},
        },
    )
