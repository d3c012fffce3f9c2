"""The total cost of each retrofit level, under one set of assumptions."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.queries.risks.hazard_range import ANSWER
from fragcat_compute.risk.demand_hazard import LossIntegral
from fragcat_compute.risk.economics import annuity

Horizon = Literal["largest-event", "annual"]


@dataclass(frozen=True)
class Assumptions:
    horizon: Horizon
    years: float
    discount_rate: float
    value_of_life: float
    demand_cap: float
    hazard_factor: float = 1
    start: int = ANSWER
    """Which of the range's starts to count events from."""


@dataclass(frozen=True)
class CostModel:
    """Each sequence has one item per level."""

    retrofit_costs: Floats
    economic: list[LossIntegral]
    economic_scale: float
    """What turns the economic loss function's unit into money: a floor area, or a value."""
    life: list[LossIntegral]
    occupants: float
    demand_cap: float
    """The one that the integrals were made for. Only a lower one can be assumed."""

    def losses(self, assumed: Assumptions) -> tuple[Floats, Floats]:
        """The economic loss, discounted, and the life loss in money, which is not."""
        years, present_value = assumed.years, annuity(assumed.discount_rate, assumed.years)
        # The largest event is as likely in one year as in another, so it gets the mean discount.
        span, count = (years, 1.0) if assumed.horizon == "largest-event" else (1.0, years)
        how = (span, assumed.hazard_factor, assumed.start, assumed.demand_cap / self.demand_cap)
        economic, life = (
            np.array([one.expected(*how) for one in integrals])
            for integrals in (self.economic, self.life)
        )
        lives = count * self.occupants * life if self.life else np.zeros_like(economic)
        return (
            count * present_value / years * self.economic_scale * economic,
            lives * assumed.value_of_life,
        )

    def totals(self, assumed: Assumptions) -> Floats:
        economic, life = self.losses(assumed)
        return self.retrofit_costs + economic + life


def variations(base: Assumptions) -> list[tuple[str, float | str, Assumptions]]:
    """Each assumption changed on its own. The usual cap is a total loss, so it is only lowered."""
    other = "annual" if base.horizon == "largest-event" else "largest-event"
    values: dict[str, list[float | str]] = {
        "discount_rate": [0.0, 0.02, 0.05, 0.1],
        "value_of_life": [0.0, base.value_of_life / 2, base.value_of_life * 2],
        "years": [base.years / 2, base.years * 2],
        "horizon": [other],
        "hazard_factor": [0.5, 2.0],
        "demand_cap": [base.demand_cap * share for share in (0.25, 0.5, 0.75)],
    }
    return [
        (name, value, replace(base, **{name: value}))  # type: ignore[arg-type]
        for name, options in values.items()
        for value in dict.fromkeys(options)
        if value != getattr(base, name)
    ]
