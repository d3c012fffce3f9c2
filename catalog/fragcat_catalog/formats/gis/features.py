"""A GIS file's features as a table: their attributes, and WGS 84 `lon` and `lat`."""

import math
import mmap
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.arrow_arrays import from_numpy, to_numpy
from fragcat_catalog.formats.gis.coordinates import (
    WGS84,
    CoordinateSystem,
    Floats,
    could_be_degrees,
    system_code,
)
from fragcat_catalog.formats.gis.gdal_layers import opened_layer
from fragcat_catalog.formats.gis.geojson import read_geojson, require_few_properties
from fragcat_catalog.formats.gis.layers import Layer
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.kinds import kind_of_file
from fragcat_catalog.formats.unpacking import unpacked
from fragcat_catalog.text import _, ngettext

KINDS = ("GeoJSON", "GeoPackage", "shapefile")
_ANY_TABLE_BYTES = 128 * 1024**2
_WIDE_KM = 2
_APART_DEGREES = 0.05
_OWN_COORDINATES = (("lon", "lat"), ("longitude", "latitude"))


@dataclass(frozen=True)
class Features:
    table: pa.Table
    """Its attributes lie in a temporary file, so that a large layer takes little memory."""
    warnings: list[str]


def read_features(
    path: Path, *, layer: str | None = None, crs: str | None = None, encoding: str | None = None
) -> Features:
    """`crs` is used in place of the coordinate system that the file states."""
    crs, path = crs and system_code(crs), unpacked(path)
    kind = kind_of_file(path) or "GeoJSON"
    # In GeoJSON a feature lists only its own properties, and in a table it has a cell for each.
    room = max(_ANY_TABLE_BYTES, 20 * path.stat().st_size) if kind == "GeoJSON" else math.inf
    with (
        nullcontext(read_geojson(path, encoding))
        if kind == "GeoJSON"
        else opened_layer(path, kind, layer, encoding)
    ) as found:
        table, (x, y, widths) = _gathered(found, room)
    warnings = list(found.warnings)
    if np.isnan(x).all():
        return Features(table, warnings)

    stated = system_code(found.system) if kind == "GeoJSON" and found.system and not crs else None
    definition = crs or stated or found.system
    system = CoordinateSystem(definition or WGS84)
    lon, lat = _in_degrees(x, y, system, is_stated=definition is not None)
    if definition is None and kind != "GeoJSON":
        warnings.append(
            _(
                "The file states no coordinate system. Its coordinates look like degrees, so they "
                "were read as WGS 84. If that is wrong, set {--crs}."
            )
        )
    warnings += system.doubts(lon, lat)
    warnings += _about_the_places(table, lon, lat, widths * system.km_per_unit)
    names = [
        f"{name} attribute" if Heading.parse(name).name in _OWN_COORDINATES[0] else name
        for name in table.column_names
    ]
    columns = [*table.columns, from_numpy(lon), from_numpy(lat)]
    return Features(pa.table(columns, [*names, "lon", "lat"]), warnings)


def _gathered(layer: Layer, room: float) -> tuple[pa.Table, Floats]:
    centres, ends = [], [0]
    with tempfile.TemporaryFile(prefix="fragcat-") as file:
        for batch in layer.batches:
            centres.append(batch.centres)
            part = pa.table(batch.attributes)
            with pa.ipc.new_stream(file, part.schema) as writer:
                writer.write_table(part)
            ends.append(file.tell())
            if ends[-1] > room:
                raise InputError(
                    _(
                        "The features have many different properties, but each has few of them. "
                        "Save a copy with only the properties that are needed."
                    ),
                    "file",
                )
        if not sum(map(len, centres)):
            raise InputError(_("The file has no features."), "file")
        file.flush()
        data = pa.py_buffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    parts = [pa.ipc.open_stream(data[a:b]).read_all() for a, b in pairwise(ends)]
    # In GeoJSON, a property can appear late, or be a number at first and text later.
    types: dict[str, set[pa.DataType]] = {}
    for one in (one for part in parts for one in part.schema):
        types.setdefault(one.name, set()).update({one.type} - {pa.null()})
        require_few_properties(len(types))
    columns, gaps = {}, cache(pa.nulls)
    for name, own in types.items():
        kind = next(iter(own)) if len(own) == 1 else pa.string()
        kind = pa.float64() if own == {pa.int64(), pa.float64()} else kind
        pieces = [
            piece.cast(kind, safe=False)
            for part, rows in zip(parts, centres, strict=True)
            for piece in (
                part[name].chunks
                if part.schema.get_field_index(name) >= 0
                else [gaps(len(rows), kind)]
            )
        ]
        columns[name] = pa.chunked_array(pieces, kind)
    return pa.table(columns), np.concatenate(centres).T


def _in_degrees(
    x: Floats, y: Floats, system: CoordinateSystem, *, is_stated: bool
) -> tuple[Floats, Floats]:
    is_placed = ~np.isnan(x)
    fits = could_be_degrees(x, y)
    if not system.is_in_degrees and fits[is_placed].all():
        raise InputError(
            _(
                "The coordinates look like degrees, but {system} is a map projection. If they are "
                "longitude and latitude, set {--crs} to EPSG:4326.",
                system=system.name,
            ),
            "crs",
        )
    lon, lat = system.to_degrees(x, y)
    is_wrong = is_placed & ~could_be_degrees(lon, lat)
    if not is_wrong.any():
        with np.errstate(invalid="ignore"):
            lon = np.where(lon > 180, lon - 360, lon)
        return np.where(is_placed, lon, np.nan), np.where(is_placed, lat, np.nan)
    at = int(is_wrong.argmax())
    fault = _(
        "Feature {number} is at x = {x:.10g} and y = {y:.10g}, which is no place in {system}.",
        number=at + 1,
        x=x[at],
        y=y[at],
        system=system.name,
    )
    if system.is_in_degrees and could_be_degrees(y, x)[is_placed].all():
        remedy = _("The file seems to give the latitude first. Save it with the longitude first.")
        raise InputError(fault + " " + remedy, "file")
    remedy = (
        _("Correct it, or set {--crs} if the file is in another system.")
        if is_stated
        else _("The file states no coordinate system. Set {--crs} to its code, such as EPSG:5186.")
    )
    raise InputError(fault + " " + remedy, "crs")


def _about_the_places(table: pa.Table, lon: Floats, lat: Floats, widths: Floats) -> Iterator[str]:
    if count := int(np.isnan(lon).sum()):
        yield ngettext(
            "{count:,} feature has no geometry, and so no location. It is feature {first}.",
            "{count:,} features have no geometry, and so no location. The first is feature "
            "{first}.",
            count,
            first=int(np.isnan(lon).argmax()) + 1,
        )
    if count := int((widths > _WIDE_KM).sum()):
        yield ngettext(
            "{count:,} feature is more than {km} km across. All of it was placed at its centre.",
            "{count:,} features are more than {km} km across. Each was placed at its centre.",
            count,
            km=_WIDE_KM,
        )
    numeric = {
        Heading.parse(one.name).name: one.name
        for one in table.schema
        if pa.types.is_floating(one.type)
    }
    for pair in (pair for pair in _OWN_COORDINATES if numeric.keys() >= set(pair)):
        east, north = (to_numpy(table[numeric[n]].combine_chunks(), np.float64) for n in pair)
        with np.errstate(invalid="ignore"):
            apart = np.maximum(np.abs((east - lon + 180) % 360 - 180), np.abs(north - lat))
        if (is_apart := (apart > _APART_DEGREES) & (widths <= _WIDE_KM)).any():
            yield _(
                "The geometry was used for the locations, but the columns {lon} and {lat} say "
                "otherwise, first at feature {first}. Check whether either has its axes swapped.",
                lon=numeric[pair[0]],
                lat=numeric[pair[1]],
                first=int(is_apart.argmax()) + 1,
            )
