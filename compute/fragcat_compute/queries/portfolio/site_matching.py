"""Which site of a hazard file or of ground-motion fields each asset stands at."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import pyarrow.compute as pc

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.geography.nearest import Places
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import Assets, indexed
from fragcat_compute.queries.portfolio.headings import SITE_COLUMNS
from fragcat_compute.queries.portfolio.layout import Layout

NO_SITE = -1

Examples = dict[int, tuple[float, str]]
"""For each site of a hazard map, its furthest asset: the distance in km, and the place."""


class Matching(Protocol):
    text: Sequence[str]
    """The inventory's columns of words that it reads."""

    @property
    def reason(self) -> str:
        """Why an asset has no site."""

    def sites_of(self, assets: Assets, examples: Examples | None = None) -> Indices: ...


@dataclass(frozen=True)
class Sites:
    name: str
    """Of their file."""
    ids: Mapping[str, Sequence[str]]
    """For each column that names them."""
    places: tuple[Floats, Floats] | None


def join_columns(
    context: Context, ours: Collection[str], theirs: Collection[str], names: tuple[str, str]
) -> tuple[str, str]:
    """The column of site ids that two files share, or else each file's first one."""
    pairs = [(a, b) for a in SITE_COLUMNS if a in ours for b in SITE_COLUMNS if b in theirs]
    # OpenQuake once wrote sid for site_id.
    same = [(a, b) for a, b in pairs if a == b or {a, b} == {"sid", "site_id"}]
    own, other = (pairs if context.follows("portfolio-headings") else same or pairs)[0]
    if not same and "site" not in (own, other):
        context.warn(
            _(
                "The files share no column of site ids, so {column} of {name} was joined to "
                "{other_column} of {other_name}. Check that they number the sites alike.",
                column=own,
                name=names[0],
                other_column=other,
                other_name=names[1],
            )
        )
    return own, other


class SiteMatcher:
    """By location when a distance is given, and otherwise by id."""

    def __init__(
        self, context: Context, sites: Sites, layout: Layout, max_distance_km: float | None
    ) -> None:
        self.max_distance_km, self.name = max_distance_km, sites.name
        self._ids: Sequence[str] = ()
        self._places = None
        self.text: Sequence[str] = []
        can_use_place = sites.places is not None and "lon" in layout.roles
        if max_distance_km is not None:
            if sites.places is None or not can_use_place:
                raise InputError(
                    _(
                        "To match by location, the inventory and {name} need lon and lat.",
                        name=self.name,
                    ),
                    "max_distance",
                )
            require_distinct_places(self.name, *sites.places)
            self._places = Places(*sites.places)
            self.note = _(
                "Each asset takes the nearest site of {name} within {most:g} km.",
                name=self.name,
                most=max_distance_km,
            )
        elif sites.ids and "site" in layout.roles:
            names = _("the inventory"), self.name
            own, other = join_columns(context, layout.written, sites.ids, names)
            self._ids, self.text = sites.ids[other], [own]
            self.note = _(
                "The inventory's {column} is joined to {other_column} of {name}.",
                column=layout.written[own],
                other_column=other,
                name=self.name,
            )
        else:
            remedy = (
                _(
                    "Set {--max-distance} to a distance, such as '5 km', to take each asset's "
                    "nearest site."
                )
                if can_use_place
                else _("Give both files a column site_id, or give both the columns lon and lat.")
            )
            raise InputError(
                _(
                    "Nothing ties the assets to the sites of {name}. {remedy}",
                    name=self.name,
                    remedy=remedy,
                ),
                "max_distance",
            )

    @property
    def reason(self) -> str:
        if self._places is None:
            return _("Its site is not in {name}.", name=self.name)
        return _(
            "No site of {name} is within {most:g} km.", name=self.name, most=self.max_distance_km
        )

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {site: number for number, site in enumerate(self._ids)}

    def sites_of(self, assets: Assets, examples: Examples | None = None) -> Indices:
        if self._places is None:
            codes, names = indexed(assets.chunk.texts[self.text[0]])
            return np.array([self._by_id.get(name, NO_SITE) for name in names], dtype=np.intp)[
                codes
            ]
        lon, lat, is_placed = assets.located()
        sites, km = self._places.nearest(lon, lat)
        return np.where((km <= (self.max_distance_km or 0) + 1e-6) & is_placed, sites, NO_SITE)


def require_distinct_places(name: str, lon: Floats, lat: Floats) -> None:
    places = np.sort(lon % 360 + 1j * lat)
    for twice in places[1:][places[1:] == places[:-1]][:1]:
        raise InputError(
            _(
                "{name} has two sites at longitude {lon:.8g} and latitude {lat:.8g}, so an asset's "
                "nearest site is not one site. Remove one, or match by site ids.",
                name=name,
                lon=(twice.real + 180) % 360 - 180,
                lat=twice.imag,
            ),
            "max_distance",
        )


def distinct_ids(column: object, name: str) -> list[str]:
    counts = pc.value_counts(column)
    repeated = counts.filter(pc.greater(counts.field("counts"), 1))
    if len(repeated):
        site = quoted(repeated[0]["values"].as_py())
        raise InputError(_("{name} has the site {site} twice.", name=name, site=site), "file")
    ids: list[str] = counts.field("values").to_pylist()
    return ids
