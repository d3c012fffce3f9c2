"""A map of one event's intensities, from which each asset takes its own."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.formats.gis.coordinates import Floats
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.units import Unit


class MapLayer(NamedTuple):
    """Each is None if the file does not say."""

    measure: MeasureName | None
    unit: Unit | None


class IntensityMap(Protocol):
    """It can be pickled, and several threads can use it at once. Places are in WGS 84 degrees."""

    layers: list[MapLayer]
    description: str
    """A sentence on what the map is, and how values are taken from it."""
    extent: str
    warnings: list[str]

    def covers(self, lon: Floats, lat: Floats) -> NDArray[np.bool_]: ...

    def sample(self, lon: Floats, lat: Floats, layers: Sequence[int]) -> Floats:
        """A row for each layer. It is NaN outside the map, and where the map has no data."""


def extent_in_words(west: float, south: float, east: float, north: float) -> str:
    west, east = (lon if abs(lon) <= 180 else (lon + 180) % 360 - 180 for lon in (west, east))
    return _(
        "longitude {west:g} to {east:g} and latitude {south:g} to {north:g}",
        west=round(west, 4),
        south=round(south, 4),
        east=round(east, 4),
        north=round(north, 4),
    )
