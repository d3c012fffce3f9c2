"""Loads exported tables into a pelicun assessment, and evaluates the random variables it makes."""

import json
import sys
from typing import Any

import numpy as np
import pandas as pd
from pelicun import base
from pelicun.assessment import Assessment


def evaluate(path: str, at_si: list[float]) -> Any:
    table = pd.read_csv(path, index_col=0)
    assessment = Assessment({"PrintLog": False, "Seed": 1})
    name = str(table.index[0]).removesuffix("-Cost")
    marginals = {"Units": ["ea"], "Location": ["1"], "Direction": ["1"], "Theta_0": [1]}
    assessment.stories = 1
    assessment.asset.load_cmp_model({"marginals": pd.DataFrame(marginals, index=[name])})
    if "LossFunction-Theta_0" in table:
        return _loss(assessment, path, name, np.array(at_si))
    assessment.damage.load_model_parameters([path], {name})
    groups = pd.DataFrame({"Blocks": [1]}, index=assessment.asset.cmp_marginal_params.index)
    capacities, _ = assessment.damage.ds_model._create_dmg_RVs(groups)
    return [variable.cdf(np.array(at_si)).tolist() for variable in capacities.RV.values()]


def _loss(assessment: Any, path: str, component: str, at: Any) -> Any:
    assessment.loss.decision_variables = ("Cost",)
    assessment.loss.add_loss_map(pd.DataFrame({"Repair": [component]}, index=[component]))
    assessment.loss.load_model_parameters([path])
    row = assessment.loss.lf_model.loss_params.iloc[0]
    function = base.stringterpolation(row["LossFunction", "Theta_0"])
    # pelicun refuses a demand outside the table.
    inside = function(np.clip(at, function.x[0], function.x[-1]))
    return [np.where(at < function.x[0], 0, inside).tolist()]


if __name__ == "__main__":
    print(json.dumps([evaluate(case["path"], case["at_si"]) for case in json.load(sys.stdin)]))
