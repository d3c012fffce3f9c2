"""Which zone, node or city of the catalog's hazard maps each asset is in, and on which soil."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fragcat_catalog.errors import first_few, listed, quoted
from fragcat_catalog.records import HazardMap
from fragcat_catalog.records.hazard_map import CurveSite, GridModel, Node, Zone, ZoneModel
from fragcat_catalog.records.names import record_name
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.geography.boundaries import distance_outside_km
from fragcat_compute.geography.nearest import EARTH_RADIUS_KM, Places
from fragcat_compute.queries.places.finding import Located, rings_of
from fragcat_compute.queries.portfolio.assets import Assets, indexed
from fragcat_compute.queries.portfolio.site_matching import NO_SITE, Examples

_MOST_PAIRS = 1 << 21


def _is_inside(rings: list[Floats], lon: Floats, lat: Floats) -> np.ndarray:
    """By the rule of `distance_outside_km`, for many points."""
    (x1, y1), (x2, y2) = (
        np.concatenate([ring[at] for ring in rings]).T[:, :, None] for at in (np.s_[:-1], np.s_[1:])
    )
    found, step = np.empty(len(lon), dtype=bool), _MOST_PAIRS // len(x1) + 1
    for part in (slice(at, at + step) for at in range(0, len(lon), step)):
        with np.errstate(divide="ignore", invalid="ignore"):
            is_east = x1 + (lat[part] - y1) * (x2 - x1) / (y2 - y1) > lon[part]
        found[part] = (((y1 > lat[part]) != (y2 > lat[part])) & is_east).sum(axis=0) % 2
    return found


class _OneMap:
    def __init__(self, record: HazardMap) -> None:
        self._reach_km, model = record.reach_km, record.model
        self._areas: list[tuple[list[Floats], int]] = []
        self._points: Floats | None = None
        if isinstance(model, ZoneModel):
            self.names = [zone.name for zone in model.zones]
            bounded = (place for place in record.places if place.boundary)
            self._areas = [(rings_of(p.boundary), self.names.index(p.zone or "")) for p in bounded]
        elif isinstance(model, GridModel):
            self.names, self._points = list(model.nodes), np.array(model.positions())[:, ::-1]
        else:
            self.names = [site.name for site in model.sites]
            self._points = np.array([(site.longitude, site.latitude) for site in model.sites])
        self._nearest: Places | None = None
        self.soils = {
            c.name.casefold(): at
            for at, c in enumerate(record.site_classes, 1)
            if not c.needs_study
        }
        self.soil_names = record.usable_site_classes

    def _near(self, corners: Floats, lon: Floats, lat: Floats) -> Indices:
        """The points that may be within reach of the box around some corners."""
        low, high = corners.min(axis=0), corners.max(axis=0)
        north = 1.01 * np.degrees(self._reach_km / EARTH_RADIUS_KM)
        east = north / max(np.cos(np.radians(max(abs(low[1]), abs(high[1])) + north)), 1e-3)
        rows = np.flatnonzero((lat >= low[1] - north) & (lat <= high[1] + north))
        return rows.compress((lon[rows] >= low[0] - east) & (lon[rows] <= high[0] + east))

    def locate(self, lon: Floats, lat: Floats) -> tuple[Indices, Floats]:
        """Each point's entry, and the distance to it in km. It is infinite out of reach."""
        entries, km = np.zeros(len(lon), dtype=np.intp), np.full(len(lon), np.inf)
        if self._points is not None and len(rows := self._near(self._points, lon, lat)):
            self._nearest = self._nearest or Places(*self._points.T)
            entries[rows], km[rows] = self._nearest.nearest(lon[rows], lat[rows])
        near = [self._near(np.concatenate(rings), lon, lat) for rings, __ in self._areas]
        for (rings, zone), rows in zip(self._areas, near, strict=True):
            if len(rows := rows[km[rows] > 0]):
                inside = rows[_is_inside(rings, lon[rows], lat[rows])]
                entries[inside], km[inside] = zone, 0
        for (rings, zone), rows in zip(self._areas, near, strict=True):
            for row in rows[km[rows] > 0].tolist():
                if (away := distance_outside_km(rings, lon[row], lat[row])) < km[row]:
                    entries[row], km[row] = zone, away
        return entries, np.where(km > self._reach_km, np.inf, km)


@dataclass(frozen=True)
class MapSite:
    map: int
    entry: int
    soil: int
    """Its place among the map's site classes, from 1. It is 0 where none is given."""


class PlaceMatcher:
    """A site's number holds its map, its entry on that map and its soil."""

    def __init__(
        self,
        maps: Sequence[Revision[HazardMap]],
        pinned: int,
        named: Mapping[str, tuple[Located, str]] | None,
        columns: Sequence[str],
        soil: str | None,
    ) -> None:
        """The first `pinned` maps win where several overlap. `named` has each cell's place."""
        self._maps, self._pinned, self._soil = [_OneMap(one.content) for one in maps], pinned, soil
        self._titles, self.text = [record_name(one.content) for one in maps], columns
        self._soils = 1 + max((len(one.content.site_classes) for one in maps), default=0)
        self._named, ids = None, [one.pinned for one in maps]
        if named is not None:
            self._named = {
                cell: (at, self._maps[at].names.index(place.entry.name), place.distance_km, text)
                for cell, (place, text) in named.items()
                for at in [ids.index(place.hazard_map.pinned)]
            }
        self.unknown: Sequence[str] = ()

    @property
    def reason(self) -> str:
        if self._named is not None:
            return _(
                "Its place is not one place of the catalog: {places}.",
                places=first_few([*map(quoted, self.unknown)], 5),
            )
        return _(
            "It is outside the catalog's hazard maps, and a neighbour's hazard would mislead. The "
            "maps: {map_names}.",
            map_names=joined("; ", self._titles) or _("none"),
        )

    def site(self, number: int) -> MapSite:
        rest, soil = divmod(number, self._soils)
        entry, at = divmod(rest, len(self._maps))
        return MapSite(at, entry, soil)

    def entry_of(self, record: HazardMap, site: MapSite) -> Zone | Node | CurveSite:
        model = record.model
        if isinstance(model, GridModel):
            return model.node(self._maps[site.map].names[site.entry])
        return (model.zones if isinstance(model, ZoneModel) else model.sites)[site.entry]

    def maps_of(self, assets: Assets) -> tuple[Indices, Indices, Floats]:
        """Each asset's map, its entry there, and its distance from that."""
        if self._named is not None:
            codes, cells = indexed(assets.text("place"))
            table = np.array([self._named.get(cell, (0, 0, np.inf))[:3] for cell in cells])[codes].T
            return table[0].astype(np.intp), table[1].astype(np.intp), table[2]
        lon, lat, is_placed = assets.located()
        lon = np.where(lon > 180, lon - 360, lon)
        maps, entries = np.zeros((2, len(lon)), dtype=np.intp)
        km = np.full(len(lon), np.inf)
        for at, one in enumerate(self._maps):
            own, away = one.locate(lon, lat)
            is_on, is_taken = np.isfinite(away) & is_placed, np.isfinite(km)
            problem = _("it is on several hazard maps. Set {--pin} to the one to use.")
            is_open = (maps >= self._pinned) | (at < self._pinned)
            assets.refuse(is_on & is_taken & is_open, assets.layout.roles["lon"][0], problem)
            rows = is_on & ~is_taken
            maps[rows], entries[rows], km[rows] = at, own[rows], away[rows]
        return maps, entries, km

    def sites_of(self, assets: Assets, examples: Examples | None = None) -> Indices:
        maps, entries, km = self.maps_of(assets)
        is_on = np.isfinite(km)
        sites = (entries * len(self._maps) + maps) * self._soils + self._soils_of(
            assets, maps, is_on
        )
        rows = np.flatnonzero(is_on) if examples is not None else np.empty(0, dtype=np.intp)
        for site, own in groups_of(sites[rows]):
            row = rows[own[km[rows[own]].argmax()]]
            assert examples is not None
            examples[site] = float(km[row]), self._place_of(assets, row)
        return np.where(is_on, sites, NO_SITE)

    def _place_of(self, assets: Assets, row: int) -> str:
        if self._named is not None:
            return self._named[assets.text("place")[row].as_py()][3]
        lon, lat = (assets.number(role)[row] for role in ("lon", "lat"))
        return f"{lat:.9f},{lon - 360 * (lon > 180):.9f}"

    def _soils_of(self, assets: Assets, maps: Indices, is_on: np.ndarray) -> Indices:
        has_column = "site_class" in assets.layout.roles
        codes, cells = indexed(assets.text("site_class")) if has_column else (0 * maps, [""])
        names = [(cell or self._soil or "").casefold() for cell in cells]
        table = [[one.soils.get(name, -1) if name else 0 for name in names] for one in self._maps]
        soils = np.array(table, dtype=np.intp)[maps, codes] if table else 0 * maps
        for at, one in enumerate(self._maps):
            problem = _("the site class must be {names} here.", names=listed(one.soil_names, "or"))
            assets.refuse((soils < 0) & is_on & (maps == at), "site_class", problem)
        return np.maximum(soils, 0)
