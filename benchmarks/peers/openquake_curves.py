"""Evaluates exported NRML files with OpenQuake."""

import json
import sys
from typing import Any

import numpy as np
import pandas as pd
from openquake.hazardlib import nrml
from openquake.risklib import read_nrml

_TO_OWN_UNIT = {"PGA": 1 / 9.80665, "SA": 1 / 9.80665, "PGV": 100, "MMI": 1}


def evaluate(path: str, at_si: list[float]) -> Any:
    model = nrml.to_python(path)
    ((key, function),) = model.items()
    at = np.array(at_si) * _TO_OWN_UNIT[key[0].partition("(")[0]]
    if hasattr(model, "limitStates"):
        return [curve(at).tolist() for curve in function.build(model.limitStates)]
    function.init()
    if function.distribution_name == "PM":
        inside = np.clip(at, function.imls[0], function.imls[-1])
        means = function.loss_ratios @ function._probs_i1d(inside)
        return [np.where(at < function.imls[0], 0, means).tolist()]
    events = pd.DataFrame({"eid": range(len(at)), "sid": 0, "gmv": at})
    return [function.interpolate(events, "gmv")["mean"].tolist()]


if __name__ == "__main__":
    read_nrml.update_validators()
    print(json.dumps([evaluate(case["path"], case["at_si"]) for case in json.load(sys.stdin)]))
