"""The figures of a risk that depend on the hazard's lower end, and their range."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from fragcat_catalog.fields import Frozen
from fragcat_compute.queries.classes.loss_results import Losses
from fragcat_compute.queries.classes.loss_spread import RareLoss
from fragcat_compute.queries.risks.hazard_range import ANSWER, LOW, Ends, HazardRange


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
    """From the whole distribution of loss."""


class RiskRange(HazardRange):
    """From `loss_ratio` on, its figures are those of `annual_losses`."""

    annual_rate: Ends[list[float]] | None = None
    probability: Ends[list[float]] | None = None
    heavy_damage_probability: Ends[float] | None = None
    by_service_life: Ends[list[ServiceLife]] | None = None
    annual_damage_ratio: Ends[float] | None = None
    loss_at_return_periods: Ends[list[RareLoss]] | None = None
    loss_ratio: Ends[float] | None = None
    """With no `annual_losses`, it is the annual damage ratio."""
    loss: Ends[float] | None = None
    components: Ends[dict[str, float]] | None = None
    contents_ratio: Ends[float] | None = None
    contents_loss: Ends[float] | None = None
    casualty_rates: Ends[dict[str, float]] | None = None
    casualties: Ends[dict[str, float]] | None = None

    def end(self, which: str) -> SimpleNamespace:
        found = super().end(which)
        found.annual_losses = Losses(**{name: getattr(found, name) for name in Losses.model_fields})
        return found

    @staticmethod
    def figures_of(step: RiskFigures) -> dict[str, Any]:
        return vars(step) | vars(step.annual_losses or Losses(loss_ratio=step.annual_damage_ratio))


def with_range(columns: Sequence[RiskFigures], first_return_period: float | None) -> dict[str, Any]:
    """The fields of an answer, from its figures for each start."""
    return vars(columns[ANSWER]) | {"range": RiskRange.over(columns[LOW:], first_return_period)}


def heavy_state(states: list[str]) -> int:
    """Which of the limit states counts as heavy damage."""
    names = [state.casefold() for state in states]
    return names.index("extensive") if "extensive" in names else len(names) - 1
