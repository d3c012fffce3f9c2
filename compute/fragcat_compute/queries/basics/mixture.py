"""The answer for a weighted mixture of curves: that of a building drawn at random from it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from fragcat_catalog.errors import InputError

_MEANS = (
    "probability",
    "probability_per_event",
    "exceedance",
    "annual_rate",
    "mean_damage_ratio",
    "annual_damage_ratio",
)


def fields_of_answer(answer: BaseModel) -> dict[str, Any]:
    """What one query's answer can pass on to another's."""
    return answer.model_dump(exclude_none=True, exclude={"records", "warnings"})


def blend(answers: Sequence[BaseModel], weights: Sequence[float]) -> dict[str, Any]:
    """The fields of damage or risk answers, weighted."""
    each = [fields_of_answer(answer) for answer in answers]
    blended = dict(each[0])
    if len(each) == 1:
        return blended
    if len({(*e.get("states", []), *e.get("limit_states", [])) for e in each}) > 1:
        raise InputError("The curves of this mixture have different states.", "class")

    def mean(key: str, by: Any = weights) -> Any:
        return np.average([e[key] for e in each], axis=0, weights=by).tolist()

    for key in _MEANS:
        if key in blended:
            blended[key] = mean(key) if all(key in e for e in each) else None
    if "tail_share" in blended:
        rates = [e.get("annual_rate") or [e["annual_damage_ratio"]] for e in each]
        by_rate = np.array(rates) * np.array(weights)[:, None] + np.finfo(float).tiny
        blended |= {
            key: mean(key, by_rate) for key in blended.keys() & {"tail_share", "extrapolated_share"}
        }
    for position, life in enumerate(blended.get("by_service_life", [])):
        lives = [e["by_service_life"][position]["probability"] for e in each]
        life["probability"] = np.average(lives, axis=0, weights=weights).tolist()
    blended.pop("split_states", None)
    covers = dict.fromkeys(e["mean_damage_covers"] for e in each if "mean_damage_covers" in e)
    return blended | {"mean_damage_covers": "; ".join(covers) or None}
