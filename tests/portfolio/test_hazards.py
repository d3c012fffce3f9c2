"""ShakeMaps, rasters, tables of intensities and the shipped maps."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import fragcat
from tests.gis.files import geotiff, shakemap
from tests.portfolio.test_annual import write_curves
from tests.support.records import add, hazard_table, table, vulnerability

DEPTH = {"name": "flood depth", "unit": "m"}
# The class, Ss and S1 in g, and the recomputed P(complete) and repair ratio for RES3.
RECOMPUTED = [
    ("hazus.C1L", "low", 0.5, 0.2, 0.01155, 0.05056),
    ("hazus.C1L", "low", 1.0, 0.4, 0.1502, 0.2472),
    ("hazus.S1H", "pre", 1.0, 0.6, 0.5372, 0.5777),
    ("hazus.URML", "pre", 0.55, 0.3, 0.1904, 0.2507),
]


def plane_shakemap(path):
    """Ss in g is the longitude, and S1 is the latitude."""
    fields = {
        "PGA": ("pctg", lambda lon, lat: 40 * lon),
        "PSA03": ("pctg", lambda lon, lat: 100 * lon),
        "PSA10": ("pctg", lambda lon, lat: 100 * lat),
    }
    return shakemap(path, [0, 0.6, 1.2], [0, 0.35, 0.7], fields)


@pytest.mark.parametrize("way", ["shakemap", "columns", "table", "table as hazard", "fields"])
def test_classes_take_the_hazus_method_under_any_spectrum(shipped, tmp_path, way):
    names = ["class", "code_level", "lon", "lat", "complete", "ratio"]
    expected = pd.DataFrame(RECOMPUTED, columns=names)
    stock = expected[names[:4]]
    motion = stock[["lon", "lat"]].assign(
        **{"PGA (g)": 1, "SA(0.3) (g)": stock.lon, "SA(1.0) (g)": stock.lat}
    )
    motion.to_csv(tmp_path / "motion.csv", index=False)
    options = {
        "shakemap": {"shakemap": plane_shakemap(tmp_path / "grid.xml")},
        "table": {"fields": motion},
        "table as hazard": {"hazard": tmp_path / "motion.csv"},
        "fields": {
            "fields": pd.concat([motion.assign(event=0), motion.assign(event=1)]),
            "max_distance": 1,
        },
    }.get(way, {})
    stock = stock if options else stock.merge(motion)
    found = shipped.portfolio(stock, occupancy="RES3", **options)
    assert found["p_complete"].tolist() == pytest.approx(expected["complete"].tolist(), rel=0.005)
    assert found["loss_ratio"].tolist() == pytest.approx(expected["ratio"].tolist(), rel=0.005)
    for earlier in ({"measure": "PGA"}, {"earlier_rule": "portfolio-pga"}):
        assert shipped.portfolio(stock, **options, **earlier)["curves"][0] == "hazus.C1L.low.pga@1"


def test_assets_outside_a_shakemap(shipped, tmp_path):
    grid = plane_shakemap(tmp_path / "grid.xml")
    stock = pd.DataFrame(
        {"class": "hazus.C1L", "lon": [5, 0.5, None], "lat": 0.2, "value": [7, 100, 1]}
    )
    options = {"shakemap": grid, "code_level": "low", "occupancy": "RES3"}
    with pytest.raises(fragcat.InputError, match="Row 3, column lon: the asset has no location"):
        shipped.portfolio(stock, **options)
    with pytest.raises(
        fragcat.InputError, match=r"1 asset, worth 7.00. It is outside grid.xml.*row 1"
    ):
        shipped.portfolio(stock[:2], **options)
    found = shipped.portfolio(stock, skip_unmatched=True, **options)
    assert found.index.tolist() == [1]
    assert found.attrs["total_loss"] == pytest.approx(5.056, rel=0.005)
    assert sorted(one["value"] for one in found.attrs["left_out"]) == [1, 7]
    assert shipped.portfolio(stock[:2], no_data_as_zero=True, **options)["p_none"][0] == 1


@pytest.fixture
def flooded(catalog):
    """A curve with a basement: 0 at 1 m below the floor, and 0.1 more for each metre."""
    add(catalog, "line", vulnerability(table([-1, 9], [0, 1]), DEPTH))
    return catalog


def test_a_flood_raster_with_floors_dry_land_and_no_data(flooded, tmp_path):
    cells = np.array([[0, 10, 10, 1, -9999]], dtype=np.float32)
    path = geotiff(tmp_path / "depth.tif", cells, 10, 46, 1, nodata=-9999)
    stock = pd.DataFrame({"record": "line", "lon": 10.5 + np.arange(5), "lat": 45.5, "value": 100})
    stock["first floor height (cm)"] = [20, None, 100, 50, 0]
    with pytest.raises(fragcat.InputError, match="does not say what it holds"):
        flooded.portfolio(stock, raster=path, measure="flood depth")
    options = {"raster": path, "measure": "flood depth", "unit": "ft"}
    with pytest.raises(fragcat.InputError, match=r"no data at its place. The first is at row 5"):
        flooded.portfolio(stock, **options)
    found = flooded.portfolio(stock, no_data_as_zero=True, **options)
    assert found["loss"].tolist() == pytest.approx([0, 40.48, 30.48, 8.048, 0])
    with pytest.raises(fragcat.InputError, match="Put its unit in its heading"):
        flooded.portfolio(
            stock.rename(columns={stock.columns[-1]: "first_floor_height"}), **options
        )


def test_a_depth_with_no_floor_is_the_curve_s_own(flooded):
    stock = pd.DataFrame({"record": "line", "flood depth (m)": [-0.5, 0, 2], "value": 100})
    assert flooded.portfolio(stock)["loss"].tolist() == pytest.approx([5, 10, 30])
    raised = stock.assign(**{"first_floor_height (m)": 0.5})
    assert flooded.portfolio(raised)["loss"].tolist() == pytest.approx([0, 0, 25])
    fields = pd.DataFrame({"site": "a", "event": [0, 1], "flood depth (m)": [0, 2]})
    by_site = raised.drop(columns="flood depth (m)").assign(
        site="a", **{"first_floor_height (m)": [0, 1, 2]}
    )
    assert flooded.portfolio(by_site, fields=fields)["loss"].tolist() == pytest.approx([15, 10, 5])


def test_floors_count_under_hazard_curves_too(flooded, tmp_path):
    levels = np.array([0.5, 1, 2, 4])
    add(flooded, "river", hazard_table(levels, 0.01 * levels**-2, DEPTH))
    path = write_curves(tmp_path / "h.csv", [0.01 * levels**-2], levels, "flood_depth")
    stock = pd.DataFrame({"record": "line", "site_id": "s0", "first_floor_height (m)": [0, 2]})

    def exact(floor):
        def loss(x):
            return np.clip((x - floor + 1) / 10, 0, 1) * 0.02 * x**-3

        return integrate.quad(loss, 0.5, 20, points=[1, 9, 11])[0] + 0.01 / 20**2

    for options in ({"site": "river"}, {"hazard": path, "unit": "m"}):
        found = flooded.portfolio(stock, **options)["annual_loss_ratio"]
        assert found.tolist() == pytest.approx([exact(0), exact(2)], rel=1e-5)


def test_a_table_of_intensities_reaches_as_far_as_its_spacing(flooded):
    depths = pd.DataFrame({"lon": [0, 0.01, 0.02], "lat": 0, "flood depth (m)": [1, -9999, 3]})
    stock = pd.DataFrame(
        {"record": "line", "lon": [0.001, 0.011, 0.024, 0.05], "lat": 0, "value": 100}
    )
    found = flooded.portfolio(stock, fields=depths, skip_unmatched=True)
    assert found["loss"].to_dict() == pytest.approx({0: 20, 2: 40})
    assert {one["what"] for one in found.attrs["left_out"]} == {"No site", "No data"}
    assert any("within 1.11 km" in text for text in found.attrs["warnings"])
    assert "loss_by_event" not in found.attrs


def test_different_columns_of_site_ids_are_joined_with_a_warning(flooded):
    fields = pd.DataFrame({"site_id": [0], "event": 0, "flood depth (m)": 1})
    found = flooded.portfolio(
        pd.DataFrame({"record": ["line"], "custom_site_id": 0}), fields=fields
    )
    assert any(
        "custom_site_id of the inventory was joined to site_id" in t
        for t in found.attrs["warnings"]
    )


def test_by_place_against_the_recomputed_values(shipped):
    stock = pd.DataFrame(
        [
            ("hazus.C1L", "low", 36.04, 129.36, "S1", 1.843e-3, 1.635e-4),
            ("hazus.URML", "pre", 37.57, 126.98, "", 1.062e-2, 1.521e-3),
            ("hazus.C1L", "low", 42.33493, 13.42252, "", 1.783e-2, 2.782e-3),
            ("hazus.W1", "high", 34.05, -118.25, "d", 2.933e-2, 2.323e-3),
            ("hazus.W1", "high", 39.22, 9.12, "", 0, 0),
        ],
        columns=["class", "code_level", "lat", "lon", "site_class", "slight", "ratio"],
    )
    with pytest.raises(fragcat.InputError, match=r"outside the catalog's hazard maps.*row 5"):
        shipped.portfolio(stock, by_place=True)
    found = shipped.portfolio(stock, by_place=True, occupancy="RES3", skip_unmatched=True)
    assert found["rate_slight"].tolist() == pytest.approx(stock["slight"][:4].tolist(), rel=0.02)
    assert found["annual_loss_ratio"].tolist() == pytest.approx(
        stock["ratio"][:4].tolist(), rel=0.02
    )
    with pytest.raises(
        fragcat.InputError, match="Row 1, column site_class: the site class must be S1"
    ):
        shipped.portfolio(stock[:1].assign(site_class="S6"), by_place=True)


def test_a_year_takes_the_rule_of_its_place(shipped):
    stock = pd.DataFrame({"class": "hazus.C1M", "storeys": 6, "year_built": [1980, 2010]})
    found = shipped.portfolio(stock.assign(place="Pohang Buk-gu"), by_place=True)
    assert found["curves"].tolist() == ["hazus.C1M.pre.sd@1", "hazus.C1M.moderate.sd@1"]
    with pytest.raises(fragcat.InputError, match="several countries"):
        shipped.portfolio(stock.assign(place=["Pohang Buk-gu", "Los Angeles"]), by_place=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"at": "PGA=1 g", "by_place": True}, "only one of"),
        ({"at": "PGA=1 g", "events": 3}, "`events` can be used only together with `fields`"),
        ({"by_place": True}, "needs lon and lat, or a column place"),
        ({"at": "PGA=1 g", "crs": "EPSG:5186"}, "go with a GIS file"),
    ],
)
def test_inputs_that_would_be_ignored_are_refused(shipped, tmp_path, options, cause):
    (tmp_path / "stock.csv").write_text("record,value\nhazus.W1.low.pga,1\n")
    with pytest.raises(fragcat.InputError, match=cause):
        shipped.portfolio(tmp_path / "stock.csv", **options)
