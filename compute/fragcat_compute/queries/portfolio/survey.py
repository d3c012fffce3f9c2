"""The first reading of an inventory: which classes it has, and which assets have no site."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fragcat_catalog.formats.chunks import Block
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.site_matching import NO_SITE, SiteMatcher


def _tallies() -> dict[tuple[Key, int], Floats]:
    return defaultdict(_nothing)


def _nothing() -> Floats:
    return np.zeros(2)


@dataclass
class Survey:
    tallies: dict[tuple[Key, int], Floats] = field(default_factory=_tallies)
    """The count and the value by key, and by the first matcher that found no site; -1 for none."""
    first_lost: dict[int, int] = field(default_factory=dict)
    """For each matcher, the line of the first asset that it found no site for."""
    bounds: Floats = field(default_factory=lambda: np.full(4, np.inf))
    """The least lon and lat, and then the greatest, negated."""
    faults: list[str] = field(default_factory=list)

    def add(self, other: "Survey") -> None:
        for key, tally in other.tallies.items():
            self.tallies[key] += tally
        self.first_lost = other.first_lost | self.first_lost
        self.bounds = np.minimum(self.bounds, other.bounds)
        self.faults += other.faults


@dataclass(frozen=True)
class Surveyor:
    layout: Layout
    matchers: Sequence[SiteMatcher]

    def __call__(self, block: Block) -> Survey:
        assets = Assets(self.layout, block())
        assets.check_amounts()
        survey = Survey(faults=assets.chunk.faults)
        if not len(assets):
            return survey
        which, keys = assets.keys
        lost_by = np.full(len(assets), -1)
        for at, matcher in reversed(list(enumerate(self.matchers))):
            is_lost = matcher.sites_of(assets) == NO_SITE
            lost_by[is_lost] = at
            if is_lost.any():
                survey.first_lost[at] = int(assets.chunk.lines[is_lost][0])
        cells = (lost_by + 1) * len(keys) + which
        counts, values = np.bincount(cells), np.bincount(cells, assets.amount("value"))
        for cell in np.flatnonzero(counts).tolist():
            survey.tallies[keys[cell % len(keys)], cell // len(keys) - 1] += (
                counts[cell],
                values[cell],
            )
        if "lon" in self.layout.columns:
            lon, lat = assets.number("lon"), assets.number("lat")
            survey.bounds = np.fmin.reduce([lon, lat, -lon, -lat], axis=1, initial=np.inf)
        return survey
