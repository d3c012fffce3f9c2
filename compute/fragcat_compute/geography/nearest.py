"""The nearest of many places on the Earth."""

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def _on_sphere(longitude: Floats, latitude: Floats) -> Floats:
    lon, lat = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)


class Places:
    def __init__(self, longitude: Floats, latitude: Floats) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(_on_sphere(longitude, latitude))

    def nearest(self, longitude: Floats, latitude: Floats) -> tuple[NDArray[np.intp], Floats]:
        """Each point's nearest place, and the great-circle distance to it in km."""
        chords, found = self._tree.query(_on_sphere(longitude, latitude))
        return found, 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
