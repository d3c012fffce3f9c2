"""ShakeMaps and rasters."""

import gzip
import pickle
import re

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from fragcat import InputError
from fragcat_catalog.formats.gis.raster import open_raster
from fragcat_catalog.formats.gis.shakemap import read_shakemap
from tests.gis import files
from tests.support.samples import sample

NAN = np.nan


def at(found, *places, layer=0):
    lon, lat = np.array(places, float).T
    return found.sample(lon, lat, [layer])[0].tolist()


def approx(values):
    return pytest.approx(values, nan_ok=True)


def named(found):
    return [(str(measure), unit and unit.symbol) for measure, unit in found.layers]


@pytest.fixture
def grid(tmp_path):
    fields = {"PGA": ("pctg", lambda lon, lat: lon * lat)}
    return files.shakemap(tmp_path / "grid.xml", [1, 2, 3], [10, 12], fields)


@pytest.mark.parametrize(("percent", "speed"), [("pctg", "cms"), ("%g", "cm/s")])
def test_the_fields_of_both_versions(tmp_path, percent, speed):
    units = {"MMI": "intensity", "PGA": percent, "PGV": speed, "PSA03": percent, "PSA10": percent}
    units |= {"STDPGA": "ln(pctg)", "SVEL": "ms"}
    fields = {name: (unit, lambda *__: 8) for name, unit in units.items()}
    found = read_shakemap(files.shakemap(tmp_path / "a", [0, 1], [0, 1], fields))
    assert dict(named(found)) == {
        "MMI": "MMI",
        "PGA": "g",
        "PGV": "cm/s",
        "SA(0.3)": "g",
        "SA(1)": "g",
    }
    assert [at(found, (0.5, 0.5), layer=n)[0] for n in range(5)] == approx([8, 0.08, 8, 0.08, 0.08])
    assert "ShakeMap made, version 2 (Here, M 6.5, 2020-01-02)" in found.description


def test_between_nodes_and_never_beyond_them(grid):
    found = pickle.loads(pickle.dumps(read_shakemap(grid)))
    places = [(1.5, 11.5), (3, 12), (1, 10), (3.001, 11), (2, 9.999), (NAN, 11)]
    assert at(found, *places) == approx([0.1725, 0.36, 0.1, NAN, NAN, NAN])
    assert found.covers(*np.array(places).T).tolist() == [True] * 3 + [False] * 3


@pytest.mark.parametrize("lons", [[179, 180, 181], [179, -180, -179], [-181, -180, -179]])
def test_a_shakemap_across_the_antimeridian(tmp_path, lons):
    fields = {"MMI": ("intensity", lambda lon, lat: lon % 360 - 175)}
    found = read_shakemap(files.shakemap(tmp_path / "a", lons, [-18, -17], fields))
    places = [(lon, -17.5) for lon in (179.5, -179.5, 180.5, 0, -178)]
    assert at(found, *places) == approx([4.5, 5.5, 5.5, NAN, NAN])
    assert found.extent == "longitude 179 to -179 and latitude -18 to -17"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3 10 30\n", "", "cut short"),
        ("</grid_data>\n</shakemap_grid>", "", "cut short"),
        ("3 10 30", "2 10 30", "do not lie where"),
        ("3 10 30", "3 10", "cannot be read"),
        ("3 10 30", "3 10 -999", "PGA is negative"),
        ('"PGA"', '"STDPGA"', "uncertainty.xml"),
        ("pctg", "ln(g)", "PGA: .*ln"),
        ('nlon="3"', 'nlon="1e9"', "more than 10,000,000 nodes"),
        ("shakemap_grid", "stationlist", "choose grid.xml"),
    ],
)
def test_a_wrong_grid_is_refused(grid, old, new, words):
    grid.write_text(grid.read_text().replace(old, new))
    with pytest.raises(InputError, match=words) as refusal:
        read_shakemap(grid)
    assert refusal.value.field == "shakemap"


@pytest.mark.parametrize(("name", "peak"), [("loma_prieta_1989", 0.8502), ("italy_2004", 0.3219)])
def test_real_shakemaps_against_scipy(name, peak):
    path = sample(f"regional/shakemap_{name}_grid.xml.gz")
    text = gzip.decompress(path.read_bytes()).decode()
    names, data = re.findall(r' name="(\w+)"', text), re.search(r"<grid_data>([^<]*)", text)[1]
    table = dict(zip(names, np.array(data.split(), float).reshape(-1, len(names)).T, strict=True))
    lons, lats = (np.unique(table[axis]) for axis in ("LON", "LAT"))
    # The file rounds the coordinates of its evenly spaced nodes.
    lons, lats = (np.linspace(axis[0], axis[-1], len(axis)) for axis in (lons, lats))
    lon, lat = (
        np.random.default_rng(1).uniform([lons[0], lats[0]], [lons[-1], lats[-1]], (999, 2)).T
    )
    found = read_shakemap(path)
    layers = [measure for measure, __ in named(found)]
    for measure, field in {"PGA": "PGA", "SA(0.3)": "PSA03", "SA(1)": "PSA10"}.items():
        nodes = table[field].reshape(len(lats), len(lons))[::-1] / 100
        expected = RegularGridInterpolator((lats, lons), nodes)((lat, lon))
        assert found.sample(lon, lat, [layers.index(measure)])[0] == pytest.approx(expected)
    assert found.values[layers.index("PGA")].max() == pytest.approx(peak)


def test_a_raster_s_cells_scale_and_no_data(tmp_path):
    about = {"scales": [0.01], "offsets": [-1], "units": ["metre"]}
    cells = np.array([[100, 250], [-9999, 400]], np.int16)
    path = files.geotiff(tmp_path / "data", cells, 10, 50, 1, about=about, nodata=-9999)
    found = pickle.loads(pickle.dumps(open_raster(path)))
    places = [(10.1, 49.9), (11.9, 49.1), (11, 49), (10.5, 48.5), (9.99, 49), (NAN, NAN)]
    assert at(found, *places) == approx([0, 1.5, 3, NAN, NAN, NAN])
    assert found.covers(*np.array(places).T).tolist() == [True] * 4 + [False] * 2
    assert found.layers[0].unit.size == 1
    assert found.extent == "longitude 10 to 12 and latitude 48 to 50"


def test_a_projected_raster(tmp_path):
    # The four cells meet at the system's origin, 127° E and 38° N.
    cells = np.array([[0.05, 2], [3, 4]], np.float32)
    found = open_raster(files.geotiff(tmp_path / "a", cells, 199_900, 600_100, 100, "EPSG:5186"))
    places = [(126.9995, 38.0005), (127.0005, 38.0005), (126.9995, 37.9995), (127.0005, 37.9995)]
    assert at(found, *places) == [0.05, 2, 3, 4]
    assert at(found, (127.002, 38), (-53, -38)) == approx([NAN, NAN])


def test_a_raster_from_0_to_360_degrees(tmp_path):
    found = open_raster(files.geotiff(tmp_path / "a", [[1.0, 2, 3, 4]], 0, 45, 90))
    assert at(found, (10, 0), (-10, 0), (-170, 0)) == [1, 4, 3]


def test_bands_are_chosen_or_named(tmp_path):
    bands = [[[1.0]], [[2.0]]]
    path = files.geotiff(tmp_path / "a", bands, 5, 5, 1, about={"descriptions": ["old", "new"]})
    with pytest.raises(InputError, match=r"1 \(old\) and 2 \(new\). Set `band`"):
        open_raster(path)
    assert [at(open_raster(path, band), (5.5, 4.5)) for band in ("1", "New")] == [[1], [2]]
    files.geotiff(path, bands, 5, 5, 1, about={"descriptions": ["PGA (g)", "SA(0.3) [%g]"]})
    assert named(open_raster(path)) == [("PGA", "g"), ("SA(0.3)", "%g")]


def test_a_huge_raster_is_not_read_whole(tmp_path):
    files.needs_the_extra()
    import rasterio

    side, path = 200_000, tmp_path / "a.tif"  # 160 GB, if its blocks were there.
    grid = ("EPSG:4326", rasterio.Affine(1e-4, 0, 0, 0, -1e-4, 20), "float32", -1)
    blocks = {"tiled": True, "sparse_ok": True, "blockxsize": 1024, "blockysize": 1024}
    with rasterio.open(path, "w", "GTiff", side, side, 1, *grid, **blocks) as dataset:
        dataset.write(np.full((1, 1, 1), 7), window=((side - 1, side), (side - 1, side)))
    assert at(open_raster(path), (0.1, 19.9), (19.99995, 0.00005)) == approx([NAN, 7])


def test_what_is_no_raster_of_intensities_is_refused(tmp_path, grid):
    inner = files.geotiff(tmp_path / "inner.tif", [[1.0]], 5, 5, 1)
    (tmp_path / "b.tif").write_text(
        '<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand band="1"><SimpleSource>'
        f"<SourceFilename>{inner}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    (tmp_path / "c.tif").write_bytes(inner.read_bytes()[:40])
    import rasterio

    with rasterio.open(files.geotiff(tmp_path / "f.tif", [[1.0]], 5, 5, 1), "r+") as dataset:
        dataset.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=inner)
    for path, words in {
        tmp_path / "f.tif": "refers to another file",
        files.geotiff(tmp_path / "a.tif", [[1.0]], 5, 5, 1, crs=None): "where it lies",
        tmp_path / "b.tif": "not a GeoTIFF",
        tmp_path / "c.tif": "cannot be read",
        files.geotiff(tmp_path / "d.tif", np.ones((3, 1, 1), np.uint8), 5, 5, 1): "a picture",
        files.geotiff(tmp_path / "e.tif", [[1.0]], 37, 127, 1): "east before north",
        grid: "a ShakeMap grid.*`shakemap`",
        tmp_path / "absent.tif": "Cannot read",
    }.items():
        with pytest.raises(InputError, match=words):
            open_raster(path)
