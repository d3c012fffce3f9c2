"""Evaluates exported sets with pyincore's offline classes."""

import json
import sys
from typing import Any

from pyincore import FragilityCurveSet


def evaluate(path: str, at: list[float]) -> Any:
    curves = FragilityCurveSet.from_json_file(path)
    count = len(curves.fragility_curves)
    inventory = "bridge" if count == 4 else "building"
    each = [curves.calculate_limit_state({curves.demand_types[0]: x}, inventory) for x in at]
    return [[float(found[f"LS_{state}"]) for found in each] for state in range(count)]


if __name__ == "__main__":
    print(json.dumps([evaluate(case["path"], case["at"]) for case in json.load(sys.stdin)]))
