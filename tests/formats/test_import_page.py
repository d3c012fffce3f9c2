"""The import page shows a table as it was read, and asks only for what is missing."""

import gzip
import html
import io
import re
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import fragcat
from fragcat_catalog.formats.pelicun import library
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.formats.test_pelicun import table as pelicun_table
from tests.support.jobs import result_page
from tests.support.team import add_team, csrf_token, logged_in

QUESTIONS = {"measure", "unit", "frequency", "years", "parameter"}


def post(client, path="/import", **form):
    form["csrf_token"] = csrf_token(client, "/import")
    return result_page(client, client.post(path, data=form))


def asked(page):
    return set(re.findall(r'id="field-(\w+)"', page.text)) & QUESTIONS


def roles(page):
    row = re.search(r'(?s)<tr class="roles">.*?</tr>', page.text)[0]
    return [*map(html.unescape, re.findall(r'(?:<option value=""|class="tag")>([^<]*)', row))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,state,median,beta\nA,slight,0.3,0.5", {"measure", "unit"}),
        ("id,slight median (g),slight beta\nA,0.3,0.5", {"measure"}),
        ("depth,damage ratio\n0,0\n1,0.5", {"unit"}),
        ("PGA (g),probability\n0.1,0.5\n0.2,0.1", {"years"}),
        ("0.1,475\n0.2,2475", {"frequency", "measure", "unit", "years"}),
        ("Typ,Zustand,median,beta\nA,slight,0.3,0.5", set()),
    ],
)
def test_what_is_missing_is_a_question_and_no_fault(client, text, expected):
    assert asked(client.get("/import")) == set()
    page = post(client, file_pasted=text)
    assert (page.status_code, asked(page)) == (200, expected)
    assert "notice question" in page.text
    assert "notice error" not in page.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Class,SlightMedian (g),Beta,Note\nA,1,1,x",
            ["id", "slight median (g)", "beta", "not read"],
        ),
        ("id,ft01m,ft00\n7,0,10", ["id", "damage at -1 ft", "damage at 0 ft"]),
        ("depth_m,damage (%)\n0,0\n1,30", ["flood depth (m)", "mean damage ratio (%)"]),
        (
            pelicun_table("lognormal,1,1,,x").replace("Weights", "Weights,Note"),
            ["read"] * 10 + ["not read"],
        ),
    ],
)
def test_each_column_has_its_role_above_it(client, text, expected):
    assert roles(post(client, file_pasted=text)) == expected


def test_numbers_are_shown_as_they_were_read_and_a_wrong_one_is_marked(client):
    text = "id;state;median;beta\n<i>;slight;1.200,5;0,6\n<i>;complete;x;0,6"
    page = post(client, file_pasted=text, measure="PGA", unit="gal")
    assert page.status_code == 422
    assert ">1200.5</td>" in page.text
    assert "<mark>x</mark>" in page.text
    assert "<i>" not in page.text


def test_an_admin_loads_the_library(sqlite_db, catalog, monkeypatch, tmp_path):
    (tmp_path / "data/hurricane").mkdir(parents=True)
    (tmp_path / "data/hurricane/fragility.csv").write_text(pelicun_table("lognormal,100,0.2,"))
    monkeypatch.setattr(library, "_data_folder", lambda: tmp_path / "data")
    with closing(open_database(sqlite_db)) as database:
        add_team(database)
        app = create_app(database)
        reviewer, admin = logged_in(app, "rae"), logged_in(app, "ada")
        assert "/import/library" not in reviewer.get("/import").text
        assert post(reviewer, "/import/library", match="hurricane").status_code == 403
        assert "/import/library" in admin.get("/import").text
        assert "No model in the SimCenter" in post(admin, "/import/library", match="zzz").text
        assert "Batch 1: 1 record" in post(admin, "/import/library").text
        assert "nothing to import" in post(admin, "/import/library", match="hurricane").text
    assert catalog.show("simcenter.hurricane.A.1@1")["status"] == "submitted"


def test_a_gzipped_file_is_what_it_holds(catalog, client, case, tmp_path):
    packed = gzip.compress(case("str.xml").encode())
    (tmp_path / "m.xml.gz").write_bytes(packed)
    assert catalog.import_file(tmp_path / "m.xml.gz")["items"][0]["record"] == "m.A@1"
    assert "n.A: new" in post(client, file_upload=(io.BytesIO(packed), "n.xml.gz")).text


def test_a_file_of_another_kind_is_named(load, tmp_path):
    np.save(tmp_path / "a.npy", np.ones(3))
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as package:
        package.execute(f"PRAGMA application_id = {int.from_bytes(b'GPKG')}")
    files = {
        "GeoJSON": b'{"type": "FeatureCollection", "features": []}',
        "shapefile": (9994).to_bytes(4) + bytes(96),
        "GeoPackage": (tmp_path / "a.gpkg").read_bytes(),
        "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(100),
        "NumPy": (tmp_path / "a.npy").read_bytes(),
    }
    for kind, data in files.items():
        with pytest.raises(fragcat.InputError, match=f"This is an? {kind}"):
            load(data)
