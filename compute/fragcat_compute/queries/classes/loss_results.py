"""Losses as results: at an intensity, in a year, and by how often they are exceeded."""

from collections.abc import Mapping, Sequence

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_compute.queries.classes.class_losses import LossInput
from fragcat_compute.queries.classes.loss_parts import (
    BUILDING,
    CASUALTIES,
    CONTENTS,
    Part,
    annual_ratios,
    shares_at,
)
from fragcat_compute.queries.classes.loss_spread import LossCurve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.hazard_range import Events

_CURVE_RETURN_PERIODS = np.geomspace(10, 100_000, 61)


class Losses(Frozen):
    """Mean losses. Each amount needs its value, or the occupants, to be given."""

    loss_ratio: float | None = None
    """The repair cost as a share of the replacement value, and at most 1."""
    loss: float | None = None
    components: dict[str, float] | None = None
    """Each component's share of the replacement value."""
    contents_ratio: float | None = None
    contents_loss: float | None = None
    casualty_rates: dict[str, float] | None = None
    """The share of the occupants, by severity. For Hazus, severity 4 is death."""
    casualties: dict[str, float] | None = None


def _losses(request: LossInput, parts: Sequence[Part], shares: Mapping[str, float]) -> Losses:
    def group(name: str) -> dict[str, float]:
        return {part.name: shares[part.name] for part in parts if part.group == name}

    def amount(share: float | None, size: float | None) -> float | None:
        return None if share is None or size is None else share * size

    rates = group(CASUALTIES)
    return Losses(
        loss_ratio=shares.get(BUILDING),
        loss=amount(shares.get(BUILDING), request.value),
        components=group(BUILDING) or None,
        contents_ratio=shares.get(CONTENTS),
        contents_loss=amount(shares.get(CONTENTS), request.contents_value),
        casualty_rates=rates or None,
        casualties={name: rate * request.occupants for name, rate in rates.items()}
        if request.occupants
        else None,
    )


def losses_at(
    context: Context, request: LossInput, parts: Sequence[Part], intensity: float
) -> Losses:
    shares = shares_at(context, parts, np.array([intensity]))
    return _losses(request, parts, {name: float(values[0]) for name, values in shares.items()})


def annual_losses(
    context: Context, request: LossInput, parts: Sequence[Part], events: Events
) -> list[Losses]:
    """For each start of the range."""
    ratios = annual_ratios(context, parts, events)
    return [
        _losses(request, parts, {name: float(values[at]) for name, values in ratios.items()})
        for at in range(len(events.starts))
    ]


def mean_loss_curve(context: Context, parts: Sequence[Part], events: Events) -> LossCurve | None:
    rates = 1 / _CURVE_RETURN_PERIODS
    intensities = events.hazard.intensity_at(rates)
    reached = (intensities >= events.lowest) & (intensities <= events.highest)
    ratios = shares_at(context, parts, intensities[reached]).get(BUILDING)
    return (
        None
        if ratios is None
        else LossCurve(annual_rate=rates[reached].tolist(), loss_ratio=ratios.tolist())
    )
