"""Which part of which hazard map a name or a pair of coordinates means."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fragcat_catalog.errors import (
    AmbiguousError,
    Candidate,
    InputError,
    NotFoundError,
    listed,
    quoted,
)
from fragcat_catalog.ids import id_key
from fragcat_catalog.memory import Memory
from fragcat_catalog.records import HazardMap
from fragcat_catalog.records.hazard_map import CurveSite, GridModel, Node, Zone, ZoneModel
from fragcat_catalog.records.names import record_name
from fragcat_catalog.records.place import Place
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined
from fragcat_catalog.units import normalised
from fragcat_compute.arrays import Floats
from fragcat_compute.geography.boundaries import distance_outside_km, distances_km
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.names import (
    NamedPlace,
    named_places,
    places_called,
    suggestions,
)

_MOST_CANDIDATES = 50
_by_content = Memory(4 << 20)
_DEGREES = r"([-+]?\d{1,3}(?:\.\d+)?)\s*°?\s*"
_COORDINATES = re.compile(rf"\(?{_DEGREES}([NS]?)[,;\s]\s*{_DEGREES}([EW]?)\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Located:
    hazard_map: Revision[HazardMap]
    name: str
    korean_name: str | None
    latitude: float
    longitude: float
    entry: Zone | Node | CurveSite
    distance_km: float
    """To the node or the site. 0 in a zone."""


def hazard_maps(context: Context) -> list[Revision[HazardMap]]:
    """The pinned ones come first, so that a saved request keeps its answer."""
    pinned = context.pinned(HazardMap)
    current = context.reader.all_of_kind("hazard map")
    return pinned + [one for one in current if id_key(one.id) not in context.pins]


def _named_places(context: Context) -> list[NamedPlace]:
    maps = hazard_maps(context)
    key = ("named places", *(one.pk for one in maps))
    return context.reader.remembered(key, lambda: named_places(maps), lambda all: 1500 * len(all))


def find_place(context: Context, typed: str) -> Located:
    def find() -> Located:
        maps, coordinates = hazard_maps(context), _coordinates(typed)
        if coordinates:
            return _at(context, maps, *coordinates)
        return _of_named(maps, _the_one_called(context, _named_places(context), typed))

    found = context.reader.remembered(("place", typed, *context.pins.values()), find)
    context.use(found.hazard_map.pinned, HazardMap, "place")
    return found


def is_a_place(context: Context, typed: str) -> bool:
    return bool(places_called(_named_places(context), typed)[0])


def _coordinates(typed: str) -> tuple[float, float] | None:
    text = normalised(typed)
    if (match := _COORDINATES.fullmatch(text)) is None:
        if re.fullmatch(r"[-+\d\s.,;°'\"′NSEW]*\d[-+\d\s.,;°'\"′NSEW]*", text):
            raise InputError(
                _(
                    "Write coordinates as the latitude and the longitude in degrees, with decimal "
                    "points, as in 36.04,129.36."
                ),
                "place",
            )
        return None
    latitude = -abs(float(match[1])) if match[2].upper() == "S" else float(match[1])
    longitude = -abs(float(match[3])) if match[4].upper() == "W" else float(match[3])
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(
            _("The latitude comes first, and is at most 90. The longitude is at most 180."), "place"
        )
    return latitude, longitude


def _the_one_called(context: Context, places: Sequence[NamedPlace], typed: str) -> NamedPlace:
    found, is_own_name = places_called(places, typed)
    found = [one for one in found if id_key(one.hazard_map.id) in context.pins] or found
    if len(found) == 1 and is_own_name:
        return found[0]
    if not found:
        maps = dict.fromkeys(record_name(one.hazard_map.content) for one in places)
        near = [one.name_like(typed) for one in suggestions(places, typed, 3)]
        error = NotFoundError(
            _("No place in the catalog is called {typed}.", typed=quoted(typed)),
            "place",
            [*map(repr, near)],
        )
        error.args = (joined(" ", [str(error), _("Coordinates work too."), _beyond(maps)]),)
        error.suggestions = near
        raise error
    if len({one.name for one in found}) < len(found):
        raise _on_several_maps([one.hazard_map for one in found])
    candidates = [
        Candidate(
            id=f"{one.place.latitude},{one.place.longitude}", name=name, inputs={"place": name}
        )
        for one in found[:_MOST_CANDIDATES]
        for name in [one.name_like(typed)]
    ]
    raise AmbiguousError(
        _("{typed} fits more than one place. Choose one, or give coordinates.", typed=quoted(typed))
        if is_own_name
        else _(
            "{typed} is a region. Choose one of its places, or give coordinates.",
            typed=quoted(typed),
        ),
        "place",
        candidates,
    )


def _of_named(maps: Sequence[Revision[HazardMap]], named: NamedPlace) -> Located:
    place, model = named.place, named.hazard_map.content.model
    if isinstance(model, ZoneModel):
        return _in_zone(model, named, place.latitude, place.longitude)
    if found := _on_map(named.hazard_map, place.latitude, place.longitude):
        return replace(found, name=named.name, korean_name=named.korean_name)
    raise _outside(maps, named.name)


def _at(
    context: Context, maps: Sequence[Revision[HazardMap]], latitude: float, longitude: float
) -> Located:
    found = [one for revision in maps if (one := _on_map(revision, latitude, longitude))]
    if not found:
        is_swapped = abs(longitude) <= 90 and any(_on_map(m, longitude, latitude) for m in maps)
        error = _outside(maps, f"{latitude},{longitude}")
        if is_swapped:
            hint = _("The latitude comes first: {point}.", point=f"{longitude},{latitude}")
            error.args = (joined(" ", [hint, str(error)]),)
        raise error
    found = [one for one in found if id_key(one.hazard_map.id) in context.pins] or found
    if len(found) > 1:
        raise _on_several_maps([one.hazard_map for one in found])
    return found[0]


def _on_several_maps(maps: Iterable[Revision[HazardMap]]) -> InputError:
    names = listed(list(dict.fromkeys(one.pinned for one in maps)))
    return InputError(
        _(
            "This place is on {names}. Set {--pin} to the one to use, or retire the others.",
            names=names,
        ),
        "place",
    )


def _beyond(map_names: Iterable[str]) -> str:
    return _(
        "For another place, bring its hazard: type its spectrum (PGA, Ss and S1) at a few return "
        "periods, or import its USGS or OpenQuake curves and give them as the site. The catalog's "
        "maps: {map_names}.",
        map_names=joined("; ", map_names) or _("none"),
    )


def _outside(maps: Sequence[Revision[HazardMap]], name: str) -> NotFoundError:
    return NotFoundError(
        _(
            "{name} is outside the catalog's hazard maps, and a neighbour's hazard would mislead. "
            "{beyond}",
            name=quoted(name),
            beyond=_beyond(record_name(one.content) for one in maps),
        ),
        "place",
    )


def _on_map(revision: Revision[HazardMap], latitude: float, longitude: float) -> Located | None:
    record, model = revision.content, revision.content.model
    east, north, radii = _by_content.recall(
        revision.content_hash, lambda: _circles(record), lambda found: found.nbytes
    )
    distances = distances_km(east, north, longitude, latitude)
    if isinstance(model, ZoneModel):
        # With a margin, since the distance to an outline takes the Earth as flat.
        near = np.flatnonzero(distances < 1.5 * (radii + record.reach_km)).tolist()
        away = [
            (distance_outside_km(rings_of(boundary), longitude, latitude), at)
            for at in near
            if (boundary := record.places[at].boundary)
        ]
        if not away or min(away)[0] > record.reach_km:
            return None
        return _in_zone(model, named_places([revision])[min(away)[1]], latitude, longitude)
    at, name = int(distances.argmin()), f"{latitude},{longitude}"
    if distances[at] > record.reach_km:
        return None
    nearest = model.node([*model.nodes][at]) if isinstance(model, GridModel) else model.sites[at]
    return Located(revision, name, None, latitude, longitude, nearest, float(distances[at]))


def _circles(record: HazardMap) -> Floats:
    """The longitudes, latitudes and radii in km of a map's zoned places, nodes or sites."""
    model = record.model
    if isinstance(model, ZoneModel):
        rows = [(one.longitude, one.latitude, _radius_km(one)) for one in record.places]
    elif isinstance(model, GridModel):
        rows = [(longitude, latitude, 0) for latitude, longitude in model.positions()]
    else:
        rows = [(one.longitude, one.latitude, 0) for one in model.sites]
    return np.array(rows, dtype=float).reshape(-1, 3).T


def _radius_km(place: Place) -> float:
    if not place.boundary:
        return 0
    east, north = np.concatenate(rings_of(place.boundary)).T
    return float(distances_km(east, north, place.longitude, place.latitude).max())


def _in_zone(model: ZoneModel, named: NamedPlace, latitude: float, longitude: float) -> Located:
    zone = next(zone for zone in model.zones if zone.name == named.place.zone)
    return Located(named.hazard_map, named.name, named.korean_name, latitude, longitude, zone, 0)


@lru_cache(maxsize=1024)
def rings_of(boundary: str) -> list[Floats]:
    """A boundary's closed rings, each with a row of longitude and latitude per corner."""
    rings = [
        np.array(ring.replace(",", " ").split(), dtype=float).reshape(-1, 2)
        for ring in re.findall(r"\(([^()]+)\)", boundary)
    ]
    return [ring if (ring[0] == ring[-1]).all() else np.r_[ring, ring[:1]] for ring in rings]
