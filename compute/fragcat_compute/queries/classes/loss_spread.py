"""The scatter of a loss about its mean: at one intensity, and by how often it is exceeded."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import Vulnerability
from fragcat_catalog.records.curves import Tabulated
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.classes.loss_parts import BUILDING, CONTENTS, Part, exceedances_of
from fragcat_compute.risk.loss_distribution import (
    Exceeded,
    Outcomes,
    Scatter,
    linked_outcomes,
    smallest_losses,
)

_QUANTILES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_CURVE_LOSSES = np.r_[np.arange(10) / 1000, np.arange(1, 101) / 100]

_Members = list[tuple[float, Outcomes | Scatter]]


class LossSpread(Frozen):
    """How the repair cost of one building scatters at one intensity, as a share of its value."""

    standard_deviation: float
    quantiles: list[float]
    loss_ratio: list[float]
    """The loss is at most this, with the probability of each quantile."""


class LossCurve(Frozen):
    annual_rate: list[float]
    """Of exceeding each loss."""
    loss_ratio: list[float]


class RareLoss(Frozen):
    """The smallest loss that is exceeded at most once in the return period, on average."""

    return_period: float
    loss_ratio: float
    loss: float | None = None
    contents_ratio: float | None = None
    contents_loss: float | None = None


def has_scatter(parts: Sequence[Part]) -> bool:
    records = [part.vulnerability for part in parts if part.vulnerability]
    return all(one.outcomes or (one.spread and any(one.spread.covs)) for one in records)


def _own_scatter(record: Vulnerability, intensities: Floats) -> Outcomes | Scatter:
    table, curves = record.curve, curves_of("", record).curves
    mean = curves.exceedance(intensities)[0]
    if not isinstance(table, Tabulated) or not (record.outcomes or record.spread):
        return Outcomes(mean[None], np.ones_like(mean)[None])

    def between_levels(values: Sequence[float]) -> Floats:
        return np.interp(np.clip(intensities, *curves.clamp), table.intensities, values)

    if spread := record.spread:
        return Scatter(spread.distribution == "beta", mean, between_levels(spread.covs))
    chances = np.stack([between_levels(one.probabilities) for one in record.outcomes])
    return Outcomes(np.outer([one.damage_ratio for one in record.outcomes], mean > 0), chances)


def _members(parts: Sequence[Part], group: str, intensities: Floats) -> _Members:
    """The loss by each curve of a mixture, with its weight."""
    by_member = defaultdict(list)
    for part in parts:
        if part.group == group:
            by_member[part.member].append(part)
    found: _Members = []
    for own in by_member.values():
        if own[0].vulnerability:
            scatter = _own_scatter(own[0].vulnerability, intensities * own[0].to_own_unit)
        else:
            steps = np.concatenate([part.steps for part in own])
            exceedances = np.concatenate(exceedances_of(own, intensities))
            scatter = linked_outcomes(exceedances, steps)
        found.append((own[0].weight, scatter))
    return found


def _exceeded(members: _Members, weights: Floats) -> Exceeded:
    each = [scatter.summed(weight * weights) for weight, scatter in members]
    return lambda losses: sum((one(losses) for one in each[1:]), each[0](losses))


def _levels(members: _Members) -> Floats | None:
    """The losses that can come about, unless one of the curves has a continuous scatter."""
    each = [one.levels for __, one in members if isinstance(one, Outcomes)]
    return np.concatenate(each) if len(each) == len(members) else None


def spread_at(parts: Sequence[Part], intensity: float) -> LossSpread | None:
    at = np.array([intensity])
    if not has_scatter(parts) or not (members := _members(parts, BUILDING, at)):
        return None
    mean = min(sum(part.share(at)[0] for part in parts if part.group == BUILDING), 1)
    variance = sum(weight * one.mean_square[0] for weight, one in members) - mean**2
    exceeded = _exceeded(members, np.ones((1, 1)))
    losses = smallest_losses(exceeded, 1 - _QUANTILES[None], _levels(members))
    return LossSpread(
        standard_deviation=math.sqrt(max(variance, 0)),
        quantiles=_QUANTILES.tolist(),
        loss_ratio=losses[0].tolist(),
    )


def rare_losses(
    parts: Sequence[Part],
    cells: tuple[Floats, Floats],
    return_periods: Sequence[float],
    value: float | None = None,
    contents_value: float | None = None,
) -> tuple[LossCurve, list[list[RareLoss]]] | None:
    """`cells` are intensities, and rows of their rates. The curve is that of the first row."""
    intensities, rates = cells
    building, contents = (_members(parts, group, intensities) for group in (BUILDING, CONTENTS))
    if not building:
        return None
    targets = np.tile(1 / np.array(return_periods), (len(rates), 1))
    repairs = smallest_losses(_exceeded(building, rates), targets, _levels(building))
    figures: dict[str, Any] = {"loss_ratio": repairs, "loss": value and value * repairs}
    if contents:
        lost = smallest_losses(_exceeded(contents, rates), targets, _levels(contents))
        figures |= {
            "contents_ratio": lost,
            "contents_loss": contents_value and contents_value * lost,
        }
    known = {name: values for name, values in figures.items() if values is not None}
    exceeded = _exceeded(building, rates[:1])(_CURVE_LOSSES[None])[0]
    return LossCurve(annual_rate=exceeded.tolist(), loss_ratio=_CURVE_LOSSES.tolist()), [
        [
            RareLoss(return_period=period, **{name: v[row, at] for name, v in known.items()})
            for at, period in enumerate(return_periods)
        ]
        for row in range(len(rates))
    ]
