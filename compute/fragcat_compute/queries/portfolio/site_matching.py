"""Which site of a hazard file or of ground-motion fields each asset stands at."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.geography.nearest import Places
from fragcat_compute.queries.portfolio.assets import Assets, indexed
from fragcat_compute.queries.portfolio.layout import Layout

NO_SITE = -1


class SiteMatcher:
    """By location when a distance is given, and otherwise by id."""

    def __init__(
        self,
        ids: Sequence[str] | None,
        places: tuple[Floats, Floats] | None,
        layout: Layout,
        max_distance_km: float | None,
        name: str,
    ) -> None:
        self.max_distance_km, self.name = max_distance_km, name
        self._ids, self._places = ids or (), None
        can_use_place = places is not None and "lon" in layout.columns
        if max_distance_km is not None:
            if places is None or not can_use_place:
                raise InputError(
                    _(
                        "To match by location, the inventory and {name} need lon and lat.",
                        name=name,
                    ),
                    "max_distance",
                )
            self._places = Places(*places)
        elif ids is None or "site" not in layout.columns:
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
                    name=name,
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

    def sites_of(self, assets: Assets) -> Indices:
        if self._places is None:
            codes, names = indexed(assets.text("site"))
            return np.array([self._by_id.get(name, NO_SITE) for name in names], dtype=np.intp)[
                codes
            ]
        lon, lat = assets.number("lon"), assets.number("lat")
        is_missing = ~np.isfinite(lon + lat)
        assets.refuse(is_missing, assets.layout.columns["lon"], _("the asset has no location."))
        sites, km = self._places.nearest(np.where(is_missing, 0, lon), np.where(is_missing, 0, lat))
        return np.where((km > (self.max_distance_km or 0) + 1e-6) | is_missing, NO_SITE, sites)


def distinct_ids(column: object, name: str) -> list[str]:
    counts = pc.value_counts(column)
    repeated = counts.filter(pc.greater(counts.field("counts"), 1))
    if len(repeated):
        site = quoted(repeated[0]["values"].as_py())
        raise InputError(_("{name} has the site {site} twice.", name=name, site=site), "file")
    ids: list[str] = counts.field("values").to_pylist()
    return ids
