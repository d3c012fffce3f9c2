"""Export followed by import."""

import itertools
import json
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

import fragcat
from fragcat_catalog.formats import detection
from tests.support import records
from tests.support.records import add, lognormal

FORMATS = ["json", "csv", "xlsx", "nrml", "pelicun", "incore"]
_numbers = itertools.count()
sizes = st.floats(0.05, 3)


@st.composite
def tables(draw, interpolation):
    levels = sorted(draw(st.sets(st.integers(1, 300), min_size=2, max_size=6)))
    shares = st.integers(0, 100) if interpolation == "linear" else st.integers(1, 99)
    count, unique = len(levels), interpolation != "linear"
    values = sorted(
        draw(st.lists(shares, min_size=count, max_size=count, unique=unique).filter(any))
    )
    table = records.table([x / 100 for x in levels], [y / 100 for y in values])
    return table | {"interpolation": interpolation}


lognormals = st.builds(lognormal, sizes, st.floats(0.1, 1.2))
curves = st.one_of(
    lognormals,
    st.builds(lambda mean, std: {"form": "normal", "mean": mean, "std": std}, sizes, sizes),
    st.builds(lambda s, k: {"form": "weibull", "scale": s, "shape": k}, sizes, st.floats(1, 6)),
    tables("linear"),
    tables("probit-log").filter(lambda t: t["values"][1] - t["values"][0] > 0.2),
)
limits = st.fixed_dictionaries(
    {},
    optional={
        "no_damage_limit": st.sampled_from([0.005, 0.155]),
        "valid_range": st.just({"lower": 0.105, "upper": 3.5, "clamp": True}),
    },
)
fragilities = st.builds(
    lambda states, unit, more: records.fragility(
        *states,
        measure={"name": "SA", "period": 0.3, "unit": unit},
        medians_out_of_order=True,
        **more,
    ),
    st.lists(curves, min_size=1, max_size=3) | st.lists(lognormals, min_size=1, max_size=4),
    st.sampled_from(["g", "m/s2", "gal"]),
    limits,
)
each_example = settings(
    max_examples=25,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def steep_beside(curve):
    """Where the range is held, the steep curve's probability is too small for a float."""
    steep = records.table([2.82, 2.99], [0.35, 0.62]) | {"interpolation": "probit-log"}
    held = {"lower": 0.105, "upper": 3.5, "clamp": True}
    return records.fragility(
        curve, steep, valid_range=held, no_damage_limit=0.005, medians_out_of_order=True
    )


def there_and_back(catalog, tmp_path, content, name):
    number = next(_numbers)
    id, path = add(catalog, f"r{number}", content), tmp_path / f"out{number}.data"
    catalog.export(id, format=name, out=path)
    (item,) = catalog.import_file(path, collection=f"back{number}", status="published")["items"]
    assert item["outcome"] == "created", item
    return id, item["record"]


@pytest.mark.parametrize("name", FORMATS)
@each_example
@given(content=fragilities)
@example(content=records.fragility(records.table([0, 1], [0.2, 0.6])))
@example(content=steep_beside(records.table([0.14, 1.46], [0.18, 0.4])))
@example(content=steep_beside(lognormal(0.5, 0.6)))
def test_fragility_gives_the_same_probabilities(catalog, tmp_path, name, content):
    id, back = there_and_back(catalog, tmp_path, content, name)
    at = [f"{x} {content['measure']['unit']}" for x in np.geomspace(0.0011, 50, 150)]
    ours, theirs = (catalog.damage(one, at).to_numpy() for one in (id, back))
    assert np.abs(np.cumsum(ours - theirs, axis=1)).max() <= 1e-6
    if name in ("json", "csv", "xlsx"):
        assert catalog.show(back)["content_hash"] == catalog.show(id)["content_hash"]


@pytest.mark.parametrize("name", FORMATS[:-1])
@each_example
@given(curve=lognormals | tables("linear"), more=limits)
def test_vulnerability_gives_the_same_mean(catalog, tmp_path, name, curve, more):
    id, back = there_and_back(catalog, tmp_path, records.vulnerability(curve, **more), name)
    at = [f"{x} g" for x in np.geomspace(0.0011, 50, 150)]
    assert (
        np.abs(catalog.damage(id, at).to_numpy() - catalog.damage(back, at).to_numpy()).max() < 1e-6
    )


@pytest.mark.parametrize("streamed", [False, True])
def test_json_of_a_release_holds_every_record_whole(catalog, tmp_path, monkeypatch, streamed):
    monkeypatch.setattr(detection, "MAX_FILE_BYTES", 1000 if streamed else 10**9)
    count = catalog.release("v1")["record_count"]
    catalog.export(release="v1", out=tmp_path / "all.json")
    assert len(json.loads((tmp_path / "all.json").read_bytes())["records"]) == count
    assert catalog.import_file(tmp_path / "all.json")["unchanged"] == count


def test_links_follow_their_records_into_a_collection(catalog, tmp_path):
    catalog.export("nema.URML", "nema.URML.displacement", out=tmp_path / "two.json")
    catalog.import_file(tmp_path / "two.json", collection="copy", status="published")
    links = {link["record"] for link in catalog.show("copy.nema.URML")["content"]["served_by"]}
    assert {"copy.nema.URML.displacement", "debris-flow.URML"} <= links


def test_a_table_of_everything_reimports_unchanged_and_says_what_it_lacks(catalog, tmp_path):
    report = catalog.export(format="csv", out=tmp_path / "all.csv")
    assert "hazus.C1L@1" in report["left_out"]
    assert any(
        "no place for its" in warning and "observations" in warning
        for warning in report["warnings"]
    )
    again = catalog.import_file(tmp_path / "all.csv", keep_ids=True, collection="x", dry_run=True)
    changed = {item["record"] for item in again["items"] if item["outcome"] != "unchanged"}
    assert changed == set()


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize(
    "text", ["=1+1", "<script>alert(1)</script>", "'; DROP", "'=x", '@a, "b" 학교']
)
def test_text_stays_text(catalog, tmp_path, name, text):
    _, back = there_and_back(catalog, tmp_path, records.fragility(lognormal(1, 1), name=text), name)
    path = next(tmp_path.glob("out*.data"))
    if name != "nrml":
        assert catalog.show(back)["content"]["name"] == text
    if name == "csv":
        assert ",=" not in path.read_text("utf-8-sig")
    if name == "xlsx":
        sheet = openpyxl.load_workbook(path.open("rb")).active
        assert {cell.data_type for row in sheet for cell in row} <= {"s", "n"}


def test_what_a_format_cannot_hold_is_said(command, tmp_path):
    ids = ["hazus.C1L.low.pga", "hazus.C1L.low.sd", "hazus.C1L", "rc-frame.pga"]
    report = command.json("export", *ids, "--format", "nrml", "--out", tmp_path / "m.xml")
    assert report["left_out"] == ["hazus.C1L.low.sd@1", "hazus.C1L@1"]
    assert [path.name for path in sorted(tmp_path.glob("m*"))] == ["m.fragility.xml", "m.xml"]
    assert "rc-frame.pga: NRML has no such form, so it was tabulated" in " ".join(
        report["warnings"]
    )
    error = command.error(
        "export", "hazus.C1L", "--format", "incore", "--out", tmp_path / "no.json"
    )
    assert "cannot hold a building class" in error
    assert not (tmp_path / "no.json").exists()


def test_an_export_never_overwrites_the_catalog_or_an_unnamed_file(command, sqlite_db, tmp_path):
    assert "is the catalog" in command.error("export", "hazus.C1L", "--out", sqlite_db)
    (tmp_path / "m.json").write_text("mine")
    arguments = (
        "export",
        "--search",
        "C1L pga",
        "--format",
        "pelicun",
        "--out",
        tmp_path / "m.csv",
    )
    assert "--overwrite" in command.error(*arguments)
    assert (tmp_path / "m.json").read_text() == "mine"
    assert command.json(*arguments, "--overwrite") == command.json(*arguments)


def test_the_api_zips_an_export_of_several_files(client, tmp_path):
    response = client.post(
        "/api/v1/exports", json={"ids": ["hazus.C1L.low.pga"], "format": "pelicun"}
    )
    (tmp_path / "e.zip").write_bytes(response.data)
    assert zipfile.ZipFile(tmp_path / "e.zip").namelist() == [
        f"hazus.C1L.low.pga.{suffix}" for suffix in ("csv", "json")
    ]


LAUGHS = '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><nrml>&d;</nrml>'
INFINITE = json.dumps({"id": "a", "content": records.fragility(lognormal(7, 1))})


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (LAUGHS, "entities"),
        ("<nrml>" * 10_000, "nested"),
        ("<nrml><a></nrml>", "not well formed"),
        ("[" * 100_000, "nested too deeply"),
        (INFINITE.replace("7", "1e999"), "finite"),
        (INFINITE.replace("7", "NaN"), "finite"),
        ('{"format": "fragcat records", "version": 2}', "newer fragcat"),
        (b"x" * (51 << 20), "larger than the limit"),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_hostile_or_oversized_files_are_refused(load, data, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        load(data)
