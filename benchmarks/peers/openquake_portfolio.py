"""Times OpenQuake's scenario and classical damage on the portfolio benchmark's inputs."""

import json
import sys
import time
from typing import Any

import numpy as np
from openquake.risklib import scientific


def fragility_functions(medians: Any, betas: Any) -> list[Any]:
    means = medians * np.exp(betas**2 / 2)
    stds = means * np.sqrt(np.expm1(betas**2))
    return [
        scientific.FragilityFunctionContinuous(f"ls{state}", mean, std, 0, 0)
        for state, (mean, std) in enumerate(zip(means, stds, strict=True))
    ]


def scenario(models: list[Any], which: Any, intensity: Any) -> Any:
    states = np.empty((5, len(which)))
    order = np.argsort(which.astype(np.uint16), kind="stable")
    for model, rows in zip(
        models, np.split(order, np.cumsum(np.bincount(which))[:-1]), strict=True
    ):
        states[:, rows] = scientific.scenario_damage(model, intensity[rows])
    return states


def main(request: dict[str, Any]) -> dict[str, float]:
    given = dict(np.load(request["inputs"]))
    models = [
        fragility_functions(*pair) for pair in zip(given["medians"], given["betas"], strict=True)
    ]
    times = []
    for _ in range(request["repeats"]):
        start = time.perf_counter()
        states = scenario(models, given["which"], given["intensity"])
        times.append(time.perf_counter() - start)
    poes = -np.expm1(-given["sample_rates"])
    start = time.perf_counter()
    annual = [
        scientific.classical_damage(models[model], given["levels"], own, 1, 1)
        for model, own in zip(given["which"], poes, strict=False)
    ]
    per_asset = (time.perf_counter() - start) / len(poes)
    np.savez(request["results"], states=states, annual=np.array(annual).T)
    return {"scenario": float(np.median(times)), "annual_per_asset": per_asset}


if __name__ == "__main__":
    print(json.dumps(main(json.load(sys.stdin))))
