"""Where a point lies, against points and outlines nearby. Positions are in degrees."""

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats
from fragcat_compute.geography.nearest import EARTH_RADIUS_KM


def distances_km(
    longitudes: Floats, latitudes: Floats, longitude: float, latitude: float
) -> Floats:
    """Return the great-circle distances from many points to one, by the haversine formula.

        d = 2 R arcsin √(sin²(Δlat / 2) + cos lat1 cos lat2 sin²(Δlon / 2))

    Parameters
    ----------
    longitudes, latitudes
        The many points, in degrees.
    longitude, latitude
        The one point, in degrees.

    Returns
    -------
    distances
        In km, one for each of the many points.
    """
    east, north = np.radians(longitudes - longitude), np.radians(latitudes - latitude)
    narrowing = np.cos(np.radians(latitudes)) * np.cos(np.radians(latitude))
    haversine = np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def distance_outside_km(rings: list[Floats], longitude: float, latitude: float) -> float:
    """Return the distance from a point to an area's outline, or 0 if the point is inside.

    The point is inside if a line from it to the east crosses the outline an odd number of times.
    The Earth is taken as flat around the point, which holds over tens of kilometres.

    Parameters
    ----------
    rings
        Closed rings, with a row of longitude and latitude per corner, in degrees. A ring inside
        another is a hole.
    longitude, latitude
        The point, in degrees.

    Returns
    -------
    distance
        In km.
    """
    scale = np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(latitude)), 1])
    starts = (np.concatenate([ring[:-1] for ring in rings]) - (longitude, latitude)) * scale
    sides = np.concatenate([np.diff(ring, axis=0) for ring in rings]) * scale

    straddles = (starts[:, 1] > 0) != (starts[:, 1] + sides[:, 1] > 0)
    start, side = starts[straddles], sides[straddles]
    crossings_to_the_east = start[:, 0] - start[:, 1] * side[:, 0] / side[:, 1] > 0
    if crossings_to_the_east.sum() % 2:
        return 0.0
    lengths = np.maximum((sides**2).sum(axis=1), 1e-300)
    along = np.clip(-(starts * sides).sum(axis=1) / lengths, 0, 1)
    return float(np.hypot(*(starts + along[:, None] * sides).T).min())


def are_inside(corners: Floats, longitudes: Floats, latitudes: Floats) -> NDArray[np.bool_]:
    """Return whether a line from each point to the east crosses a ring an odd number of times.

    Parameters
    ----------
    corners
        A row of longitude and latitude per corner, in degrees. Each side takes the shorter way
        round the Earth, so the ring may lie across the antimeridian.
    longitudes, latitudes
        The points, in degrees.
    """
    x, y = corners.T
    # A side from −180 to 180 runs round the whole Earth.
    x = x if np.ptp(x) >= 359 else np.unwrap(x, period=360)
    with np.errstate(invalid="ignore"):
        east = (longitudes - x.min()) % 360 + x.min()
    inside = np.zeros(len(east), dtype=bool)
    for x0, y0, x1, y1 in zip(x, y, np.roll(x, 1), np.roll(y, 1), strict=True):
        if y0 != y1:
            crossing = x0 + (latitudes - y0) * (x1 - x0) / (y1 - y0)
            inside ^= ((y0 > latitudes) != (y1 > latitudes)) & (east < crossing)
    return inside
