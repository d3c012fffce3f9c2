"""The risk of a weighted mixture of curves: that of a building drawn at random from it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fragcat_compute.queries.basics.mixture import covers_of, shared_states, weighted_mean
from fragcat_compute.queries.risks.risk import RiskAnswer, ServiceLife


def blended_risk(answers: Sequence[RiskAnswer], weights: Sequence[float]) -> RiskAnswer:
    """A field that is not named here is left out of a mixture's answer, as `interval` is."""
    first = answers[0]
    if len(answers) == 1:
        return first
    states = shared_states([one.limit_states for one in answers])

    def mean(name: str, by: Any = weights) -> Any:
        return weighted_mean([getattr(one, name) for one in answers], by)

    rates = np.array([one.annual_rate or [one.annual_damage_ratio or 0] for one in answers])
    by_rate = rates * np.array(weights)[:, None] + np.finfo(float).tiny
    lives = [
        ServiceLife(
            years=each[0].years,
            probability=weighted_mean([life.probability for life in each], weights),
        )
        for each in zip(*(one.by_service_life or [] for one in answers), strict=True)
    ]
    return RiskAnswer(
        site=first.site,
        place=first.place,
        site_class=first.site_class,
        years=first.years,
        events_per_year=first.events_per_year,
        limit_states=states,
        annual_rate=mean("annual_rate"),
        probability=mean("probability"),
        probability_per_event=mean("probability_per_event"),
        annual_damage_ratio=mean("annual_damage_ratio"),
        tail_share=mean("tail_share", by_rate),
        extrapolated_share=mean("extrapolated_share", by_rate),
        by_service_life=lives or None,
        mean_damage_covers=covers_of([one.mean_damage_covers for one in answers]),
    )
