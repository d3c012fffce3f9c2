"""The first reading of an inventory: which classes it has, and which assets have no site."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fragcat_catalog.formats.chunks import Block
from fragcat_compute.arrays import Floats
from fragcat_compute.geography.cells import NO_EXTENT, extent_of
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.site_matching import NO_SITE, Examples, Matching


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
    extent: Floats = field(default_factory=NO_EXTENT.copy)
    examples: Examples = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def add(self, other: "Survey") -> None:
        for key, tally in other.tallies.items():
            self.tallies[key] += tally
        self.first_lost = other.first_lost | self.first_lost
        self.extent = np.minimum(self.extent, other.extent)
        for site, example in other.examples.items():
            self.examples[site] = max(example, self.examples.get(site, example))
        self.faults += other.faults


@dataclass(frozen=True)
class Surveyor:
    layout: Layout
    matchers: Sequence[Matching]

    def __call__(self, block: Block) -> Survey:
        assets, survey = Assets(self.layout, block()), Survey()
        assets.check_numbers()
        if len(assets):
            self._count(assets, survey)
        survey.faults = assets.faults
        return survey

    def _count(self, assets: Assets, survey: Survey) -> None:
        which, keys = assets.keys
        lost_by = np.full(len(assets), -1)
        for at, matcher in reversed(list(enumerate(self.matchers))):
            is_lost = matcher.sites_of(assets, survey.examples) == NO_SITE
            lost_by[is_lost] = at
            if is_lost.any():
                survey.first_lost[at] = int(assets.chunk.lines[is_lost][0])
        cells = (lost_by + 1) * len(keys) + which
        counts, values = np.bincount(cells), np.bincount(cells, assets.known_value)
        for cell in np.flatnonzero(counts).tolist():
            survey.tallies[keys[cell % len(keys)], cell // len(keys) - 1] += (
                counts[cell],
                values[cell],
            )
        if "lon" in self.layout.roles:
            lon, lat = assets.number("lon"), assets.number("lat")
            is_on_earth = (np.abs(lon) <= 360) & (np.abs(lat) <= 90)
            survey.extent = extent_of(lon[is_on_earth], lat[is_on_earth])
