"""A portfolio gives each asset the numbers and the warnings of its single lookup."""

import numpy as np
import pandas as pd
import pytest

from tests.portfolio.test_annual import LEVELS, write_curves
from tests.support.records import add, fragility, lognormal

AMOUNTS = {"occupancy": "RES3", "value": 1e6, "contents_value": 2e5, "occupants": 80}
LOW = {"code_level": "low"}


def assert_warns_alike(found, single):
    """A portfolio may put a curve's id before a warning, and has its own remedy for PGA."""
    assert single["warnings"], "The case must have something to compare."
    ours = "\n".join(found.attrs["warnings"])
    for warning in single["warnings"]:
        assert warning.partition(" The Hazus method is better")[0] in ours
    assert "give a place or a spectrum" not in ours
    assert found.attrs["fragcat_version"] == single["fragcat_version"]


@pytest.mark.parametrize(
    ("name", "asked", "columns"),
    [
        ("hazus.C1L", LOW | {"at": "PGA=0.3 g"}, {"PGA (g)": 0.3}),
        ("hazus.W1", LOW | {"at": "PGA=30 g"}, {"PGA (g)": 30}),
        ("hazus.C1L", LOW | {"at": "SD=2000 cm"}, {"SD (m)": 20}),
        ("nema.C3M", {"at": "SD=40 mm"}, {"SD (mm)": 40}),
        (
            "hazus.S1H",
            {"code_level": "pre", "sa_short": 1, "sa_1s": 0.6},
            {"SA(0.3) (g)": 1, "SA(1.0) (%g)": 60},
        ),
        (
            "hazus.URML",
            LOW | {"sa_short": 0.2, "sa_1s": 0.5},
            {"SA(0.3) (g)": 0.2, "SA(1.0) (g)": 0.5},
        ),
        ("nema.C1L1", {"sa_short": 1.5, "sa_1s": 0.9}, {"SA(0.3) (g)": 1.5, "SA(1.0) (g)": 0.9}),
    ],
)
def test_in_a_scenario(shipped, name, asked, columns):
    amounts = AMOUNTS if name.startswith("hazus") else {"occupancy": "RES3", "value": 1e6}
    single = shipped.query("lookup", **{"class": name}, **asked, **amounts)
    cells = {"class": [name], "code_level": asked.get("code_level", ""), **amounts, **columns}
    found = shipped.portfolio(pd.DataFrame(cells))
    row, losses = found.iloc[0], single["losses"]
    states = [row[f"p_{state}"] for state in single["states"]]
    assert states == pytest.approx(single["probability"], abs=1e-7)
    assert row["loss"] == pytest.approx(losses["loss"])
    if "occupants" in amounts:
        assert row["contents_loss"] == pytest.approx(losses["contents_loss"])
        assert row["deaths"] == pytest.approx(losses["casualties"]["severity 4"])
    assert_warns_alike(found, single)


def test_a_ruined_building_is_written_off(shipped):
    """The reference values are recomputed ones, for C1L at low code and 40 cm."""
    stock = pd.DataFrame({"class": ["hazus.C1L"], "value": 1, "contents_value": 1, "SD (cm)": 40})
    for rules, expected in [((), [0.7771, 0.3590]), ("no-write-off", [0.443, 0.013])]:
        found = shipped.portfolio(stock, occupancy="COM4", earlier_rule=rules, **LOW)
        assert found.loc[0, ["loss", "contents_loss"]].tolist() == pytest.approx(expected, abs=6e-4)


def test_curves_given_by_their_ids(catalog):
    held = {"valid_range": {"lower": 0.2, "upper": 1}}
    add(catalog, "odd", fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9), **held))
    found = catalog.portfolio(pd.DataFrame({"record": ["odd"], "PGA (g)": 0.15}))
    assert_warns_alike(found, catalog.query("damage", id="odd", at="0.15 g"))
    for curve, site in [
        ("hazus.C1L.low.pga", "korea-harbour.pga"),
        ("hazus.C1L.low.sd", "Los Angeles"),
    ]:
        single = catalog.query("risk", id=curve, site=site)
        found = catalog.portfolio(pd.DataFrame({"record": [curve]}), site=site)
        assert found["rate_complete"][0] == pytest.approx(single["annual_rate"][-1])
        assert_warns_alike(found, single)


def assert_same_risk(row, single, rel):
    ends = single["range"]
    for end, rates, ratio in [
        ("", single["annual_rate"], single["annual_losses"]["loss_ratio"]),
        *((f"_{e}", ends["annual_rate"][e], ends["loss_ratio"][e]) for e in ("low", "high")),
    ]:
        ours = [row[f"rate_{state}{end}"] for state in single["limit_states"]]
        assert [*ours, row[f"annual_loss_ratio{end}"]] == pytest.approx([*rates, ratio], rel=rel)


PLACES = [
    ("hazus.C1L", 36.04, 129.36, ""),
    ("nema.URML", 33.4996, 126.5312, "S2"),
    ("hazus.URML", 42.33493, 13.42252, "D"),
    ("hazus.W1", 34.1, -118.25, ""),
]


def test_by_place(shipped):
    stock = pd.DataFrame(PLACES, columns=["class", "lat", "lon", "site_class"])
    asked = LOW | {"occupancy": "RES3", "value": 1e6}
    found = shipped.portfolio(stock.assign(**asked), by_place=True)
    for at, (name, lat, lon, soil) in enumerate(PLACES):
        where = {"place": f"{lat},{lon}", "site_class": soil or None}
        single = shipped.query("lookup", **{"class": name}, **where, **asked)
        assert_same_risk(found.iloc[at], single, 1e-3)
        assert_warns_alike(
            shipped.portfolio(stock[at : at + 1].assign(**asked), by_place=True), single
        )
    assert found.attrs["range"]["loss"]["high"] == pytest.approx(found["annual_loss_high"].sum())


@pytest.mark.parametrize("site", ["korea-harbour.pga", "Pohang Buk-gu"])
def test_at_one_site(shipped, site):
    single = shipped.query("lookup", **{"class": "hazus.C1L"}, site=site, **LOW, **AMOUNTS)
    found = shipped.portfolio(pd.DataFrame({"class": ["hazus.C1L"], **LOW, **AMOUNTS}), site=site)
    assert_same_risk(found.iloc[0], single, 1e-6)
    assert_warns_alike(found, single)


@pytest.mark.parametrize("measures", [{"PGA": 1}, {"SA(0.3)": 2.2, "SA(1.0)": 0.9}])
def test_files_of_hazard_curves(catalog, tmp_path, measures):
    """With both spectral accelerations, a class takes the Hazus method."""
    levels = LEVELS[6:]
    rates, files = 0.02 * np.exp(-5 * (levels**0.6 - levels[0] ** 0.6)), []
    for at, (imt, size) in enumerate(measures.items()):
        files.append(write_curves(tmp_path / f"{at}.csv", [rates], size * levels, imt))
        catalog.import_file(files[-1], collection="own", status="published")
    site = "own.s0" if len(files) > 1 else "own.s0.PGA"
    single = catalog.query("lookup", **{"class": "hazus.C1L"}, site=site, **LOW, **AMOUNTS)
    stock = pd.DataFrame({"class": ["hazus.C1L"], "custom_site_id": "s0", **LOW, **AMOUNTS})
    found = catalog.portfolio(stock, hazard=files)
    row = found.iloc[0]
    named = [one.replace(site, files[0].name) for one in single["warnings"]]
    assert_warns_alike(found, single | {"warnings": named})
    assert row["annual_loss_high"] > 1.05 * row["annual_loss"]
    assert_same_risk(row, single, 3e-3)
