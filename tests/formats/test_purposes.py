"""Loss type and peril are part of what a record is."""

import re
from contextlib import closing
from pathlib import Path

import pytest

import fragcat
from fragcat_catalog.curation.namesakes import namesakes
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import parse_record
from fragcat_catalog.records.purpose import Purpose, loss_unit, rows_for
from fragcat_webui.features.editor.form import arguments_of, record_from

POINTS = "id,intensity,damage ratio\nA,0,0\nA,1,{}\n"
FLOOD = {"measure": "flood depth", "unit": "m"}


@pytest.fixture
def purpose(catalog):
    def of(id):
        found = Purpose.of(parse_record(catalog.show(id)["content"]), id)
        return *found.loss_types, found.peril

    return of


def outcomes(report):
    return {item["record"]: item["outcome"] for item in report["items"]}


def as_an_earlier_release_stored_it(catalog, id, new_id, *unknown):
    content = catalog.show(id)["content"]
    catalog.save(new_id, {k: v for k, v in content.items() if k not in unknown}, reason="Earlier")


def test_one_loss_type_does_not_overwrite_another(load, case, mean_damage, purpose, sqlite_db):
    files = ["str.xml", "cont.xml", "deaths.xml"]
    reports = [load(case(name)) for name in files]
    ids = ["f.A", "f.A.contents", "f.A.occupants"]
    assert [*map(outcomes, reports)] == [{f"{id}@1": "created"} for id in ids]
    assert "such as f.A.contents" in reports[1]["warnings"][0]
    assert [mean_damage(id, 0.5)[0] for id in ids] == pytest.approx([0.2, 0.5, 0.01])
    assert [loss_unit(purpose(id)[0]) for id in ids] == ["money", "money", "people"]
    assert [load(case(name))["unchanged"] for name in files] == [1, 1, 1]
    assert outcomes(load(case("cont.xml").replace("0.5 0.5", "0.6 0.6"))) == {
        "f.A.contents@2": "updated"
    }
    load(case("str.xml").replace('id="A"', 'id="A.2"'))
    with closing(open_database(sqlite_db)) as database, database.reading() as connection:
        assert [one.id for one in namesakes(Reader(connection), "F.a")] == ids


def test_each_exports_as_what_it_is(load, case, catalog, tmp_path, purpose):
    load(case("cont.xml"))
    load(case("str.xml"))
    files = catalog.export("f.A", "f.A.structure", format="nrml", out=tmp_path / "m.xml")["files"]
    found = [
        re.findall(r'(?:lossCategory=|Function id=)"(\w+)"|<meanLRs>(\S+)', Path(name).read_text())
        for name in files
    ]
    assert [["".join(pair) for pair in one] for one in found] == [
        ["contents", "A", "0.5"],
        ["structural", "A", "0.2"],
    ]
    for name in ("csv", "json", "pelicun"):
        catalog.export("f.A", format=name, out=tmp_path / f"{name}.data")
        report = catalog.import_file(tmp_path / f"{name}.data", collection=name, status="published")
        assert purpose(report["items"][0]["record"]) == ("contents", "earthquake")


def test_deaths_are_never_exported_as_a_repair_cost(load, case, catalog, tmp_path):
    load(case("deaths.xml"))
    with pytest.raises(fragcat.InputError, match="hold only cost"):
        catalog.export("f.A", format="pelicun", out=tmp_path / "m.csv")


def test_a_stored_record_keeps_its_id_and_gets_no_twin(load, case, catalog, purpose, tmp_path):
    load(case("cont.xml"))
    as_an_earlier_release_stored_it(catalog, "f.A", "old.A", "loss_type")
    assert purpose("old.A") == ("contents", "earthquake")
    assert outcomes(load(case("cont.xml"), collection="old")) == {"old.A@1": "unchanged"}
    assert outcomes(load(case("str.xml"), collection="old")) == {"old.A.structure@1": "created"}
    catalog.export("old.A", format="csv", out=tmp_path / "old.csv")
    assert "contents" in (tmp_path / "old.csv").read_text()
    assert catalog.import_file(tmp_path / "old.csv", keep_ids=True)["unchanged"] == 1


def test_a_column_that_was_once_unread_labels_the_same_record(load):
    table = "id,loss type,intensity,damage ratio\nA,contents,0,0\nA,,1,0.5\n"
    load(table, column=["loss type="], **FLOOD)
    assert outcomes(load(table, **FLOOD)) == {"f.A@2": "updated"}


def test_a_curve_for_another_peril_is_kept_apart(load, case, catalog, purpose, tmp_path):
    load(case("frag.xml"))
    assert outcomes(load(case("liq.xml"))) == {"f.A.liquefaction@1": "created"}
    assert purpose("f.A.liquefaction") == ("structure", "liquefaction")
    files = catalog.export("f.A", "f.A.liquefaction", format="nrml", out=tmp_path / "m.xml")[
        "files"
    ]
    assert ['id="A"' in Path(name).read_text() for name in files] == [True, True]


def test_consequences_know_their_peril_however_old(load, case, catalog, purpose):
    load(case("cq.csv"))
    assert purpose("f.A.losses") == ("earthquake",)
    as_an_earlier_release_stored_it(
        catalog, "f.A.losses.liquefaction", "old.A.losses.liquefaction", "hazard"
    )
    assert purpose("old.A.losses.liquefaction") == ("liquefaction",)
    assert load(case("cq.csv"), collection="old")["unchanged"] == 1


def test_consequences_for_several_loss_types(load, case, catalog, tmp_path):
    load(case("cq2.csv"))
    record = parse_record(catalog.show("f.A.losses")["content"])
    by_type = [rows_for(record, name) for name in ("structure", "contents", "occupants")]
    assert [[row.values for row in rows] for rows in by_type] == [[(0.4,)], [(0.1,)], []]
    files = catalog.export("f.A.losses", format="nrml", out=tmp_path / "m.xml")["files"]
    assert re.search(r'(?s)"contents".*mean="0.1"', Path(files[1]).read_text())
    load("risk_id,consequence,loss_type,down\nA,losses,contents,0.2\n")
    rows = catalog.show("f.A.losses")["content"]["model"]["rows"]
    assert [row["values"] for row in rows] == [[0.4], [0.2]]
    other = "risk_id,consequence,loss_type,down\nA,losses,nonstructural,0.3\n"
    assert outcomes(load(other)) == {"f.A.losses.non-structural@1": "created"}


def test_a_table_may_give_one_id_several_loss_types(load, mean_damage):
    heading = "id,Loss type,peril,intensity,damage ratio\n"
    rows = ["A,Structural,flood,0,0\nA,,,1,0.2\n", "A,contents,flood,0,0\nA,contents,flood,1,0.6\n"]
    rows += ["A,contents,tsunami,0,0\nA,,,1,0.9\n"]
    load(heading + "".join(rows), **FLOOD)
    ids = ["f.A", "f.A.contents", "f.A.contents.tsunami"]
    assert [mean_damage(id, 1)[0] for id in ids] == pytest.approx([0.2, 0.6, 0.9])
    assert load(heading + "".join(reversed(rows)), **FLOOD)["unchanged"] == 3


def test_the_editor_shows_and_changes_the_loss_type(load, case, catalog):
    load(case("cont.xml"))
    record = parse_record(catalog.show("f.A")["content"])
    form = arguments_of(record)
    assert (form["loss_type"], record_from(record.kind, form, record)) == ("contents", record)
    form["loss_type"] = "occupants"
    assert Purpose.of(record_from(record.kind, form, record), "f.A").loss_types == ("occupants",)


def test_consequences_serve_a_curve_whatever_their_order(load, catalog):
    load("id,state,median,beta\nA,low,1e-9,0.5\nA,high,1,0.5\n", measure="PGA", unit="g")
    rows = "A,losses,contents,0.9,0.3\nA,losses,structural,0.6,0.1\n"
    load("risk_id,consequence,loss_type,high,low\n" + rows)
    found = catalog.query("damage", id="f.A", at="1 g", consequence="f.A.losses")
    assert found["mean_damage_ratio"] == pytest.approx(0.5 * 0.1 + 0.5 * 0.6)


def test_options_label_a_file_that_does_not_say(load, case, purpose):
    load(POINTS.format(0.2), **FLOOD)
    load(POINTS.format(0.7), loss_type="Contents", hazard="tsunami", **FLOOD)
    assert purpose("f.A.contents.tsunami") == ("contents", "tsunami")
    with pytest.raises(fragcat.InputError, match="is for structure. Leave `loss_type` out"):
        load(case("str.xml"), loss_type="contents")
    with pytest.raises(fragcat.InputError, match="'cars' is not a loss type"):
        load(POINTS.format(0.7), loss_type="cars", **FLOOD)


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("hazus.C1L.low.pga", ("structure",)),
        ("hazus.C1L.low.nsa", ("non-structural",)),
        ("hazus.contents", ("contents",)),
        ("hazus.C1L.casualties", ("occupants",)),
        ("hazus.repair.RES1", ("structure", "non-structural")),
    ],
)
def test_shipped_records(shipped, id, expected):
    assert Purpose.of(parse_record(shipped.show(id)["content"]), id).loss_types == expected


@pytest.mark.parametrize(
    ("imt", "unit"),
    [
        *[("ASH", "mm"), ("LSD", "m"), ("PGDMax", "m"), ("LiqProb", "ratio"), ("Disp", "m")],
        *[("DispProb", "ratio"), ("LSE", "%"), ("AllstadtEtAl2022Landslides_LsProb", "ratio")],
    ],
)
def test_openquake_s_own_measures_need_no_unit(load, case, exceedance, imt, unit):
    assert load(case("liq.xml").replace("LiqProb", imt))["warnings"] == []
    assert exceedance("f.A", f"{imt}=0.05 {unit}") == pytest.approx([0.25])
