"""Depth-damage tables, steps and headings, as they come."""

import pytest

import fragcat
from tests.support import records


def curve_of(catalog, id):
    content = catalog.show(id)["content"]
    points = dict(zip(content["curve"]["intensities"], content["curve"]["values"], strict=True))
    return content["measure"]["name"], content["measure"]["unit"], pytest.approx(points)


@pytest.mark.parametrize(
    "text",
    [
        "depth (m),damage ratio\n1,0.3\n2,0.5\n",
        "depth_m,damage_fraction\n1,0.3\n2,0.5\n",
        "Water depth [m];Damage (%)\n1;30\n2;50\n",
        "FloodDepth (m)\tDamageFactor\n1\t30%\n2\t50,0 %\n",
        "침수심 (m),피해율 (%)\n1,30\n2,50\n",
        "depth_m,damage_pct\n1,30\n2,50\n",
    ],
)
def test_a_heading_may_name_the_measure(load, catalog, text):
    assert "jumps from 0 to 0.3 at its first point" in load(text)["warnings"][0]
    assert curve_of(catalog, "f") == ("flood depth", "m", {1: 0.3, 2: 0.5})


def test_an_option_may_not_contradict_such_a_heading(load, catalog):
    hazard = "PGA (g),ReturnPeriod\n0.1,100\n0.2,500\n"
    with pytest.raises(fragcat.InputError, match="disagrees"):
        load(hazard, measure="SA(1)")
    load(hazard.replace("PGA", "Sa(1.0)"))
    assert catalog.show("f")["content"]["measure"] == {"name": "SA", "period": 1, "unit": "g"}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,ft01m,ft00,ft01,ft02\n7,0,10,20,35\n", {}),
        ("ContDmgFnId,Occupancy,ft02m,ft02,ft01,ft00,ft01m\n7,RES1,NULL,35,20,10,0\n", {}),
        ("Occupancy,SpecificOccupId,m1,p0,p1,p2\nRES1,7,0,10,20,35\n", {}),
        ("id,-1 ft,0 ft,1 ft,2 ft\n7,0,10,20,35\n", {"measure": "flood depth"}),
        ("id,-1,0,1,2\n7,0,0.1,0.2,0.35\n", {"measure": "flood depth", "unit": "ft"}),
    ],
)
def test_a_column_per_depth(load, catalog, text, options):
    load(text, **options)
    assert curve_of(catalog, "f.7") == ("flood depth", "ft", {-1: 0, 0: 0.1, 1: 0.2, 2: 0.35})
    assert catalog.show("f.7")["content"].get("loss_type") == (
        ("Cont" in text and "contents") or None
    )


def test_hazus_depths_are_in_per_cent_even_when_small(load, mean_damage):
    load("id,ft00,ft00_5,ft01\n7,0,0.5,1\n")
    assert mean_damage("f.7", 0.5, 1) == pytest.approx([0.005, 0.01])


def test_a_column_per_curve(load, catalog):
    load("Note,Europe,Flood depth [m],Asia\ndry,0,0,0\n,0.25,0.5,-\n,0.4,1,0.49\n")
    assert curve_of(catalog, "f.Europe")[2] == {0: 0, 0.5: 0.25, 1: 0.4}
    assert curve_of(catalog, "f.Asia")[2] == {0: 0, 1: 0.49}


def test_a_column_of_probabilities_per_state(load, exceedance):
    load("PGA (g),Complete (%),Slight (%)\n0.1,0,20\n0.5,30,80\n")
    assert exceedance("f", "0.3 g") == pytest.approx([0.5, 0.15])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("depth (m),AEP\n0.5,0.1\n1,0.01\n", {}),
        ("depth (m),AEP\n1,0.01\n0.5,0.1\n", {}),
        ("id,0.1,0.2\nsite,0.1,0.01\n", {"measure": "PGA", "unit": "g"}),
    ],
)
def test_a_hazard_is_not_taken_for_damage(load, text, options):
    with pytest.raises(fragcat.InputError):
        load(text, **options)


def test_text_columns_tell_curves_apart_and_a_std_is_their_spread(load, catalog):
    rows = ["Home,Asia,0,0,0", "Home,Asia,1,25,10", "Home,Europe,0,0,", "Home,Europe,1,40,"]
    report = load("\n".join(["sector,region,depth_m,damage (%),std", *rows]))
    assert (report["created"], report["warnings"]) == (2, [])
    assert catalog.show("f.Home.Asia")["content"]["spread"]["covs"] == [0, 0.4]
    assert "spread" not in catalog.show("f.Home.Europe")["content"]


@pytest.mark.parametrize(
    "text",
    [
        "ID,ModerateMedian,ModerateBeta,CompleteMedian,CompleteBeta\n1,2,0.5,4,0.5",
        "BuildingType,medianComplete,betaComplete,medianModerate,betaModerate\n1,4,0.5,2,0.5",
        "typology,moderate_median_g,complete_median_g,beta\n1,2,4,0.5",
        "Id,DamageState,median_g,LogStd\n1,Moderate,2,0.5\n1,Complete,4,0.5",
    ],
)
def test_headings_in_camel_case_or_with_a_unit_at_the_end(load, catalog, text):
    assert load(text, measure="PGA", unit="g")["warnings"] == []
    found = catalog.parameters("f.1")[["state", "median", "beta"]].values.tolist()
    assert [[s.lower(), *rest] for s, *rest in found] == [
        ["moderate", 2, 0.5],
        ["complete", 4, 0.5],
    ]


def test_one_class_on_two_measures_gives_two_records(load):
    rows = "A,PGA,1,0.5\nA,SA(0.3),2,0.6\nB,PGA,3,0.5\n"
    items = load("typology,measure,ds1_median_g,beta\n" + rows)["items"]
    assert [item["record"] for item in items] == ["f.A.PGA@1", "f.A.SA(0.3)@1", "f.B@1"]


def test_the_files_that_were_refused(load, case, mean_damage, catalog):
    load(case("jrc.csv"))
    assert mean_damage("f", "0.5 m", "2 m") == pytest.approx([0.15, 0.5])
    load(case("hazusflood.csv"))
    assert mean_damage("f.7", "-0.5 ft", "2 ft") == pytest.approx([0.05, 0.35])
    load(case("camel.csv"), measure="SD", unit="in")
    assert catalog.parameters("f.1")["median"].tolist() == [2, 4]
    with pytest.raises(fragcat.InputError, match="OpenQuake hazard curves with only one level"):
        load(case("onelevel.csv"))


def test_a_state_s_initial_is_not_a_unit(load, catalog):
    load("id,Median_S,Beta_S,Median_M,Beta_M\n1,1,0.5,2,0.6\n", measure="SD", unit="in")
    assert catalog.parameters("f.1")["beta"].tolist() == [0.5, 0.6]


def test_a_step(load, case, catalog, mean_damage, client):
    load(case("step.csv"))
    assert mean_damage("f.s", 15, 29.999, 30, 30.001, 100) == [0, 0, 1, 1, 1]
    points = ["10=20 m/s", "160=40 m/s"]  # The rate falls with the fourth power of the speed.
    found = catalog.query("risk", id="f.s", points=points, measure="wind speed")
    assert found["annual_damage_ratio"] == pytest.approx(0.1 * 1.5**-4)
    assert client.get("/records/f.s").status_code == 200


@pytest.mark.parametrize("name", ["json", "csv", "nrml", "pelicun", "incore"])
@pytest.mark.parametrize("step", [([0.3, 0.3], [0, 1]), ([0, 0.3, 0.3, 1], [0, 0.2, 0.7, 0.9])])
def test_a_step_exports(catalog, tmp_path, name, step):
    kinds = [records.fragility, records.vulnerability][: 1 if name == "incore" else 2]
    for number, kind in enumerate(kinds):
        id, path = records.add(catalog, f"s{number}", kind(records.table(*step))), tmp_path / "s.x"
        catalog.export(id, format=name, out=path, overwrite=True)
        (item,) = catalog.import_file(path, collection="back", status="published")["items"]
        ours, theirs = (
            catalog.damage(one, ["0.1 g", "0.2999 g", "0.3001 g", "2 g"])
            for one in (id, item["record"])
        )
        assert theirs.to_numpy() == pytest.approx(ours.to_numpy(), abs=1e-5)


def test_two_curves_under_one_id_are_not_taken_for_steps(load):
    with pytest.raises(fragcat.InputError, match="must not fall"):
        load("depth (m),damage ratio\n1,0.2\n1,0.5\n2,0.3\n2,0.7\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lon,lat,PGA-0.1,SA(0.3)-0.02\n10,45,0.3,0.6\n", "a hazard map"),
        ("event_id,site_id,gmv_PGA\n0,0,0.3\n", "ground-motion fields"),
        ("id,class,value,flood depth (m)\na,z,1000,1\n", "assets or sites"),
        ("class,damage state,median\nA,slight,0.3\n", "which lacks beta\\."),
        ("Hs (m),damage ratio\n1,0.3\n", "which lacks intensity\\."),
    ],
)
def test_a_refusal_names_the_true_cause(load, text, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        load(text)
