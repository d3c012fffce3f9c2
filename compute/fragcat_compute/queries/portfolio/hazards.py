"""What every source of hazard does: intensities, maps, ground-motion fields and hazard curves."""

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
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.site_matching import Examples, Matching

FLOOD_DEPTH = "flood depth"
ENDS = ("", "_low", "_high")
"""What goes after the name of an annual figure, and after those of its range."""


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
    without_data: int = 0
    """Assets whose missing intensity was taken as zero."""
    extremes: dict[tuple[str, int], tuple[float, ...]] = field(default_factory=dict)
    """For each kind of doubt and each term, the asset that gives most cause: its score first."""

    @classmethod
    def nothing(cls, models: Models) -> "Seen":
        return cls(np.full(len(models.terms), np.inf), np.full(len(models.terms), -np.inf))

    def note(self, doubt: str, term: int, scores: Floats, *details: np.ndarray) -> None:
        at = int(scores.argmax())
        self._keep((doubt, term), tuple(float(one[at]) for one in (scores, *details)))

    def _keep(self, key: tuple[str, int], found: tuple[float, ...]) -> None:
        self.extremes[key] = max(found, self.extremes.get(key, found))

    def add(self, other: "Seen") -> None:
        self.lowest = np.minimum(self.lowest, other.lowest)
        self.highest = np.maximum(self.highest, other.highest)
        self.is_capped |= other.is_capped
        self.bare_numbers |= other.bare_numbers
        self.loss_by_event = self.loss_by_event + other.loss_by_event
        self.mostly_tail += other.mostly_tail
        self.without_data += other.without_data
        for key, found in other.extremes.items():
            self._keep(key, found)


@dataclass(frozen=True)
class Rows:
    """Some of a chunk's assets, each with one of its terms."""

    assets: Assets
    positions: Indices
    terms: Indices
    weights: Floats
    sites: Sequence[Indices]
    """One array for each of the hazard's matchers."""


class Hazards:
    is_annual = False
    measures: Sequence[MeasureName] = ()
    """Those that it is known to have."""
    has_spectrum = False
    """Whether it gives the Hazus method its Ss and S1."""
    code_rule: str | None = None
    """The rule for code levels that goes with its place."""
    numeric: Sequence[str] = ()
    text: Sequence[str] = ()
    """The inventory's columns that it reads."""
    keyed: tuple[str, ...] = ()
    """The roles of the columns that it needs in each key."""
    matchers: Sequence[Matching] = ()
    events: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def read_as(self) -> dict[str, str]:
        """What it takes each of the inventory's columns for."""
        return {name: "site" for matcher in self.matchers for name in matcher.text}

    def wanted(self, context: Context, key: Key) -> Wanted:
        """What a curve's measure must be."""
        raise NotImplementedError

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        """Work out whatever the chunks share."""
        raise NotImplementedError

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        """The exceedances and the shares, each with a column per row.

        In a scenario they are probabilities. Otherwise they are per year, with a middle axis for
        `ENDS`, or for only the first of those.
        """
        raise NotImplementedError

    def conclude(self, context: Context, models: Models, seen: Seen) -> None:
        """Give the warnings that depend on what the chunks met."""


def need_of_any(measures: Sequence[MeasureName], source: str) -> Need:
    def fits(measure: Measure) -> bool:
        return any(measure.named.matches(one) for one in measures)

    subject = _("{measures} in {source}", measures=listed(measures), source=source)
    return Need(fits, subject, "measure")


def position_of(measure: Measure, measures: Sequence[MeasureName]) -> int:
    return next(at for at, one in enumerate(measures) if measure.named.matches(one))


def spectrum_among(
    measures: Sequence[MeasureName], short_periods: Sequence[float] = (0.3, 0.2)
) -> tuple[int, int] | None:
    """Where Ss and S1 are. With a displacement at hand, the Hazus method has nothing to add."""

    def position(periods: Sequence[float]) -> int | None:
        wanted = [MeasureName("SA", period) for period in periods]
        return next((at for w in wanted for at, one in enumerate(measures) if one.matches(w)), None)

    short, long = position(short_periods), position([1])
    return None if short is None or long is None or MeasureName("SD") in measures else (short, long)
