"""A small file costs little, and a large one that is sound is still read whole."""

import io
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.columns import open_table, read_columns
from fragcat_catalog.formats.gis.raster import open_raster
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_compute.queries import effort
from tests.gis.files import layer, needs_the_extra, point
from tests.robustness.costly import CASES
from tests.support.team import csrf_token


def read(path, numeric=(), text=()):
    return read_columns(open_table(path, (), ReadingOptions()), numeric, text)


@pytest.mark.skipif(sys.platform != "linux", reason="Caps a process's memory")
def test_each_costly_file_is_refused_in_words_under_a_cap(tmp_path):
    for name, (make, _) in CASES.items():
        assert (tmp_path / name).write_bytes(make()) < 200_000, name
    command = [sys.executable, "-m", "tests.robustness.costly", tmp_path]
    # Arrow's own allocator and BLAS reserve far more than they use.
    env = os.environ | {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1"}
    said = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2], env=env))
    assert {name: said[name][:300] for name in CASES if CASES[name][1] not in said[name]} == {}


def test_one_long_text_among_many_short_ones_is_read(tmp_path):
    ids = ["x" * 20_000, *"ab" * 30_000]
    pd.DataFrame({"id": ids}).to_parquet(path := tmp_path / "f.parquet")
    assert read(path, text=["id"]).texts["id"].to_pylist() == ids


def test_no_row_is_lost_after_half_a_million_short_lines(tmp_path):
    (path := tmp_path / "f.csv").write_bytes(b"capacity\r\n1\r\n" + b"\r\n" * 500_001 + b"2\r\n")
    found = read(path, ["capacity"])
    assert (found.numbers["capacity"].tolist(), found.lines.tolist()) == ([1, 2], [2, 500_004])


def test_short_rows_under_a_wide_heading_are_refused(tmp_path):
    names = [f"c{number}" for number in range(3000)]
    full = ",".join(names) + "\n" + ("1," * 2999 + "1\n") * 20
    (path := tmp_path / "f.csv").write_text(full + "1\n" * 20_000)
    with pytest.raises(InputError, match="far shorter than the heading"):
        read(path, names)


def test_fields_that_are_nearly_all_gaps_are_refused(shipped):
    fields = pd.DataFrame({"site_id": range(5000), "event_id": range(5000), "gmv_PGA": 0.1})
    stock = pd.DataFrame({"record": ["hazus.C1L.low.pga"], "site_id": 0})
    with pytest.raises(InputError, match="fewer than 1 in 1,000"):
        shipped.portfolio(stock, fields=fields)


def test_only_a_request_limits_the_rows_of_a_fit(client, shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(effort, "MAX_REQUEST_ROWS", 3)
    (path := tmp_path / "f.csv").write_text("capacity\n1\n2\n2\n4\n")
    about = {"measure": "PGA", "unit": "g"}
    form = {"csrf_token": csrf_token(client, "/fit/ida"), **about}
    form["data_upload"] = io.BytesIO(path.read_bytes()), "f.csv"
    assert "may fit 3 rows" in client.post("/fit/ida", data=form, follow_redirects=True).text
    assert shipped.fit_ida(path, **about)["median"].tolist() == pytest.approx([2])


@pytest.mark.parametrize("column", ["AS (hex(zeroblob(9)))", f"DEFAULT '{'x' * 400}'"], ids=len)
def test_a_geopackage_may_not_work_its_cells_out(tmp_path, column):
    path = layer(tmp_path / "f.gpkg", [point(127, 37)])
    with closing(sqlite3.connect(path)) as database:
        database.execute(f"ALTER TABLE f ADD COLUMN note TEXT {column}")
    with pytest.raises(InputError, match="not a plain table"):
        read(path)


def test_the_features_of_a_shapefile_may_not_share_a_shape(tmp_path):
    line = {"type": "LineString", "coordinates": [[127, 37 + n / 1e5] for n in range(100)]}
    path = layer(tmp_path / "f.shp", [line, line | {"coordinates": line["coordinates"][:2]}])
    index = path.with_suffix(".shx").read_bytes()
    path.with_suffix(".shx").write_bytes(index[:108] + index[100:108])
    with pytest.raises(InputError, match="do not belong together"):
        read(path)


def test_a_tiny_raster_may_not_have_a_huge_block(tmp_path):
    needs_the_extra()
    import rasterio

    blocks = {"tiled": True, "blockxsize": 8192, "blockysize": 8192, "sparse_ok": True}
    place = "EPSG:4326", rasterio.Affine(1e-4, 0, 127, 0, -1e-4, 37)
    rasterio.open(
        path := tmp_path / "f.tif", "w", "GTiff", 8192, 8192, 1, *place, "float32", **blocks
    ).close()
    with pytest.raises(InputError, match="blocks of more than 64 MB"):
        open_raster(path)
