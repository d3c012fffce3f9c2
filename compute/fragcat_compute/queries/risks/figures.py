"""The figures of a risk that depend on the hazard's lower end, and their range."""

from collections.abc import Sequence
from typing import Any

from pydantic import Field

from fragcat_catalog.fields import Frozen
from fragcat_compute.queries.classes.loss_results import Losses
from fragcat_compute.queries.classes.loss_spread import RareLoss
from fragcat_compute.queries.risks.hazard_range import HIGH, LOW, HazardRange


class ServiceLife(Frozen):
    years: float
    probability: list[float]


class RiskFigures(Frozen):
    annual_rate: list[float] | None = None
    """Of reaching or exceeding each limit state."""
    probability: list[float] | None = None
    """Of at least one exceedance within the years."""
    heavy_damage_probability: float | None = None
    """Within the years: of extensive damage or worse, or else of the worst state."""
    by_service_life: list[ServiceLife] | None = None
    annual_damage_ratio: float | None = None
    """The expected damage in a year, as a share of the value."""
    annual_losses: Losses | None = None
    """In a lookup with losses: those expected in a year."""
    loss_at_return_periods: list[RareLoss] | None = None
    """From the whole distribution of loss. A vulnerability curve with no spread has none."""


class RiskRange(HazardRange):
    low: RiskFigures
    high: RiskFigures
    steps: list[RiskFigures] = Field(default_factory=list, exclude=True)


def with_range(columns: Sequence[RiskFigures], first_return_period: float | None) -> dict[str, Any]:
    """The fields of an answer, from its figures for each start."""
    if first_return_period is None:
        return dict(columns[0])
    ends = RiskRange(
        first_return_period=first_return_period,
        low=columns[LOW],
        high=columns[HIGH],
        steps=list(columns[LOW:]),
    )
    return dict(columns[0]) | {"range": ends}


def heavy_state(states: list[str]) -> int:
    """Which of the limit states counts as heavy damage."""
    names = [state.casefold() for state in states]
    return names.index("extensive") if "extensive" in names else len(names) - 1
