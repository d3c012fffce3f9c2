import pytest

import fragcat
from fragcat_catalog.formats.plain.templates import TEMPLATES

EXPECTED = [["slight", 0.1, 0.6], ["complete", 0.9, 0.5]]


@pytest.mark.parametrize(
    "text",
    [
        "id,slight_median,slight_beta,complete_median,complete_beta\nA,0.1,0.6,0.9,0.5",
        "Class;Median complete;β complete;Median slight;β slight\nA;0,9;0,5;0,1;0,6",
        "\tslight\t\tcomplete\t\nid\tMedian (g)\tBeta\tMedian (g)\tBeta\nA\t0.1\t0.6\t0.9\t0.5",
        "taxonomy,damage state,median,dispersion\nA,slight,0.1,0.6\nA,complete,0.9,0.5",
    ],
    ids=["wide", "wide in another order", "two heading rows", "long with other headings"],
)
def test_wide_and_long_tables_give_the_same_record(load, catalog, text):
    load(text, measure="PGA", unit="g")
    assert catalog.parameters("f.A")[["state", "median", "beta"]].values.tolist() == EXPECTED


def test_a_wide_table_may_share_one_beta_and_names_the_heading_of_a_bad_cell(load, catalog):
    heading = "id,LS1 median (cm),LS2 median (cm),beta\n"
    load(heading + "A,1,2,0.4\nB,3,,0.5\n", measure="SD")
    assert catalog.parameters("f.A", "f.B")["beta"].tolist() == [0.4, 0.4, 0.5]
    with pytest.raises(fragcat.InputError, match=r"Line 3, column LS2 median \(cm\): 'x'"):
        load(heading + "A,1,2,0.4\nB,3,x,0.5\n", measure="SD")


def test_columns_can_be_mapped_and_left_out(load, catalog):
    text = "Typ,Zustand,Mitte (g),Streuung,Notiz\nA,slight,0.1,0.6,x\nA,complete,0.9,0.5,y\n"
    with pytest.raises(fragcat.InputError, match="`column`"):
        load(text, measure="PGA")
    columns = ["Typ=id", "Zustand=state", "Mitte=median", "Streuung=beta", "Notiz="]
    assert load(text, measure="PGA", column=columns)["warnings"] == []
    assert catalog.parameters("f.A")[["state", "median", "beta"]].values.tolist() == EXPECTED


def test_a_hazard_table_takes_its_id_from_the_file(load, catalog):
    load("return_period,intensity\n2475,0.3\n475,0.15\n", measure="PGA", unit="g")
    points = catalog.show("f")["content"]["curve"]["points"]
    assert [(p["intensity"], p["return_period"]) for p in points] == [(0.15, 475), (0.3, 2475)]


def test_two_bare_columns_are_never_guessed(load, catalog):
    with pytest.raises(fragcat.InputError, match="`frequency` to annual-rate"):
        load("0.1,0.5\n0.2,0.1\n", measure="PGA", unit="g")
    with pytest.raises(fragcat.InputError, match="`years`"):
        load("0.1,0.5\n0.2,0.1\n", measure="PGA", unit="g", frequency="probability")
    load("0,1;0,5\n0,2;0,1\n", measure="PGA", unit="g", frequency="probability", years=50)
    point = catalog.show("f")["content"]["curve"]["points"][0]
    assert point == {"intensity": 0.1, "probability": 0.5, "years": 50}


def test_damage_ratios_in_per_cent(load, mean_damage):
    load("id,Intensity (m),Damage ratio (%)\nV,-1,0\nV,0,10\nV,1,30\n", measure="flood depth")
    assert mean_damage("f.V", -0.5, 0) == pytest.approx([0.05, 0.1])


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_imports_as_it_is(command, client, tmp_path, name, suffix):
    path = tmp_path / f"mine.{suffix}"
    command.json("template", name, "--out", path)
    assert command.json("import", path)["created"] == (2 if "fragility" in name else 1)
    assert client.get(f"/import/templates/{name}.{suffix}").status_code == 200


def test_usgs_rates_in_both_of_its_json_layouts(load, catalog):
    metadata = {"imt": {"value": "SA0P2"}, "xvalues": [0.1, 1], "latitude": 34, "longitude": -118}
    parts = [{"component": "Grid", "yvalues": [9, 1]}, {"component": "Total", "yvalues": [0.02, 0]}]
    older = {"status": "success", "response": [{"metadata": metadata, "data": parts}]}
    total = {"component": "Total", "values": {"xs": [0.1, 1], "ys": [0.02, 0]}}
    newer = {
        "status": "success",
        "request": {"longitude": -118, "latitude": 34},
        "response": {"hazardCurves": [{"imt": {"value": "SA0P2"}, "data": [total]}]},
    }
    assert (load(older)["created"], load(newer)["unchanged"]) == (1, 1)
    points = catalog.show("f.-118_34.SA(0.2)")["content"]["curve"]["points"]
    assert points[0] == {"intensity": 0.1, "annual_rate": 0.02}


def test_usgs_csv(load, catalog):
    load("name,lon,lat,0.1,1.0\nLA,-118,34,2e-2,1e-4\n", measure="PGA")
    points = catalog.show("f.LA.PGA")["content"]["curve"]["points"]
    assert points[1] == {"intensity": 1, "annual_rate": 1e-4}


def test_the_spread_of_a_plain_table(load, catalog):
    load("depth (m),damage ratio,CoV,Distribution\n0,0,0,BT\n1,0.4,0.5,\n")
    assert catalog.show("f")["content"]["spread"] == {"distribution": "beta", "covs": [0, 0.5]}


def test_the_parts_of_a_consequence_may_list_their_states_in_any_order(load, catalog):
    rows = ["structural,low,0.1", "structural,high,0.6", "contents,high,0.5", "contents,low,0.2"]
    heading = "id,kind,quantity,unit,part,state,value\n"
    load(heading + "".join(f"C,consequence,damage ratio,ratio,{row}\n" for row in rows))
    assert catalog.show("f.C")["content"]["model"]["rows"][1]["values"] == [0.2, 0.5]
