"""Headings, units and loss types."""

import gzip

import pandas as pd
import pytest

import fragcat
from tests.gis import files
from tests.support.records import add, fragility, lognormal, table, vulnerability

AT = {"at": "PGA=0.3 g"}


def level(ratio, **fields):
    return vulnerability(table([0, 1], [ratio, ratio]), **fields)


@pytest.fixture
def tenth(catalog):
    add(catalog, "tenth", level(0.1))
    return lambda columns, **options: catalog.portfolio(
        pd.DataFrame({"record": ["tenth"], **columns}), **AT, **options
    )


@pytest.mark.parametrize(
    ("columns", "value", "unit"),
    [
        ({"value (USD)": 5}, 5, "USD"),
        ({"value_usd": 5}, 5, "USD"),
        ({"value (2020 EUR)": 5}, 5, "2020 EUR"),
        ({"value (million USD)": 5}, 5e6, "USD"),
        ({"value [kEUR]": 5}, 5e3, "EUR"),
        ({"value (KRW)": 5}, 5, "KRW"),
        ({"value (MXN)": 5}, 5, "MXN"),
        ({"value ($M)": 5}, 5e6, "$"),
        ({"value (1,000 USD)": 5}, 5e3, "USD"),
        ({"value (USD '000)": 5}, 5e3, "USD"),
        ({"value (x10^6)": 5}, 5e6, None),
        ({"value (백만원)": 5}, 5e6, "원"),
        ({"value (천원/㎡)": 5, "area (평)": 121}, 2e6, "원"),
        ({"value (USD/ft2)": 5, "area (m2)": 0.3048**2}, 5, "USD"),
        ({"value (USD per sq ft)": 5, "floor area (sqft)": 3, "number": 2}, 15, "USD"),
        ({"value (USD/m²)": 5, "area (m2/building)": 3, "number": 2}, 30, "USD"),
        ({"value (USD/building)": 5, "buildings (thousands)": 2}, 1e4, "USD"),
        ({"TOTAL_REPL_COST_EUR": 5, "BUILDINGS": 2}, 5, "EUR"),
        ({"value": 5, "area": "north", "day": "Monday", "storeys": "1-3"}, 5, None),
    ],
)
def test_units_in_headings_count(tenth, columns, value, unit):
    found = tenth(columns)
    assert found.attrs["total_loss"] == pytest.approx(value / 10)
    assert found.attrs["units"].get("loss") == unit


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"value (USD/year)": 5}, "'USD/year' is not a unit of an amount"),
        ({"value (USD/m2)": 5}, "no area column"),
        ({"value (USD/m2)": 5, "area (kg)": 1}, "not a unit of area"),
        ({"value (%)": 5}, "not percentages"),
        ({"value": "much"}, "Row 1, column value: 'much' is not a number"),
    ],
)
def test_a_unit_is_never_dropped(tenth, columns, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        tenth(columns)


def test_every_column_is_accounted_for(tenth):
    columns = {"Value (USD)": 5, "Qty": 20, "Town": "a", "PGA (g)": 9, "note": "x"}
    found = tenth(columns, by="town", column="note=")
    read = {"record": "class", "Value (USD)": "value", "Town": "group"}
    assert found.attrs["columns"] == read | dict.fromkeys(["Qty", "PGA (g)", "note"])
    (warning,) = found.attrs["warnings"]
    assert "each row counts as one. These columns were left out: Qty and PGA (g)." in warning
    assert tenth(columns, column="Qty=number").attrs["totals"]["buildings"] == 20
    assert "each row counts as one" in tenth({"value": 5}).attrs["notes"][0]


GEM = {
    "TAXONOMY": ["A"],
    "BUILDINGS": 40,
    "OCCUPANCY": "Res",
    "TOTAL_REPL_COST_USD": 1700,
    "COST_STRUCTURAL_USD": 1000,
    "COST_NONSTRUCTURAL_USD": 500,
    "COST_CONTENTS_USD": 200,
    "OCCUPANTS_PER_ASSET": 999,
    "OCCUPANTS_PER_ASSET_DAY": 100,
    "OCCUPANTS_PER_ASSET_NIGHT": 300,
}


def test_one_run_gives_each_loss_type_on_its_own_measure(catalog):
    on_sa = {"measure": {"name": "SA", "period": 0.3, "unit": "g"}}
    add(catalog, "m.A", level(0.2, loss_type="structure"))
    add(catalog, "m.A.non-structural", level(0.3, loss_type="non-structural"))
    add(
        catalog, "m.A.contents", vulnerability(table([0, 1], [0, 1]), loss_type="contents", **on_sa)
    )
    add(catalog, "m.A.occupants", level(0.01, loss_type="occupants"))
    options = {"collection": "m", "at": ["PGA=0.3 g", "SA(0.3)=0.6 g"]}
    for time, deaths in [(None, 3), ("day", 1), ("average", 2)]:
        totals = catalog.portfolio(pd.DataFrame(GEM), time_of_day=time, **options).attrs["totals"]
        losses = {"loss": 200, "nonstructural_loss": 150, "contents_loss": 120, "deaths": deaths}
        assert totals == pytest.approx({"assets": 1, "buildings": 40, "value": 1000} | losses)
    with pytest.raises(fragcat.InputError, match="no column of the occupants for the time transit"):
        catalog.portfolio(pd.DataFrame(GEM), time_of_day="transit", **options)
    with pytest.raises(fragcat.InputError, match=r"m.A.contents is on SA\(0.3\)"):
        catalog.portfolio(pd.DataFrame(GEM), collection="m", **AT)


def test_consequences_and_mappings_by_loss_type(catalog, tmp_path):
    def load(name, text):
        (tmp_path / name).write_text(text)
        catalog.import_file(tmp_path / name, status="published")

    # At 0.3 g, half of the buildings reach each state.
    add(catalog, "f.X", fragility(lognormal(0.3, 0.5), lognormal(0.3, 0.5)))
    add(catalog, "f.Y", level(0.7))
    load(
        "cq.csv",
        "risk_id,consequence,loss_type,ds2,ds1\nX,losses,structural,0.8,0.1\n"
        "X,losses,nonstructural,0.4,0.1\nX,losses,contents,0.2,0.1\nX,fatalities,structural,0.02,0\n",
    )
    load("map.csv", "taxonomy,loss_type,risk_id,weight\nA,,X,1\nA,contents,Y,1\n")
    found = catalog.portfolio(
        pd.DataFrame(GEM), collection="f", mapping="map", consequence="cq", **AT
    )
    expected = {
        "p_ds2": 0.5,
        "loss": 400,
        "nonstructural_loss": 100,
        "contents_loss": 140,
        "deaths": 3,
    }
    assert found.loc[0, list(expected)].to_dict() == pytest.approx(expected)


def test_a_gem_taxonomy_takes_esrm20_s_ratio_of_the_whole_building(shipped):
    """At its first median, which is 0.334567 g, half of the buildings are damaged."""
    stock = pd.DataFrame(GEM | {"TAXONOMY": ["MUR+CL99/LWAL+DNO/H:2"]})
    found = shipped.portfolio(stock, at="SA(0.3)=0.334567 g").iloc[0]
    assert found["p_none"] == pytest.approx(0.5, abs=1e-5)
    assert found["loss"] + found["nonstructural_loss"] == pytest.approx(1500 * found["loss_ratio"])


REGISTER = (
    "순번,대지위치,시군구코드,관리건축물대장PK,건물명,연면적(㎡),"
    "구조코드,구조코드명,주용도코드,주용도코드명,지상층수,허가일,사용승인일\r\n"
    "1,경상북도 포항시 북구 흥해읍 1,47113,47113-1,흥해 주택,85.5,"
    "11,벽돌구조,01000,단독주택,1,,19790412\r\n"
    '2,서울특별시 종로구 청운동 2,11110,11110-2,청운 연립,"1,200",'
    "12,블록구조,02000,공동주택,2,19820301,19830105\r\n"
)


def test_a_korean_register_extract_in_cp949(command, tmp_path):
    """Both are unreinforced masonry from before any seismic rule, in zone I on site class S4."""
    path, out = tmp_path / "표제부.csv", tmp_path / "out.csv"
    path.write_bytes(REGISTER.encode("cp949"))
    summary = command.json("portfolio", path, "--out", out, "--by-place", "--value-per-m2", 2e6)
    found = pd.read_csv(out)
    assert found["id"].tolist() == ["47113-1", "11110-2"]
    assert found["value"].tolist() == [171e6, 2400e6]
    assert found["rate_slight"].tolist() == pytest.approx([6.50e-3] * 2, rel=0.02)
    assert found["rate_complete"].tolist() == pytest.approx([7.14e-4] * 2, rel=0.02)
    read = {"시군구코드": "place", "구조코드": "structure", "허가일": "year_built", "건물명": None}
    assert read.items() <= summary["columns"].items()
    assert {"korea.classes@1", "hazus.repair.RES1@1", "hazus.repair.RES3@1"} <= set(
        summary["records"]
    )
    assert all(any(word in text for text in summary["warnings"]) for word in ("cp949", "assumes"))
    on_pga = command.json("portfolio", path, "--out", out, "--at", "PGA=0.2 g")
    assert "hazus.URML.pre.pga@1" in on_pga["records"]


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.shp", "a.csv.gz"])
def test_gis_and_packed_inventories(catalog, tmp_path, name):
    add(catalog, "tenth", level(0.1))
    path, cells = tmp_path / name, {"record": "tenth", "value": "50"}
    if name.endswith("geojson"):
        files.geojson(path, [files.point(127, 38)], [cells])
    elif name.endswith("gz"):
        path.write_bytes(gzip.compress(b"record,value,lon,lat\ntenth,50,127,38\n"))
    else:  # The origin of Korea's central belt.
        files.layer(path, [files.point(2e5, 6e5)], {k: [v] for k, v in cells.items()}, "EPSG:5186")
    found = catalog.portfolio(path, **AT)
    assert found.loc[0, ["lon", "lat", "loss"]].tolist() == pytest.approx([127, 38, 5])
