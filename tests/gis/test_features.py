"""Inventories as GeoJSON, GeoPackages and shapefiles."""

import gzip
import json
import math
import sqlite3
import struct
import sys
from contextlib import closing

import pytest

from fragcat import InputError
from fragcat_catalog.formats.gis import gdal_layers, geojson
from fragcat_catalog.formats.gis.features import read_features
from tests.gis import files
from tests.gis.files import box, point
from tests.support.samples import sample


@pytest.fixture(params=["a.geojson", "a.gpkg", "a.shp"])
def save(request, tmp_path):
    def save(geometries, columns=None, crs="EPSG:4326"):
        path = tmp_path / request.param
        if path.suffix != ".geojson":
            return files.layer(path, geometries, columns, crs)
        files.needs_the_extra()
        rows = columns and [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
        stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
        return files.geojson(path, geometries, rows, **stated)

    return save


def places(found):
    return [number for row in found.table.to_pylist() for number in (row["lon"], row["lat"])]


def test_attributes_and_places(save):
    columns = {"class": ["벽돌", "W1"], "value": [0.3, 2e9], "storeys": [1, 2]}
    found = read_features(save([point(127.5, 37.25), point(-3, -4)], columns))
    assert found.table.to_pydict() == columns | {"lon": [127.5, -3], "lat": [37.25, -4]}
    assert found.warnings == []


@pytest.mark.parametrize(
    ("crs", "x", "y", "lon", "lat"),
    [
        # The origins that define these systems: one with north first, and one in US feet.
        ("EPSG:5186", 200_000, 600_000, 127, 38),
        ("EPSG:5179", 1e6, 2e6, 127.5, 38),
        ("EPSG:2227", 6561666.667, 1640416.667, -120.5, 36.5),
        ("EPSG:3857", 6378137 * math.pi / 6, 6378137 * math.log(1 + 2**0.5), 30, 45),
    ],
)
def test_any_coordinate_system(save, crs, x, y, lon, lat):
    found = read_features(save([point(x, y)], crs=crs))
    assert places(found) == pytest.approx([lon, lat], abs=3e-5)
    assert found.warnings == []


def test_korea_s_old_datum_is_shifted(save):
    # Bessel's 38° N, 127°0′10.405″ E lies about 300 m north and 190 m west in WGS 84.
    lon, lat = places(read_features(save([point(200_000, 500_000)], crs="EPSG:5174")))
    assert (lat - 38) * 111_000 == pytest.approx(305, abs=20)
    assert (lon - 127.00289) * 87_800 == pytest.approx(-187, abs=20)


@pytest.mark.parametrize(
    ("kind", "coordinates", "centre"),
    [
        ("Polygon", [[[0, 0], [3, 0], [0, 6], [0, 0]]], [1, 2]),
        ("Polygon", [box(0, 0, 4, 4), box(2, 1, 3, 3)], [(32 - 5) / 14, 2]),
        ("MultiPolygon", [[box(0, 0, 1, 1)], [box(2, 0, 5, 1)[::-1]]], [2.75, 0.5]),
        ("MultiPolygon", [[box(179, 0, 180, 1)], [box(-180, 0, -178, 1)]], [-179.5, 0.5]),
        ("LineString", [[0, 0], [3, 0], [3, 1]], [7.5 / 4, 0.5 / 4]),
        ("MultiPoint", [[0, 0, 9], [2, 4, 9]], [1, 2]),
    ],
)
def test_a_shape_stands_at_its_centroid(save, kind, coordinates, centre):
    found = read_features(save([{"type": kind, "coordinates": coordinates}]))
    assert places(found) == pytest.approx(centre)
    assert "more than 2 km across" in found.warnings[0]


def test_an_outline_with_arcs(tmp_path):
    circle = struct.pack("<BII6d", 1, 8, 3, 127, 37, 127.0002, 37, 127, 37)
    path = files.layer(tmp_path / "a.gpkg", [point(1, 2), struct.pack("<BII", 1, 10, 1) + circle])
    assert places(read_features(path)) == pytest.approx([1, 2, 127.0001, 37], abs=1e-6)


def test_a_feature_with_no_geometry_keeps_its_row(save):
    found = read_features(save([point(1, 2), None, point(3, 4)], {"value": [1, 2, 3]}))
    assert places(found) == [1, 2, None, None, 3, 4]
    assert found.warnings == ["1 feature has no geometry, and so no location. It is feature 2."]


def test_metres_in_no_stated_system_are_refused_until_it_is_given(save):
    path = save([point(200_000, 600_000)], crs=None)
    with pytest.raises(InputError, match="states no coordinate system. Set `crs`"):
        read_features(path)
    assert places(read_features(path, crs="5186")) == pytest.approx([127, 38])


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_degrees_in_no_stated_system_get_a_warning(tmp_path, name):
    found = read_features(files.layer(tmp_path / name, [point(127, 37)], crs=None))
    assert "were read as WGS 84" in found.warnings[0]


@pytest.mark.parametrize(
    ("x", "y", "crs", "words"),
    [
        (37, 127, "EPSG:4326", "latitude first"),
        (200_000, 600_000, "EPSG:4326", "no place in WGS 84"),
        (127, 37, "EPSG:5186", "look like degrees"),
    ],
)
def test_coordinates_that_do_not_fit_their_system_are_refused(save, x, y, crs, words):
    with pytest.raises(InputError, match=words):
        read_features(save([point(x, y)], crs=crs))


def test_swapped_axes_in_a_projection_get_a_warning(save):
    found = read_features(save([point(552_000, 198_000)], crs="EPSG:5186"))
    assert "east before north" in found.warnings[0]


def test_columns_that_contradict_the_geometry_get_a_warning(save):
    found = read_features(save([point(45.5, 10.5)], {"lon": [10.5], "lat": [45.5]}))
    assert found.table.column_names == ["lon attribute", "lat attribute", "lon", "lat"]
    assert "axes swapped" in found.warnings[0]


@pytest.mark.parametrize("crs", ["+init=own:1", "EPSG:999999", "EPSG:5703", "Seoul"])
def test_only_the_code_of_a_map_s_system_is_taken(tmp_path, crs):
    files.needs_the_extra()
    with pytest.raises(InputError, match="not a known system"):
        read_features(files.geojson(tmp_path / "a", [point(1, 2)]), crs=crs)


@pytest.mark.parametrize("packing", ["GeoPackage", "zip"])
def test_one_of_several_layers_is_never_guessed(tmp_path, packing):
    for at, name in enumerate(["roads", "houses"]):
        path = tmp_path / ("a.gpkg" if packing == "GeoPackage" else f"{name}.shp")
        files.layer(path, [point(at, 5)], layer=name)
    if packing == "zip":
        path = files.zip_of(tmp_path / "data", list(tmp_path.iterdir()), "../town/")
    with pytest.raises(InputError, match="'roads'.* Set `layer`"):
        read_features(path)
    assert places(read_features(path, layer="Houses")) == [1, 5]


def test_an_upload_has_no_name_and_may_be_packed(tmp_path):
    path = files.layer(tmp_path / "a.gpkg", [point(1, 2)])
    (tmp_path / "data").write_bytes(gzip.compress(path.read_bytes()))
    assert places(read_features(tmp_path / "data")) == [1, 2]


def test_a_korean_shapefile_with_no_code_page_file(tmp_path):
    columns = {"구조": ["철근콘크리트구조", "벽돌구조"]}
    path = files.layer(tmp_path / "a.shp", [point(127, 37)] * 2, columns, encoding="cp949")
    path.with_suffix(".cpg").unlink()
    found = read_features(path)
    assert found.table["구조"].to_pylist() == columns["구조"]
    assert "cp949" in found.warnings[0]


@pytest.mark.parametrize("ending", [".shp", ".shx", ".dbf"])
def test_a_shapefile_that_is_not_whole_is_refused(tmp_path, ending):
    path = files.layer(tmp_path / "a.shp", [point(1, 2)] * 3)
    part = path.with_suffix(ending)
    part.write_bytes(part.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut short"):
        read_features(path)
    if part != path:
        part.unlink()
        with pytest.raises(InputError, match=f"lacks its {ending}"):
            read_features(path)


def test_a_file_cannot_make_gdal_read_another(tmp_path):
    files.needs_the_extra()
    other = files.geojson(tmp_path / "other.geojson", [point(1, 2)])
    (tmp_path / "a.shp").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(InputError, match="does not begin as its name says"):
        read_features(files.zip_of(tmp_path / "data", [tmp_path / "a.shp", other]))


def test_a_layer_that_is_worked_out_on_reading_is_refused(tmp_path):
    path = files.layer(tmp_path / "a.gpkg", [point(1, 2)], layer="houses")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("DROP TABLE houses; CREATE VIEW houses AS SELECT 1 AS fid")
    with pytest.raises(InputError, match="is a view"):
        read_features(path)


def test_a_geopackage_with_a_table_that_reads_another_file_is_refused(tmp_path):
    path = files.layer(tmp_path / "a.gpkg", [point(1, 2)])
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES "
            "('table', 't', 't', 0, 'CREATE VIRTUAL TABLE t USING VirtualText(other.csv)')"
        )
    with pytest.raises(InputError, match="'t' is not a plain table"):
        read_features(path)


def test_a_layer_is_read_in_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(gdal_layers, "BATCH_ROWS", 2)
    path = files.layer(tmp_path / "a.gpkg", [point(n, 0) for n in range(5)], {"n": range(5)})
    table = read_features(path).table
    assert table["n"].num_chunks == 3
    assert table["n"].to_pylist() == table["lon"].to_pylist() == [0, 1, 2, 3, 4]


def test_geojson_needs_no_extra_and_the_others_say_what_they_need(tmp_path, monkeypatch):
    packaged = files.layer(tmp_path / "a.gpkg", [point(1, 2)])
    for name in ("pyogrio", "pyproj", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    assert places(read_features(files.geojson(tmp_path / "a", [point(1, 2)], crs=crs))) == [1, 2]
    with pytest.raises(InputError, match=r'pip install "\.\[gis\]"'):
        read_features(packaged)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
@pytest.mark.parametrize("piece", [7, 1000])
def test_geojson_whose_properties_change_on_the_way(tmp_path, monkeypatch, encoding, piece):
    monkeypatch.setattr(geojson, "BATCH_ROWS", 8)
    monkeypatch.setattr(geojson, "_PIECE_BYTES", piece)
    rows = [{"a": 1, "b": 7.0}, None, {"a": 2.5, "b": "NA", "c": "벽돌"}]
    path = files.geojson(tmp_path / "a", [point(1, 2)] * 3, rows, count=123456.5e3)
    path.write_bytes(path.read_text("utf-8").encode(encoding))
    assert read_features(path).table.drop(["lon", "lat"]).to_pydict() == {
        "a": [1, None, 2.5],
        "b": ["7", None, "NA"],
        "c": [None, None, "벽돌"],
    }


def test_a_feature_on_each_line(tmp_path):
    features = [{"type": "Feature", "id": n, "geometry": point(n, 2)} for n in (7, 8)]
    (path := tmp_path / "a").write_text("\n".join(map(json.dumps, features)))
    assert read_features(path).table.to_pydict() == {"id": [7, 8], "lon": [7, 8], "lat": [2, 2]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[:-2], "not valid JSON"),
        (lambda text: text.replace("[3, 4]", "[3]"), "Feature 2: it is not"),
        (lambda text: text.replace("[3, 4]", "[3, NaN]"), "Feature 2: it is not"),
        (lambda text: '{"type": "FeatureCollection", "features": []}', "no features"),
    ],
)
def test_broken_geojson_is_refused(tmp_path, change, words):
    path = files.geojson(tmp_path / "a", [point(1, 2), point(3, 4)])
    path.write_text(change(path.read_text()))
    with pytest.raises(InputError, match=words):
        read_features(path)


def test_the_footprints_of_the_national_structure_inventory():
    path = sample("regional/nsi_loving_county_tx.geojson")
    files.needs_the_extra()
    from shapely.geometry import shape

    found = read_features(path)
    centres = [shape(one["geometry"]).centroid for one in json.loads(path.read_text())["features"]]
    assert places(found) == pytest.approx([n for c in centres for n in (c.x, c.y)], abs=1e-10)
    assert sum(found.table["val_struct"].to_pylist()) == pytest.approx(34_997_429, abs=1)
