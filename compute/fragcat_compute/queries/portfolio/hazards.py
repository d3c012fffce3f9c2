"""What every source of hazard does: intensities, ground-motion fields and hazard curves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fragcat_catalog.errors import listed
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.classes.curve_choice import Need
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.site_matching import SiteMatcher


@dataclass
class Seen:
    """What a chunk met on the way, from which the warnings are made."""

    lowest: Floats
    highest: Floats
    """The intensities that each term was given."""
    is_capped: bool = False
    bare_numbers: bool = False
    loss_by_event: Floats = field(default_factory=lambda: np.zeros(1))
    mostly_tail: int = 0
    """Assets with more than a tenth of their worst state's rate from beyond the last level."""

    @classmethod
    def nothing(cls, models: Models) -> "Seen":
        return cls(np.full(len(models.terms), np.inf), np.full(len(models.terms), -np.inf))

    def add(self, other: "Seen") -> None:
        self.lowest = np.minimum(self.lowest, other.lowest)
        self.highest = np.maximum(self.highest, other.highest)
        self.is_capped |= other.is_capped
        self.bare_numbers |= other.bare_numbers
        self.loss_by_event = self.loss_by_event + other.loss_by_event
        self.mostly_tail += other.mostly_tail


@dataclass(frozen=True)
class Rows:
    """Some of a chunk's assets, each with one of its terms."""

    assets: Assets
    positions: Indices
    terms: Indices
    sites: Sequence[Indices]
    """One array for each of the hazard's matchers."""


class Hazards:
    is_annual = False
    numeric: Sequence[str] = ()
    text: Sequence[str] = ()
    """The inventory's columns that it reads."""
    matchers: Sequence[SiteMatcher] = ()
    events: Sequence[str] = ()

    def need(self, context: Context, key: Key) -> Need:
        """What a curve's measure must be."""
        raise NotImplementedError

    def prepare(self, context: Context, models: Models) -> None:
        """Work out whatever the chunks share."""
        raise NotImplementedError

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        """The exceedances and the shares: probabilities in a scenario, and otherwise per year."""
        raise NotImplementedError


def need_of_any(measures: Sequence[MeasureName], source: str) -> Need:
    def fits(measure: Measure) -> bool:
        return any(measure.named.matches(one) for one in measures)

    subject = _("{measures} in {source}", measures=listed(measures), source=source)
    return Need(fits, subject, "measure")


def position_of(measure: Measure, measures: Sequence[MeasureName]) -> int:
    return next(at for at, one in enumerate(measures) if measure.named.matches(one))


def scenario_outputs(
    models: Models, terms: Indices, intensity: Floats, seen: Seen
) -> tuple[Floats, Floats]:
    np.minimum.at(seen.lowest, terms, intensity)
    np.maximum.at(seen.highest, terms, intensity)
    exceedance = models.bank.exceedance(terms, intensity)
    shares, is_capped = models.shares_at(terms, intensity, exceedance)
    seen.is_capped |= is_capped
    return exceedance, shares
