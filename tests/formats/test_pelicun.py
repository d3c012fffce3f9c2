import json
import math
import shutil

import pytest
from scipy import stats

import fragcat
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.pelicun import library
from fragcat_catalog.formats.pelicun.metadata import Metadata

HEADING = (
    "ID,Incomplete,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,"
    "LS1-Family,LS1-Theta_0,LS1-Theta_1,LS1-DamageStateWeights\n"
)


def table(curve, demand="Peak Gust Wind Speed,mph", incomplete=0):
    return f"{HEADING}A.1,{incomplete},{demand},0,0,{curve}\n"


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        ("lognormal,100,0.2,", stats.lognorm(0.2, scale=100).cdf(110)),
        ("normal,100,0.2,", stats.norm(100, 20).cdf(110)),
        ("normal_std,100,0.2e2,", stats.norm(100, 20).cdf(110)),
        ("weibull,100,4,", stats.weibull_min(4, scale=100).cdf(110)),
        ("uniform,100,150,", 0.2),
        (",100,,", 1),
        ("deterministic,111,,", 0),
        ('multilinear_CDF,"100,120,200|0,0.5,1",,', 0.25),
    ],
)
def test_each_family(load, exceedance, curve, expected):
    load(table(curve))
    assert exceedance("f.A.1", "110 mph") == pytest.approx([expected])


def test_weights_split_a_state_and_each_part_has_its_cost(load, catalog):
    load(table("lognormal,100,0.2,0.87 | 0.13"))
    load("ID,Quantity-Unit,DV-Unit,DS1-Theta_0,DS2-Theta_0\nA.1-Cost,1 EA,loss_ratio,0.2,1\n")
    found = catalog.query("damage", id="f.A.1", at=100, consequence="f.A.1-Cost")
    assert found["split_states"]["LS1"] == pytest.approx([0.435, 0.065])
    assert found["mean_damage_ratio"] == pytest.approx(0.435 * 0.2 + 0.065)


def test_an_incomplete_row_is_found_but_refuses_calculation(load, catalog, client):
    load(table("lognormal,1.2,,", "Peak Floor Acceleration,g", incomplete=1))
    assert catalog.search(measure="PFA", source="pelicun table f").index.tolist() == ["f.A.1"]
    for ask in (lambda: catalog.damage("f.A.1", 1), lambda: catalog.intensity("f.A.1", 0.5)):
        with pytest.raises(fragcat.InputError, match="incomplete"):
            ask()
    for page in (
        "/records/f.A.1",
        "/edit/f.A.1@1",
        "/review/f.A.1@1",
        "/history/f.A.1",
        "/batches/1",
    ):
        assert client.get(page).status_code == 200, page
    with pytest.raises(fragcat.InputError, match="Line 2, column LS1-Theta_1: it is empty"):
        load(table("lognormal,1.2,,"))


LOSS = "ID,Demand-Type,Demand-Unit,DV-Unit,"
LOSS += "LossFunction-Theta_0,LossFunction-Family,LossFunction-Theta_1\n"


def test_a_loss_function_is_loss_then_demand(load, mean_damage):
    load(LOSS + 'A-Cost,Peak Inundation Height,ft,loss_ratio,"0, 0.1, 0.3, nan|-1, 0, 1, 2",,\n')
    assert mean_damage("f.A-Cost", -0.5, 0) == pytest.approx([0.05, 0.1])


def test_a_lognormal_loss_function_gives_medians(load, mean_damage):
    load(LOSS + 'A-Cost,Peak Inundation Height,ft,loss_ratio,"0,0.2|0,1",lognormal,0.5\n')
    assert mean_damage("f.A-Cost", 1) == pytest.approx([0.2 * math.exp(0.125)])


def test_costs_that_depend_on_quantity_are_kept_and_written_back(load, catalog, tmp_path):
    heading = "ID,Incomplete,Quantity-Unit,DV-Unit,DS1-Theta_0,DS2-Family,DS2-Theta_0,DS2-Theta_1\n"
    load(heading + 'B-Cost,0,100 LF,USD_2011,,normal,"900,600|5,20",0.3\n')
    (cost,) = catalog.show("f.B-Cost")["content"]["model"]["costs"]
    assert (cost["state"], cost["values"], cost["quantities"]) == ("DS2", [900, 600], [5, 20])
    catalog.export("f.B-Cost", format="pelicun", out=tmp_path / "out.csv")
    assert (
        'B-Cost,0,100 LF,USD_2011,,normal,"900,600|5,20",0.3' in (tmp_path / "out.csv").read_text()
    )


def test_metadata_beside_the_table_is_read_and_hazus_curves_stay_apart(load, catalog, tmp_path):
    entry = {"Description": "Frame", "LimitStates": {"LS1": {"DS1": {"Description": "Cracks"}}}}
    metadata = {"_GeneralInformation": {"ShortName": "Hazus v6.1"}, "LF.C1": entry}
    (tmp_path / "f.json").write_text(json.dumps(metadata))
    load(table("lognormal,0.2,0.4,", "Peak Ground Acceleration,g").replace("A.1", "LF.C1"))
    content = catalog.show("f.LF.C1")["content"]
    assert content["name"] == "Frame (SimCenter, capacity dispersion only)"
    assert content["limit_states"][0]["description"] == "Cracks"
    warnings = catalog.query("damage", id="f.LF.C1", at="0.2 g")["warnings"]
    assert any("capacity dispersion only" in warning for warning in warnings)


def test_what_is_none_of_our_forms_is_named_and_skipped(load):
    report = load(table("lognormal,100,0.2,90").replace("DamageStateWeights", "TruncateLower"))
    assert (report["created"], report["skipped"]) == (0, 1)
    assert "truncated" in report["items"][0]["reason"]


def test_part_of_the_simcenter_library(command, catalog, monkeypatch, tmp_path):
    # The wind and flood tables take most of the time, and the benchmark loads them.
    shutil.copytree(library._data_folder() / "seismic", tmp_path / "data" / "seismic")
    monkeypatch.setattr(library, "_data_folder", lambda: tmp_path / "data")
    arguments = ("import", "--library", "simcenter", "--match", "seismic hazus-v6.1 C1.L.HC")
    report = command.json(*arguments)
    assert (report["created"], report["status"]) == (2, "published")
    assert "BSD-3-Clause" in report["warnings"][0]
    theirs = "simcenter.seismic.building.portfolio.hazus-v6.1.LF.C1.L.HC"
    assert set(catalog.parameters(theirs)["beta"]) == {0.4}
    assert theirs not in catalog.search(scheme="hazus").index
    assert catalog.show(theirs)["content"]["provenance"]["licence"] == "BSD-3-Clause"
    assert catalog.import_library(match="seismic hazus-v6.1 C1.L.HC")["unchanged"] == 2


def test_workers_read_a_library_as_one_process_does_and_merge_an_edit(
    catalog, monkeypatch, tmp_path
):
    row = '"A,{0}",0,Peak Gust Wind Speed,mph,0,0,lognormal,{0},0.2,\n'
    rows = "".join(map(row.format, range(1, 30)))
    (tmp_path / "data/hurricane").mkdir(parents=True)
    (tmp_path / "data/hurricane/fragility.csv").write_text(HEADING + rows)
    (tmp_path / "data/hurricane/fragility.json").write_text('{"A,29": {"Description": "Last"}}')
    monkeypatch.setattr(library, "_data_folder", lambda: tmp_path / "data")
    monkeypatch.setattr(library, "_PART_ROWS", 2)
    assert catalog.import_library()["created"] == 29
    assert catalog.import_library(match="hurricane")["unchanged"] == 29
    last = "simcenter.hurricane.A,29"
    content = catalog.show(last)["content"]
    assert (content["name"], content["limit_states"][0]["curve"]["median"]) == ("Last", 29)
    content["limit_states"][0]["curve"]["median"] = 1
    catalog.save(f"{last}@1", content | {"aliases": ["ours"]}, reason="An edit")
    assert catalog.import_library(match="last")["updated"] == 1
    content = catalog.show(last)["content"]
    assert (content["aliases"], content["limit_states"][0]["curve"]["median"]) == (["ours"], 29)


def test_a_missing_library_says_how_to_install_it(command, monkeypatch):
    monkeypatch.setattr("fragcat_catalog.formats.pelicun.library.find_spec", lambda _name: None)
    assert ".[simcenter]" in command.error("import", "--library", "simcenter")


@pytest.mark.parametrize(
    "heading", ["LS1 Damage State Weights", "ls1_damage_state_weights", "LS1-Weights"]
)
def test_weights_under_a_reworded_heading(load, catalog, heading):
    text = table("lognormal,100,0.2,0.7 | 0.3").replace("LS1-DamageStateWeights", heading)
    assert load(text.replace("Theta_", "Theta").replace("Demand-", "Demand"))["warnings"] == []
    assert catalog.show("f.A.1")["content"]["limit_states"][0]["weights"] == [0.7, 0.3]


def test_weights_under_an_unknown_heading_are_never_left_unread(load):
    with pytest.raises(fragcat.InputError, match="Shares looks like the weights"):
        load(table("lognormal,100,0.2,0.7 | 0.3").replace("LS1-DamageStateWeights", "Shares"))


def test_one_bad_curve_is_skipped_and_named(load):
    report = load(
        table("lognormal,100,0.2,") + "B,0,Peak Gust Wind Speed,mph,0,0,lognormal,90,0,\n"
    )
    assert report["created"] == 1
    assert report["warnings"][0].startswith("f.B was skipped. Line 3: ")


def test_metadata_with_a_repeated_key_is_refused(tmp_path):
    (path := tmp_path / "f.json").write_text('{"a": {"Peril": "flood", "Peril": "wind"}}')
    with pytest.raises(InputError, match="'Peril' twice"):
        Metadata.read(path)
