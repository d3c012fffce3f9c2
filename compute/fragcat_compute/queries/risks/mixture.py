"""The risk of a weighted mixture of curves: that of a building drawn at random from it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fragcat_compute.queries.basics.mixture import covers_of, shared_states, weighted_mean
from fragcat_compute.queries.risks.figures import RiskFigures, ServiceLife, with_range
from fragcat_compute.queries.risks.risk import RiskAnswer


def _mean(each: Sequence[Any], name: str, weights: Any) -> Any:
    return weighted_mean([getattr(one, name) for one in each], weights)


def _blended(each: Sequence[RiskFigures], weights: Sequence[float]) -> RiskFigures:
    lives = [
        ServiceLife(years=own[0].years, probability=_mean(own, "probability", weights))
        for own in zip(*(one.by_service_life or [] for one in each), strict=True)
    ]
    return RiskFigures(
        annual_rate=_mean(each, "annual_rate", weights),
        probability=_mean(each, "probability", weights),
        heavy_damage_probability=_mean(each, "heavy_damage_probability", weights),
        annual_damage_ratio=_mean(each, "annual_damage_ratio", weights),
        by_service_life=lives or None,
    )


def blended_risk(answers: Sequence[RiskAnswer], weights: Sequence[float]) -> RiskAnswer:
    """A field that is not named here is left out of a mixture's answer, as `interval` is."""
    first = answers[0]
    if len(answers) == 1:
        return first
    states = shared_states([one.limit_states for one in answers])
    rates = np.array([one.annual_rate or [one.annual_damage_ratio or 0] for one in answers])
    by_rate = rates * np.array(weights)[:, None] + np.finfo(float).tiny
    columns = [_blended(each, weights) for each in zip(*(a.columns for a in answers), strict=True)]
    return RiskAnswer(
        site=first.site,
        place=first.place,
        site_class=first.site_class,
        years=first.years,
        loss_type=first.loss_type,
        events_per_year=first.events_per_year,
        limit_states=states,
        probability_per_event=_mean(answers, "probability_per_event", weights),
        tail_share=_mean(answers, "tail_share", by_rate),
        extrapolated_share=_mean(answers, "extrapolated_share", by_rate),
        mean_damage_covers=covers_of([one.mean_damage_covers for one in answers]),
        **with_range(columns, first.range.first_return_period if first.range else None),
    )
