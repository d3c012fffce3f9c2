"""The nearest of many places on the Earth."""

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def _on_sphere(longitude: Floats, latitude: Floats) -> Floats:
    lon, lat = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)


class Places:
    """Places on a spherical Earth, among which the nearest is quick to find."""

    def __init__(self, longitude: Floats, latitude: Floats) -> None:
        """Put the places into a k-d tree.

        Parameters
        ----------
        longitude, latitude
            The position of each place, in degrees.
        """
        from scipy.spatial import KDTree

        self._tree = KDTree(_on_sphere(longitude, latitude))

    def nearest(self, longitude: Floats, latitude: Floats) -> tuple[NDArray[np.intp], Floats]:
        """Return each point's nearest place, and the great-circle distance to it.

        The tree gives the chord c on a sphere of radius 1, and the distance is 2 R arcsin(c / 2).

        Parameters
        ----------
        longitude, latitude
            The position of each point, in degrees.

        Returns
        -------
        indices
            The position of the nearest place in the list of places, one per point.
        distances
            In km, one per point.
        """
        chords, found = self._tree.query(_on_sphere(longitude, latitude))
        return found, 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
