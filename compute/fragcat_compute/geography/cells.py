"""A grid of cells over a set of places, for a map. Positions are in degrees."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats

NO_EXTENT = np.full(6, np.inf)
NO_EXTENT.flags.writeable = False

_MOST_CELLS_ACROSS = 48
# From about 50 m, so that a cell is never smaller than a building.
_HEIGHTS = [step * 10.0**power for power in range(-4, 1) for step in (5, 10, 20, 25)]


def _wrapped(longitude: Floats, least: float) -> Floats:
    return np.asarray(longitude - 360 * np.floor((longitude - least) / 360))


def extent_of(longitude: Floats, latitude: Floats) -> Floats:
    """Return the extent of some places, in a form that `np.minimum` joins with another.

    Parameters
    ----------
    longitude, latitude
        The places, in degrees. One with a NaN is left out.

    Returns
    -------
    extent
        The least latitude, the least longitude from −180 and the least longitude from 0. Then the
        greatest of each, negated.
    """
    is_placed = np.isfinite(longitude + latitude)
    lon, lat = longitude[is_placed], latitude[is_placed]
    rows = np.array([lat, _wrapped(lon, -180), _wrapped(lon, 0)])
    return np.asarray(np.r_[rows, -rows].min(axis=1, initial=np.inf))


@dataclass(frozen=True)
class CellGrid:
    """Cells with a round height, which are square on the ground at the middle latitude."""

    west: float
    south: float
    width: float
    height: float
    columns: int
    rows: int

    @classmethod
    def over(cls, extent: Floats) -> "CellGrid | None":
        """Return the finest grid of about 48 cells a side, or None if there is no place.

        It runs across the antimeridian if the places are closer together that way.

        Parameters
        ----------
        extent
            From `extent_of`.
        """
        if not np.isfinite(extent).all():
            return None
        (south, *wests), (north, *easts) = extent[:3].tolist(), (-extent[3:]).tolist()
        across = easts[1] - wests[1] < easts[0] - wests[0] - 1e-6
        west, east = wests[across], easts[across]
        narrowing = max(math.cos(math.radians((south + north) / 2)), 0.1)
        span = max(north - south, (east - west) * narrowing)
        height = next(one for one in _HEIGHTS if one * _MOST_CELLS_ACROSS >= span)
        width = height / narrowing
        # The places are in the middle of the grid, so a single one is in the middle of its cell.
        columns, rows = int((east - west) / width) + 1, int((north - south) / height) + 1
        width = min(width, 360 / columns)
        corner = (west + east - columns * width) / 2, (south + north - rows * height) / 2
        return cls(*corner, width, height, columns, rows)

    @property
    def count(self) -> int:
        return self.columns * self.rows

    def cells_of(self, longitude: Floats, latitude: Floats) -> NDArray[np.intp]:
        """Return the number of each place's cell, from 0 to `count` − 1.

        Parameters
        ----------
        longitude, latitude
            Places within the extent, in degrees, with no NaN.
        """
        least = self.west + self.columns * self.width / 2 - 180
        column = ((_wrapped(longitude, least) - self.west) / self.width).clip(0, self.columns - 1)
        row = ((latitude - self.south) / self.height).clip(0, self.rows - 1)
        return column.astype(np.intp) * self.rows + row.astype(np.intp)

    def bounds(self, cell: int) -> tuple[float, float, float, float]:
        """Return a cell's west, south, east and north. Past the antimeridian, they exceed 180.

        Parameters
        ----------
        cell
            Its number.
        """
        column, row = divmod(cell, self.rows)
        west, east = (round(self.west + (column + side) * self.width, 7) for side in (0, 1))
        south, north = (round(self.south + (row + side) * self.height, 7) for side in (0, 1))
        return west, max(south, -90), east, min(north, 90)
