"""A GeoTIFF of intensities. Only the parts of it that hold assets are read."""

import math
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError, blaming, first_few
from fragcat_catalog.formats.gis.coordinates import (
    CoordinateSystem,
    Floats,
    could_be_degrees,
)
from fragcat_catalog.formats.gis.extra import gis_library
from fragcat_catalog.formats.gis.intensity_maps import MapLayer, extent_in_words
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.kinds import kind_of_file, misplaced
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.formats.unpacking import most_unpacked, unpacked
from fragcat_catalog.measures import KNOWN_MEASURES, MeasureName
from fragcat_catalog.text import _, bracketed
from fragcat_catalog.units import parse_unit

MAX_BLOCK_BYTES = 512 * 1024 * 1024
_WINDOW = 512
# A place on the line between two cells belongs to the later one, whatever the rounding.
_NUDGE = 1e-7
# Two threads cannot use one dataset of GDAL at once.
_READING = threading.Lock()


def open_raster(path: Path, band: str | None = None) -> "Raster":
    """`band` is a band's number or name. Without it, each of several bands must name a measure."""
    with blaming("raster"):
        read_file(path, 1)
        if (kind := kind_of_file(path)) != "GeoTIFF":
            raise (
                misplaced(kind)
                if kind
                else InputError(
                    _("This is not a GeoTIFF. Save the raster as one, with its coordinate system.")
                )
            )
        raster = Raster(unpacked(path))
    raster.choose(band)
    return raster


class Raster:
    def __init__(self, path: Path) -> None:
        self._kept, self._path = path, Path(path).resolve()
        self._dataset: Any = None
        with self._opened() as dataset:
            if dataset.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
                raise InputError(_("The raster refers to another file. Save a copy without that."))
            if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
                raise InputError(
                    _(
                        "The raster does not say where it lies. Save it as a GeoTIFF with its "
                        "coordinate system."
                    )
                )
            if dataset.dtypes[0].startswith("complex") or dataset.colorinterp[0].name == "red":
                raise InputError(_("The raster holds a picture, and not intensities."))
            cells = math.prod(dataset.block_shapes[0]) * dataset.count
            most = min(4 * most_unpacked(path.stat().st_size), MAX_BLOCK_BYTES)
            if cells * np.dtype(dataset.dtypes[0]).itemsize > most:
                raise InputError(
                    _(
                        "The raster has blocks of more than {most} MB. Save it with tiles.",
                        most=most >> 20,
                    )
                )
            code = dataset.crs.to_authority(confidence_threshold=100)
            self._system = CoordinateSystem(":".join(code) if code else dataset.crs.to_wkt())
            self._shape, self._to_cell = dataset.shape, tuple(~dataset.transform)[:6]
            a, b, c, d, e, f = tuple(dataset.transform)[:6]
        down, across = np.mgrid[0:1:9j, 0:1:9j].reshape(2, -1) * np.array(self._shape)[:, None]
        x, y = a * across + b * down + c, d * across + e * down + f
        if self._system.is_in_degrees and not could_be_degrees(x, y).any():
            raise InputError(
                _(
                    "The raster's coordinates do not fit {system}. Save it with the right "
                    "coordinate system, and with east before north.",
                    system=self._system.name,
                )
            )
        self._middle = float(x.mean())
        lon, lat = self._system.to_degrees(x, y)
        self.warnings = list(self._system.doubts(lon[40:41], lat[40:41]))
        lon, lat = lon[np.isfinite(lon)], lat[np.isfinite(lon)]
        if len(lon) and np.ptp(lon % 360) < min(np.ptp(lon), 180) - 1:
            lon = lon % 360
        bounds = (lon.min(), lat.min(), lon.max(), lat.max()) if len(lon) else (-180, -90, 180, 90)
        self.extent = extent_in_words(*bounds)

    def choose(self, band: str | None) -> None:
        with self._opened() as dataset:
            names, units = dataset.descriptions, dataset.units
            numbers = [n for n in dataset.indexes if dataset.colorinterp[n - 1].name != "alpha"]
        layers = {n: _layer(names[n - 1] or "", units[n - 1]) for n in numbers}
        measures = {layer.measure for layer in layers.values()} - {None}
        self._bands = [
            n
            for n in numbers
            if band is None or band.casefold() in (str(n), (names[n - 1] or "").casefold())
        ]
        if len(self._bands) != 1 and (band or len(measures) < len(numbers)):
            raise InputError(
                _(
                    "The raster has the bands {bands}. Set {--band} to one of them.",
                    bands=first_few([bracketed(str(n), names[n - 1]) for n in numbers]),
                ),
                "band",
            )
        self.layers = [layers[n] for n in self._bands]
        self.description = _(
            "Each asset has the value of the raster's cell that it stands in (band {bands}; "
            "{system}).",
            bands=", ".join(map(str, self._bands)),
            system=self._system.name,
        )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_dataset": None, "_kept": None}

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        """It stays open, so that GDAL keeps the blocks that it has unpacked."""
        rasterio = gis_library("rasterio")
        try:
            with _READING:
                if self._dataset is None:
                    with warnings.catch_warnings(action="ignore"):
                        # Other drivers follow a file's references to other files and to URLs.
                        self._dataset = rasterio.open(self._path, driver="GTiff", sharing=False)
                yield self._dataset
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
            cause = str(error.__cause__ or error).replace(str(self._path.parent), "")
            raise InputError(
                _("The raster cannot be read: {cause}", cause=cause), "raster"
            ) from None

    def _cells(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        x, y = self._system.from_degrees(lon, lat)
        a, b, c, d, e, f = self._to_cell
        with np.errstate(invalid="ignore"):
            if self._system.is_in_degrees:
                x = x - 360 * np.floor((x - self._middle) / 360 + 0.5)
            rows, columns = (
                np.floor(d * x + e * y + f + _NUDGE),
                np.floor(a * x + b * y + c + _NUDGE),
            )
        is_inside = (rows >= 0) & (rows < self._shape[0])
        return rows, columns, is_inside & (columns >= 0) & (columns < self._shape[1])

    def covers(self, lon: Floats, lat: Floats) -> NDArray[np.bool_]:
        return self._cells(lon, lat)[2]

    def sample(self, lon: Floats, lat: Floats, layers: Sequence[int]) -> Floats:
        *cells, is_inside = self._cells(lon, lat)
        inside, found = np.flatnonzero(is_inside), np.full((len(layers), len(lon)), np.nan)
        rows, columns = (steps[inside].astype(np.int64) for steps in cells)
        windows = rows // _WINDOW * self._shape[1] + columns // _WINDOW
        order = np.argsort(windows, kind="stable")
        bands = [self._bands[layer] for layer in layers]
        if not (len(inside) and bands):
            return found
        with self._opened() as dataset:
            for part in np.split(order, np.flatnonzero(np.diff(windows[order])) + 1):
                row, column = rows[part], columns[part]
                window = (row.min(), row.max() + 1), (column.min(), column.max() + 1)
                read = dataset.read(bands, window=window, masked=True)
                values = read[:, row - row.min(), column - column.min()]
                found[:, inside[part]] = _as_written(values.data)
                found[:, inside[part]] += np.where(np.ma.getmaskarray(values), np.nan, 0)
            scales, offsets = (
                np.array(one)[np.array(bands) - 1, None]
                for one in (dataset.scales, dataset.offsets)
            )
        return np.asarray(found * scales + offsets)


def _as_written(values: NDArray[Any]) -> Floats:
    """A float32 has seven digits. Without the rest, 0.05 in a cell lands on a limit of 0.05."""
    exact = values.astype(np.float64)
    if values.dtype != np.float32:
        return exact
    with np.errstate(all="ignore"):
        scale = 10.0 ** (6 - np.floor(np.log10(np.abs(exact))))
        short = np.rint(exact * scale) / scale
        return np.where(short.astype(np.float32) == values, short, exact)


def _layer(name: str, stated_unit: str | None) -> MapLayer:
    """A band's name is read as a column's heading is, such as `PGA (g)`."""
    heading, measure = Heading.parse(name), None
    with suppress(InputError):
        named = MeasureName.parse(heading.name.replace("_", " ")).require_period()
        measure = named if named.name in KNOWN_MEASURES else None
    text = stated_unit or (heading.unit if measure else None)
    with blaming("raster"):
        return MapLayer(measure, parse_unit(text) if text else None)
