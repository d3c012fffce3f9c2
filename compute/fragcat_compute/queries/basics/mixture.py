"""The answer for a weighted mixture of curves: that of a building drawn at random from it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _, joined
from fragcat_compute.queries.basics.damage import DamageAnswer


def weighted_mean(values: Sequence[Any], weights: Any) -> Any:
    """None if any curve lacks the figure."""
    return None if None in values else np.average(values, axis=0, weights=weights).tolist()


def shared_states(each: Sequence[list[str] | None]) -> list[str] | None:
    if any(states != each[0] for states in each):
        raise InputError(_("The curves of this mixture have different states."), "class")
    return each[0]


def covers_of(each: Sequence[str | None]) -> str | None:
    return joined("; ", dict.fromkeys(each)) or None


def blended_damage(answers: Sequence[DamageAnswer], weights: Sequence[float]) -> DamageAnswer:
    """A field that is not named here is left out of a mixture's answer, as `split_states` is."""
    if len(answers) == 1:
        return answers[0]
    return DamageAnswer(
        intensity=answers[0].intensity,
        loss_type=answers[0].loss_type,
        states=shared_states([one.states for one in answers]),
        probability=weighted_mean([one.probability for one in answers], weights),
        exceedance=weighted_mean([one.exceedance for one in answers], weights),
        mean_damage_ratio=weighted_mean([one.mean_damage_ratio for one in answers], weights),
        mean_damage_covers=covers_of([one.mean_damage_covers for one in answers]),
    )
