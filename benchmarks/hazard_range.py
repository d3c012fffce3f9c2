"""How often the range from two hazard points contains the answer of the whole curve.

Every pair of points of the 12 US cities' PGA curves is typed in, for the annual repair cost of one
building. Run it with `python -m benchmarks.hazard_range`. docs/validation.md holds the results.
"""

import tempfile
import warnings
from collections import Counter
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import fragcat

BUILDING = {"class": "hazus.C1L", "code_level": "low", "occupancy": "RES3", "measure": "PGA"}
RETROFIT = {"before": "hazus.C1L.low.pga", "after": "hazus.C1L.high.pga", "occupancy": "RES3"}
Points = list[dict[str, float]]


def city_curves(catalog: fragcat.Catalog) -> dict[str, Points]:
    sites = catalog.show("usa.hazard-map")["content"]["model"]["sites"]
    return {site["name"]: site["pga"]["points"] for site in sites}


def annual_loss(figures: dict[str, Any]) -> float:
    return float(figures["annual_losses"]["loss_ratio"])


def at_periods(curve: Points, *periods: float) -> Points:
    x, rates = np.log([[point["intensity"], point["annual_rate"]] for point in curve]).T
    found = np.exp(np.interp(np.log(periods), -rates, x))
    return [{"intensity": i, "return_period": t} for i, t in zip(found, periods, strict=True)]


def outcome(catalog: fragcat.Catalog, points: Points, truth: float) -> tuple[str, float]:
    """Where the truth lies, and the factor by which the range misses it."""
    result = catalog.query("lookup", **BUILDING, points=points)
    low, high = (result["range"]["loss_ratio"][end] for end in ("low", "high"))
    if low <= truth <= high:
        return "inside", 1.0
    side, cause = ("below", "beyond that") if truth < low else ("above", "no point between")
    is_warned = any(cause in warning for warning in result["warnings"])
    return f"{side}, {'warned' if is_warned else 'not warned'}", max(low / truth, truth / high)


def verdict(catalog: fragcat.Catalog, points: Points, cost: float) -> dict[str, Any]:
    return catalog.query(
        "benefit-cost", **RETROFIT, points=points, measure="PGA", value=1, cost=cost
    )


def settling(catalog: fragcat.Catalog, curve: Points) -> list[str]:
    """Whether the suggested point settles a retrofit whose true ratio is 0.5, 0.67, 1.5 or 2."""
    benefit, found = verdict(catalog, curve, 1)["benefit"], []
    for ratio in (0.5, 2 / 3, 1.5, 2):
        first = verdict(catalog, at_periods(curve, 475, 2475), benefit / ratio)
        if period := first["range"].get("settling_return_period"):
            again = verdict(catalog, at_periods(curve, period, 475, 2475), benefit / ratio)
            is_right = (again["benefit_cost_ratio"] >= 1) == (ratio >= 1)
            is_open = "settling_return_period" in again["range"]
            found.append("still open" if is_open else "settled" if is_right else "wrong")
    return found


def main() -> None:
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    with tempfile.TemporaryDirectory() as folder, fragcat.open(Path(folder) / "a.db") as catalog:
        cases: dict[str, list[tuple[str, float]]] = {"any two": [], "475 and 2,475 years": []}
        settled = []
        for curve in city_curves(catalog).values():
            truth = annual_loss(catalog.query("lookup", **BUILDING, points=curve))
            cases["any two"] += [outcome(catalog, [*two], truth) for two in combinations(curve, 2)]
            cases["475 and 2,475 years"] += [outcome(catalog, at_periods(curve, 475, 2475), truth)]
            settled += settling(catalog, curve)
    for name, found in cases.items():
        for where, count in sorted(Counter(where for where, __ in found).items()):
            worst = max(factor for other, factor in found if other == where)
            print(f"{name}: {where}: {count} of {len(found)}, by up to {worst:.3g} times")
    print("With the suggested point:", dict(Counter(settled)))


if __name__ == "__main__":
    main()
