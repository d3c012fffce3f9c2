"""Small GIS files. GDAL writes the binary ones."""

import json
import warnings
import zipfile
from importlib.util import find_spec

import numpy as np

from tests.support.needs import unavailable


def needs_the_extra():
    if not all(map(find_spec, ["pyogrio", "pyproj", "rasterio", "shapely"])):
        unavailable("The gis extra is not installed")


def point(x, y):
    return {"type": "Point", "coordinates": [x, y]}


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def geojson(path, geometries, properties=None, **members):
    features = [
        {"type": "Feature", "geometry": geometry, "properties": own}
        for geometry, own in zip(geometries, properties or [{}] * len(geometries), strict=True)
    ]
    document = {"type": "FeatureCollection", "features": features, **members}
    path.write_text(json.dumps(document, ensure_ascii=False), "utf-8")
    return path


def layer(path, geometries, columns=None, crs="EPSG:4326", **options):
    """Each geometry is as in GeoJSON, or is WKB."""
    needs_the_extra()
    import pyogrio.raw
    import shapely

    shapes = [
        shapely.to_wkb(shapely.geometry.shape(one)) if isinstance(one, dict) else one
        for one in geometries
    ]
    columns = columns or {"value": [1.0] * len(shapes)}
    arrays = [np.array(v, object if isinstance(v[0], str) else None) for v in columns.values()]
    with warnings.catch_warnings(action="ignore"):
        pyogrio.raw.write(
            path,
            np.array(shapes, object),
            arrays,
            list(columns),
            geometry_type="Unknown",
            crs=crs,
            **options,
        )
    return path


def zip_of(path, files, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for one in files:
            archive.write(one, folder + one.name)
    return path


def geotiff(path, bands, west, north, size, crs="EPSG:4326", about=None, **profile):
    needs_the_extra()
    import rasterio

    bands = np.array(bands, ndmin=3)
    count, height, width = bands.shape
    transform = rasterio.Affine(size, 0, west, 0, -size, north)
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, bands.dtype, **profile
    ) as dataset:
        dataset.write(bands)
        for name, value in (about or {}).items():
            setattr(dataset, name, value)
    return path


def shakemap(path, lons, lats, fields):
    """`fields` has a unit and a function of longitude and latitude for each name."""
    units = {"LON": "dd", "LAT": "dd"} | {name: unit for name, (unit, __) in fields.items()}
    rows = [
        [lon, lat, *(value(lon, lat) for __, value in fields.values())]
        for lat in reversed(lats)
        for lon in lons
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="made" '
        'shakemap_version="2">',
        '<event magnitude="6.5" event_timestamp="2020-01-02T03:04:05" event_description="Here"/>',
        f'<grid_specification lon_min="{lons[0]}" lat_min="{lats[0]}" lon_max="{lons[-1]}" '
        f'lat_max="{lats[-1]}" nlon="{len(lons)}" nlat="{len(lats)}"/>',
        *(
            f'<grid_field index="{at}" name="{name}" units="{unit}"/>'
            for at, (name, unit) in enumerate(units.items(), 1)
        ),
        "<grid_data>",
        *(" ".join(f"{value:.10g}" for value in row) for row in rows),
        "</grid_data>\n</shakemap_grid>\n",
    ]
    path.write_text("\n".join(lines))
    return path
