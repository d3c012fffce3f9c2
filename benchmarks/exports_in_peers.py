"""Do our exports give the same probabilities in OpenQuake, pelicun and pyincore?

Exits with status 1 when one differs by more than 1e-6, or does not load.
"""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import fragcat
from benchmarks.peers import ask
from fragcat_catalog.units import parse_unit

TOLERANCE = 1e-6
PEERS = {"nrml": "openquake", "pelicun": "pelicun", "incore": "pyincore"}
SUFFIXES = {"nrml": "xml", "pelicun": "csv", "incore": "json"}
SHIPPED = [
    *(f"hazus.{name}.low.{basis}" for name in ("C1L", "URML") for basis in ("pga", "sd", "nsa")),
    *("nema.C1L1.displacement", "debris-flow.URML", "caisson-breakwater.pga", "rc-frame.pga"),
]
TABLE = {"form": "tabulated", "intensities": [0.1, 0.4, 0.5, 1.2], "values": [0.05, 0.6, 0.6, 0.9]}
CURVES: list[list[dict[str, Any]]] = [
    [{"form": "lognormal", "median": median, "beta": 0.6} for median in (0.2, 0.5, 1.1)],
    [{"form": "normal", "mean": 0.5, "std": 0.2}, {"form": "weibull", "scale": 0.9, "shape": 2.5}],
    [TABLE, {"form": "tabulated", "intensities": [0.3, 2], "values": [0, 1]}],
]
LIMITS: list[dict[str, Any]] = [
    {},
    {"no_damage_limit": 0.15},
    {"no_damage_limit": 0.05, "valid_range": {"lower": 0.12, "upper": 1.0, "clamp": True}},
]
MEASURES: list[dict[str, Any]] = [
    {"name": "PGA", "unit": "g"},
    {"name": "SA", "period": 0.3, "unit": "m/s2"},
    {"name": "PGV", "unit": "m/s"},
]


def made_up_records() -> Iterator[dict[str, Any]]:
    """Every form, with every kind of limit, on measures that do and do not need converting."""
    for measure in MEASURES:
        for limits in LIMITS:
            shared = {
                "name": "Case",
                "provenance": {"source": "Case"},
                "measure": measure,
                **limits,
            }
            for curves in CURVES:
                states = [{"name": f"state {n}", "curve": curve} for n, curve in enumerate(curves)]
                yield shared | {"kind": "fragility", "limit_states": states}
            for curve in (CURVES[0][0], TABLE):
                yield shared | {"kind": "vulnerability", "curve": curve}
    outcomes = [(0.0, [0.9, 0.2]), (0.5, [0.1, 0.4]), (1.0, [0, 0.4])]
    yield {
        **{name: shared[name] for name in ("name", "provenance", "measure")},
        "kind": "vulnerability",
        "curve": {"form": "tabulated", "intensities": [0.1, 1], "values": [0.05, 0.6]},
        "outcomes": [{"damage_ratio": ratio, "probabilities": p} for ratio, p in outcomes],
    }


def largest_difference(catalog: fragcat.Catalog, ids: list[str], name: str, folder: Path) -> float:
    at, cases, expected = np.geomspace(0.003, 60, 400), [], []
    for id in ids:
        path = folder / f"{id}-{name}.{SUFFIXES[name]}"
        try:
            catalog.export(id, format=name, out=path)
        except fragcat.InputError:
            continue  # The format cannot hold it, and says so.
        ours = catalog.damage(id, at)
        by_state = ours.drop(columns=["none", "mean_damage_ratio"], errors="ignore").to_numpy().T
        exceedance = np.cumsum(by_state[::-1], axis=0)[::-1]
        expected.append(exceedance if len(by_state) else ours.to_numpy().T)
        at_si = at * parse_unit(ours.attrs["unit"]).size
        cases.append({"path": str(path), "at": at.tolist(), "at_si": at_si.tolist()})
    answers = ask(PEERS[name], f"{PEERS[name]}_curves.py", cases)
    differences = [
        # The peers give each curve on its own, and a severer state implies the milder ones.
        float(np.abs(np.maximum.accumulate(np.array(theirs)[::-1])[::-1] - ours).max())
        for ours, theirs in zip(expected, answers, strict=True)
    ]
    worst = int(np.argmax(differences))
    print(
        f"{PEERS[name]:<10} {len(cases)} of {len(ids)} records; largest difference "
        f"{differences[worst]:.1e}, for {Path(str(cases[worst]['path'])).stem}"
    )
    return differences[worst]


def main() -> int:
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    with tempfile.TemporaryDirectory() as folder, fragcat.open(Path(folder, "c.db")) as catalog:
        made = [
            catalog.save(f"case{number}", content, reason="A case")["id"]
            for number, content in enumerate(made_up_records())
        ]
        found = [largest_difference(catalog, SHIPPED + made, name, Path(folder)) for name in PEERS]
    return int(not all(difference <= TOLERANCE for difference in found))


if __name__ == "__main__":
    sys.exit(main())
