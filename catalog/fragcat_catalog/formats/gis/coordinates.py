"""Coordinate systems. East comes first in all of them, as GIS files store it."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.gis.extra import gis_library
from fragcat_catalog.text import _

Floats = NDArray[np.float64]

WGS84 = "EPSG:4326"
KM_PER_DEGREE = 111.2
_MARGIN_DEGREES = 1.0
# Such as 5186, EPSG:5186, urn:ogc:def:crs:EPSG::5186 and .../def/crs/EPSG/0/5186.
_CODE = re.compile(r"(?i)(?:(?:.*[:/])?(EPSG|ESRI|OGC|IGNF)(?:[:/][\d.]*(?=[:/]))?[:/ ])?(\w+)")
_NAMES_A_FILE = re.compile(
    r"(?i)PARAMETERFILE|GEOIDMODEL|PROJ4_GRIDS|(grids|init|file)\s*=(?!@null)"
)


def system_code(text: str) -> str:
    """A code is all that a user or a GeoJSON file can give, since other text can name files."""
    match = _CODE.fullmatch(text.strip()[:200])
    code = f"{match[1] or 'EPSG'}:{match[2]}".upper() if match else ""
    if code in ("OGC:CRS84", "EPSG:CRS84", "EPSG:WGS84", "EPSG:4979"):
        return WGS84
    if not match or not (match[1] or match[2].isdigit()):
        raise _unknown(text)
    return code


def _unknown(text: str) -> InputError:
    return InputError(
        _(
            "{system} is not a known system of map coordinates. Set {--crs} to the right code, "
            "such as EPSG:5186.",
            system=quoted(text),
        ),
        "crs",
    )


class CoordinateSystem:
    def __init__(self, definition: str) -> None:
        """`definition` is a code, or the well-known text that GDAL found in a file."""
        self.name, self.is_in_degrees, self.km_per_unit = "WGS 84", True, KM_PER_DEGREE
        self._transformer: Any = None
        self._area: tuple[float, float, float, float] | None = None
        self._is_rough = False
        if definition == WGS84:
            return
        pyproj = gis_library("pyproj")
        try:
            crs = None if _NAMES_A_FILE.search(definition) else pyproj.CRS(definition).to_2d()
            if crs is None or not (crs.is_projected or crs.is_geographic):
                raise _unknown(definition)
            try:
                self._transformer = pyproj.Transformer.from_crs(
                    crs, WGS84, always_xy=True, allow_ballpark=False
                )
            except pyproj.exceptions.ProjError:
                self._transformer = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
                self._is_rough = not np.isclose(crs.ellipsoid.semi_major_metre, 6378137, 0, 1)
        except pyproj.exceptions.ProjError:
            raise _unknown(definition) from None
        self.name, self.is_in_degrees = crs.name, crs.is_geographic
        self._area = crs.area_of_use and crs.area_of_use.bounds
        if crs.is_projected:
            self.km_per_unit = crs.axis_info[0].unit_conversion_factor / 1000

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """WGS 84 longitude and latitude. They are infinite where the system has no such place."""
        return self._transformed(x, y, "FORWARD")

    def from_degrees(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return self._transformed(lon, lat, "INVERSE")

    def _transformed(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        if self._transformer is None:
            return x, y
        # pyproj takes an array of one number for a scalar, with a warning.
        found = self._transformer.transform(np.r_[x, 0], np.r_[y, 0], direction=direction)
        return found[0][:-1], found[1][:-1]

    def doubts(self, lon: Floats, lat: Floats) -> Iterator[str]:
        """Reasons to think that these places are not where the file's author meant them."""
        if self._is_rough:
            yield _(
                "The shift from {system} to WGS 84 is not known, so locations may be wrong by "
                "some hundreds of metres.",
                system=self.name,
            )
        if self._area:
            west, south, east, north = self._area
            width = (east - west) % 360 or 360
            is_far = (lon - west + _MARGIN_DEGREES) % 360 > width + 2 * _MARGIN_DEGREES
            is_far |= (lat < south - _MARGIN_DEGREES) | (lat > north + _MARGIN_DEGREES)
            if is_far.any():
                yield _(
                    "Some locations are far outside the area that {system} is made for, such as "
                    "longitude {lon:.2f} and latitude {lat:.2f}. Check the coordinate system, and "
                    "that the file gives east before north.",
                    system=self.name,
                    lon=lon[is_far][0],
                    lat=lat[is_far][0],
                )


def could_be_degrees(x: Floats, y: Floats) -> NDArray[np.bool_]:
    return np.asarray((x >= -180) & (x <= 360) & (np.abs(y) <= 90))
