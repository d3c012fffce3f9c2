import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fragcat
from fragcat_catalog.formats import text_blocks
from tests.support.records import (
    add,
    building_class,
    fragility,
    lognormal,
    record,
    table,
    vulnerability,
)

URML = "debris-flow.URML"


@pytest.fixture
def run(command, tmp_path):
    def run_file(text, *options, out="out.csv", fails=False):
        (tmp_path / "in.csv").write_text(text)
        words = ("portfolio", tmp_path / "in.csv", "--out", tmp_path / out, *options)
        return command.error(*words) if fails else command.json(*words)

    return run_file


def level(ratio):
    return vulnerability(table([0, 1], [ratio, ratio]))


def test_the_plain_table_against_the_published_curve(run, tmp_path):
    summary = run(f"id,record,intensity,value\na,{URML},1.67,100\nb,{URML},2900 kN,200\n")
    assert (summary["assets"], summary["records"]) == (2, [f"{URML}@1"])
    assert summary["total_loss"] == pytest.approx(100 * 0.61 + 200 * 0.83, abs=3)
    assert pd.read_csv(tmp_path / "out.csv")["loss_ratio"].tolist() == pytest.approx(
        [0.61, 0.83], abs=0.01
    )
    manifest = json.loads((tmp_path / "out.csv.manifest.json").read_text())
    assert (manifest["records"], manifest["inputs"][0]["name"]) == (summary["records"], "in.csv")


def test_states_follow_the_closed_form_with_crossings_limits_and_other_forms(catalog):
    add(catalog, "crossing", fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9)))
    held = {"no_damage_limit": 0.05, "valid_range": {"lower": 0.1, "upper": 1, "clamp": True}}
    add(catalog, "held", fragility(lognormal(0.3, 0.5), **held))
    add(catalog, "normal", fragility({"form": "normal", "mean": 0.3, "std": 0.1}))
    inventory = pd.DataFrame(
        {
            "record": ["crossing", "crossing", "held", "held", "held", "normal"],
            "PGA (%g)": [15, 0, 5, 6, 300, 20],
        },
        index=list("uvwxyz"),
    )
    found = catalog.portfolio(inventory)
    assert found.loc["u", ["p_none", "p_ds1", "p_ds2"]].tolist() == pytest.approx(
        [0.9095, 0, 0.0905], abs=1e-4
    )
    curve = stats.lognorm(0.5, scale=0.3).cdf
    assert found["p_ds1"][1:].tolist() == pytest.approx(
        [0, 0, curve(0.1), curve(1), stats.norm.cdf(-1)]
    )
    assert found["p_ds2"].isna().tolist() == [False] * 2 + [True] * 4
    said = " ".join(found.attrs["warnings"])
    assert "curves of crossing cross" in said
    assert "outside the valid range of held" in said


@pytest.mark.parametrize(("column", "at"), [("PGA (g)", "PGA=0.3 g"), ("SD (cm)", "SD=0.3 cm")])
def test_classes_give_what_a_single_lookup_gives(shipped, column, at):
    asked = {
        "code_level": "low",
        "occupancy": "COM4",
        "value": 1e6,
        "contents_value": 2e5,
        "occupants": 80,
    }
    classes = ["hazus.C1L", "hazus.URML"]
    found = shipped.portfolio(pd.DataFrame({"class": classes, column: 0.3, **asked}))
    for row, name in zip(found.to_dict("records"), classes, strict=True):
        single = shipped.query("lookup", **{"class": name}, at=at, **asked)
        assert [row[f"p_{state}"] for state in single["states"]] == pytest.approx(
            single["probability"]
        )
        assert row["loss_ratio"] == pytest.approx(single["losses"]["loss_ratio"])
        amounts = [value for name, value in row.items() if name.startswith("casualties_")]
        assert amounts == pytest.approx(list(single["losses"]["casualties"].values()))


def test_a_weighted_mapping_and_a_mixed_class(catalog, tmp_path):
    add(catalog, "v.low", level(0.1)), add(catalog, "v.high", level(0.3))
    links = [{"record": "v.low", "weight": 0.7}, {"record": "v.high", "weight": 0.3}]
    add(catalog, "test.X", building_class("X", links))
    (tmp_path / "map.csv").write_text(
        "taxonomy,conversion,weight\nMine,low,0.7\nMine,high,0.3\nOther,high,1\n"
    )
    catalog.import_file(tmp_path / "map.csv", status="published")
    inventory = pd.DataFrame({"taxonomy": ["mine", "Other"], "value": 100})
    mapped = catalog.portfolio(inventory, at="PGA=0.5 g", mapping="map", collection="v")
    assert mapped["loss"].tolist() == pytest.approx([16, 30])
    assert "map@1" in mapped.attrs["records"]
    assert catalog.portfolio(inventory[:1].assign(taxonomy="X"), at="PGA=0.5 g")["loss"][
        0
    ] == pytest.approx(16)

    (tmp_path / "map.csv").write_text("taxonomy,conversion,weight\nMine,low,0.6\nMine,high,0.3\n")
    with pytest.raises(fragcat.InputError, match=r"Line 2, column weight: .*sum to 0.9"):
        catalog.import_file(tmp_path / "map.csv")


UNMATCHED = (
    "id,class,code_level,value,PGA "
    "(g)\n1,hazus.C1L,low,5,0.3\n2,URLM,pre,700,0.3\n3,URLM,pre,500,0.3\n"
)


def test_unmatched_classes_are_an_error_unless_left_out_on_request(run, tmp_path):
    error = run(UNMATCHED, fails=True)
    assert all(
        part in error
        for part in ("'URLM' (pre): 2 assets, worth 1,200", "URML", "--skip-unmatched")
    )
    assert list(tmp_path.glob("out*")) == []
    summary = run(UNMATCHED, "--skip-unmatched", "--occupancy", "RES1")
    assert (summary["assets"], summary["totals"]["value"]) == (1, 5)
    assert [(one["assets"], one["value"]) for one in summary["left_out"]] == [(2, 1200)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("C2M,low,0.3", "several schemes"),
        ("Wood,low,0.3", "no class has that code"),
        ("hazus.C1L,,0.3", "needs a code level"),
        ("hazus.C1L.low.sd,,0.3", "Measures do not convert"),
        (",low,0.3", "class is empty"),
        *(
            (f"hazus.C1L,low,{cell}", "Line 3, column PGA (g): there is no intensity")
            for cell in ("", "NA", "nan")
        ),
        ("hazus.C1L,low,-0.1", "cannot be negative"),
        ("hazus.C1L,low,abc", "not a number"),
    ],
)
def test_nothing_is_guessed_and_nothing_becomes_zero(run, tmp_path, row, cause):
    (tmp_path / "out.csv").write_text("earlier")
    assert cause in run(f"class,code_level,PGA (g)\nhazus.W1,low,0.3\n{row}\n", fails=True)
    assert [path.read_text() for path in tmp_path.glob("out*")] == ["earlier"]


def test_a_total_is_never_made_of_only_some_assets(run):
    summary = run(f"id,record,intensity,value\na,{URML},2,100\nb,hazus.C1L.low.pga,0.3,900\n")
    assert summary["total_loss"] is None
    assert any("no damage ratios for 1 asset, worth 900" in text for text in summary["warnings"])


def test_a_bare_column_is_not_read_in_two_units(catalog):
    add(catalog, "in-gal", fragility(lognormal(300, 0.5), measure={"name": "PGA", "unit": "gal"}))
    with pytest.raises(fragcat.InputError, match="has no unit, and its curves are in g and gal"):
        catalog.portfolio(pd.DataFrame({"record": ["in-gal", "hazus.W1.low.pga"], "PGA": 0.3}))


def test_repair_costs_are_capped_and_flagged(catalog):
    rows = [{"name": "a", "values": [0.8]}, {"name": "b", "values": [0.7]}]
    costs = {"quantity": "repair cost", "unit": "ratio", "asset": {"occupancy": "DEAR"}}
    add(
        catalog,
        "dear",
        record("consequence", model={"form": "by state", "states": ["ds1"], "rows": rows}, **costs),
    )
    add(catalog, "weak", fragility(lognormal(0.01, 0.1)))
    found = catalog.portfolio(
        pd.DataFrame({"record": ["weak"], "value": 10}), at="PGA=1 g", occupancy="DEAR"
    )
    assert found.attrs["total_loss"] == 10
    assert any("capped" in text for text in found.attrs["warnings"])


@pytest.mark.parametrize("suffix", ["csv", "parquet", "geojson"])
def test_many_chunks_keep_their_order_sums_and_text(run, catalog, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(text_blocks, "BLOCK_BYTES", 2000)
    add(catalog, "a", level(0.1)), add(catalog, "b", level(0.5))
    count = np.arange(600)
    inventory = pd.DataFrame(
        {
            "id": count,
            "record": np.where(count < 400, "a", "b"),
            "intensity": 0.5,
            "value": count,
            "lon": count / 10,
            "lat": 5,
        }
    ).assign(Town=np.where(count % 2, "=1+1", "포항"))
    summary = run(inventory.to_csv(index=False), "--by", "town", out=f"out.{suffix}")
    losses = count * np.where(count < 400, 0.1, 0.5)
    assert {g["group"]: g["loss"] for g in summary["by"]["Town"]} == pytest.approx(
        {"포항": losses[::2].sum(), "=1+1": losses[1::2].sum()}
    )
    assert [one["id"] for one in summary["largest"][:2]] == ["599", "598"]
    assert sum(cell["loss"] for cell in summary["by_location"]) == pytest.approx(losses.sum())
    path = tmp_path / f"out.{suffix}"
    if suffix == "geojson":
        features = json.loads(path.read_bytes())["features"]
        assert features[1]["geometry"]["coordinates"] == [0.1, 5]
        written = pd.DataFrame([feature["properties"] for feature in features])
    else:
        written = pd.read_csv(path) if suffix == "csv" else pd.read_parquet(path)
    assert written["loss"].tolist() == pytest.approx(losses.tolist())
    assert written["Town"][1] == ("'=1+1" if suffix == "csv" else "=1+1")
    assert ",'=1+1," in (tmp_path / f"out.{suffix}.sums.csv").read_text("utf-8-sig")


FIELDS = pd.DataFrame(
    {"site_id": [1, 1, 2, 2], "event": [7, 8, 7, 8], "PGA (g)": [0.2, 0.4, 0.6, 1.0]}
)


def test_ground_motion_fields_by_id_and_by_location(catalog):
    add(catalog, "line", vulnerability(table([0, 1], [0, 1])))
    inventory = pd.DataFrame(
        {
            "record": "line",
            "site_id": [1, 2, 2],
            "value": [10, 100, 1000],
            "lon": [0, 1, 1.01],
            "lat": 0,
        }
    )
    sites = pd.DataFrame({"site_id": [2, 1], "lon": [1, 0], "lat": 0})
    for options in ({}, {"sites": sites, "max_distance": "1.2 km"}):
        found = catalog.portfolio(inventory, fields=FIELDS, **options)
        assert found["loss"].tolist() == pytest.approx([3, 80, 800])
        assert found.attrs["loss_by_event"] == pytest.approx({"7": 662, "8": 1104})
    with pytest.raises(fragcat.InputError, match=r"1 asset, worth 1,000.*within 1.1 km.*row 3"):
        catalog.portfolio(inventory, fields=FIELDS, sites=sites, max_distance="1100 m")
    with pytest.raises(fragcat.InputError, match="no row for 1 of its 4 pairs"):
        catalog.portfolio(inventory, fields=FIELDS[:3])


def test_the_output_never_replaces_an_input(run):
    assert "an input" in run(f"record,intensity\n{URML},2\n", out="in.csv", fails=True)
