"""What a file is, and what a packed one holds."""

import gc
import gzip

import numpy as np
import openpyxl
import pytest

from fragcat import InputError
from fragcat_catalog.formats import unpacking
from fragcat_catalog.formats.kinds import kind_of, kind_of_file, require_table_or_text
from tests.gis import files

HERE = [files.point(127, 37)]


def written(path, data):
    path.write_bytes(data)
    return path


def zipped_shapefile(folder):
    files.layer(folder / "a.shp", HERE)
    return files.zip_of(folder / "b.zip", list(folder.glob("a.*")))


MAKERS = {
    "a GeoJSON file": lambda at: files.geojson(at / "a", HERE),
    "a GeoPackage": lambda at: files.layer(at / "a.gpkg", HERE),
    "a shapefile,": lambda at: files.layer(at / "a.shp", HERE),
    "a shapefile": zipped_shapefile,
    "a dBASE table": lambda at: files.layer(at / "a.shp", HERE).with_suffix(".dbf"),
    "a TIFF raster": lambda at: files.geotiff(at / "a.tif", [[1.0]], 127, 37, 1),
    "a ShakeMap grid": lambda at: files.shakemap(at / "a", [0, 1], [0, 1], {}),
    "an HDF5": lambda at: written(at / "a", b"\x89HDF\r\n\x1a\n" + bytes(40)),
    "a NumPy array": lambda at: np.save(at / "a.npy", [1]) or at / "a.npy",
    "a NumPy": lambda at: np.savez(at / "a.npz", [1], [2]) or at / "a.npz",
    "an OpenQuake job": lambda at: written(at / "a", b"# A\n[general]\ncalculation_mode = x"),
    "a zip file": lambda at: files.zip_of(at / "z", [written(at / n, b"1") for n in "ab"]),
}


@pytest.mark.parametrize("words", MAKERS)
def test_a_file_in_the_wrong_place_is_named_for_what_it_is(tmp_path, words):
    path = MAKERS[words](tmp_path)
    with pytest.raises(InputError, match=f"This is {words}"):
        require_table_or_text(path.read_bytes())
    packed = written(tmp_path / "data", gzip.compress(path.read_bytes()))
    assert kind_of_file(packed) == kind_of_file(path) == kind_of(path.read_bytes())


@pytest.mark.parametrize(
    "text",
    [
        "PAR1,PAR2\n1,2",
        'id,note\na,"{""type"": ""Feature""}"',
        '{"type": "fragility", "features": 1}',
        "<nrml><description>shakemap_grid</description></nrml>",
        "[model]\nkind = 'frame'",
        "",
    ],
)
def test_other_text_is_of_no_special_kind(text):
    assert kind_of(text.encode()) is None


def test_geojson_whose_type_comes_late():
    assert kind_of(b'{"features": [{"geometry": {"coordinates": [[') == "GeoJSON"


def test_a_workbook_is_not_unpacked(tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "data")
    assert (kind_of_file(path), unpacking.unpacked(path)) == ("xlsx", path)


@pytest.mark.parametrize("name", ["a.csv.gz", "a.csv.zip"])
def test_an_unpacked_copy_lasts_while_it_is_in_use(tmp_path, name):
    plain = written(tmp_path / "a.csv", b"id\n1\n")
    packed = files.zip_of(tmp_path / name, [plain])
    if name.endswith(".gz"):
        packed.write_bytes(gzip.compress(b"id\n") + gzip.compress(b"1\n"))
    copy = unpacking.unpacked(packed)
    assert (copy.name, copy.read_bytes()) == ("a.csv", b"id\n1\n")
    folder = copy.parent
    del copy
    gc.collect()
    assert not folder.exists()


def test_a_packed_file_that_is_cut_short_is_refused(tmp_path):
    path = written(tmp_path / "a.gz", gzip.compress(b"id\n" + b"1\n" * 100)[:-6])
    with pytest.raises(InputError, match="cut short"):
        unpacking.unpacked(path)


def test_unpacking_stops_at_its_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "_ANY_RATIO_BYTES", 2**20)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        unpacking.unpacked(written(tmp_path / "a.gz", gzip.compress(bytes(2**21))))
