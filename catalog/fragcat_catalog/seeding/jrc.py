"""The global flood depth-damage curves of the Joint Research Centre (JRC)."""

from typing import Any

from fragcat_catalog.rounding import rounded
from fragcat_catalog.seeding.folder import Folder, Row, Seeds, numbers


def records() -> Seeds:
    folder = Folder("jrc")
    for row in folder.rows("curves"):
        curve_id, name = f"jrc.{row['code']}", f"JRC flood: {row['name']}, {row['region']}"
        about = {
            "hazard": "flood",
            "asset": {"scheme": "jrc", "code": row["code"]},
        }
        yield (
            f"{curve_id}.class",
            {
                "kind": "building class",
                "name": name,
                **about,
                "served_by": [{"record": curve_id}],
                "second_choice": True,
                "provenance": folder.provenance("curves"),
            },
        )
        yield (
            curve_id,
            {
                "kind": "vulnerability",
                "name": f"{name}: damage by depth",
                **about,
                **_curve(row, folder.provenance("curves")),
            },
        )


def _curve(row: Row, provenance: dict[str, Any]) -> dict[str, Any]:
    means, stds = numbers(row["damage_ratios"]), numbers(row["stds"])
    fields: dict[str, Any] = {
        "measure": {"name": "flood depth", "unit": "m"},
        "curve": {"form": "tabulated", "intensities": numbers(row["depths_m"]), "values": means},
        "provenance": provenance,
    }
    if means[0] > 0:
        # Depth grids write 0 for dry land, which would otherwise lose this share everywhere.
        fields["no_damage_limit"] = 0.001
        provenance["caveats"].append(
            f"The source gives {means[0]:g} at 0 m. Here a depth below 1 mm is dry, and gives no "
            "damage."
        )
    if stds:
        pairs = list(zip(means, stds, strict=True))
        covs = [rounded(std / mean, 6) if mean else 0 for mean, std in pairs]
        fields["spread"] = {"distribution": "beta", "covs": covs}
        provenance["caveats"].append(
            "The source gives standard deviations. The beta distribution is fragcat's assumption."
        )
        if stds[0] and not means[0]:
            provenance["caveats"].append(
                f"The source's standard deviation of {stds[0]:g} at 0 m is left out, since the "
                "mean there is 0."
            )
    return fields
