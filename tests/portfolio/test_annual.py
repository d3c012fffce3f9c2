import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fragcat
from fragcat_compute.damage.states import CurveSet
from fragcat_compute.forms.linear_table import LinearTable
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import tabulated
from fragcat_compute.risk.annual_rates import exact_rates
from fragcat_compute.risk.many_sites import SiteIntegral, largest_drops
from tests.support.records import add, fragility, hazard_table, lognormal

LEVELS = np.geomspace(0.02, 5, 20)


def write_curves(path, rates, levels=LEVELS, imt="PGA", years=50):
    columns = {
        f"poe-{x}": poes
        for x, poes in zip(levels, -np.expm1(-years * np.array(rates).T), strict=True)
    }
    sites = pd.DataFrame({"custom_site_id": [f"s{n}" for n in range(len(rates))], **columns})
    text = sites.assign(lon=range(len(rates)), lat=0).to_csv(index=False)
    path.write_text(f"#,\"investigation_time={years}, imt='{imt}'\"\n{text}")
    return path


def test_the_closed_form_on_a_power_law(catalog, tmp_path):
    add(catalog, "one", fragility(lognormal(0.8, 0.5)))
    path = write_curves(tmp_path / "h.csv", [1e-4 * LEVELS**-2.5, 0 * LEVELS], years=1)
    found = catalog.portfolio(pd.DataFrame({"record": "one", "site_id": ["s0", "s1"]}), hazard=path)
    rate = 1e-4 * 0.8**-2.5 * math.exp(2.5**2 * 0.5**2 / 2)
    assert found["rate_ds1"].tolist() == pytest.approx([rate, 0], rel=1e-8)
    assert found["p_ds1"][0] == pytest.approx(1 - math.exp(-50 * rate))


@st.composite
def hazards(draw):
    """Gentle or very steep, level in places, saturated at first, or ending in zeros."""
    count = draw(st.integers(3, 12))
    levels = 0.01 * np.exp(
        np.cumsum(draw(st.lists(st.floats(0.05, 1.5), min_size=count, max_size=count)))
    )
    drop = st.floats(0, 3) | st.sampled_from([0, 25])
    rates = 0.1 * np.exp(-np.cumsum(draw(st.lists(drop, min_size=count, max_size=count))))
    rates[count - draw(st.integers(0, 2)) :] = 0
    rates[: draw(st.integers(0, 1))] = np.inf
    return levels, rates


forms = st.builds(Lognormal, st.floats(0.05, 5), st.floats(0.1, 1.2)) | st.just(
    LinearTable(np.array([0.1, 0.5, 2]), np.array([0.1, 0.7, 0.9]))
)


@given(hazards(), forms, st.sampled_from([-math.inf, 0.13]))
def test_the_matrix_form_equals_the_single_integral(hazard, form, limit):
    (levels, rates), curves = hazard, CurveSet((form,), limit)
    sites = np.stack([rates, 0.05 * (levels / levels[0]) ** -2])
    integral = SiteIntegral.of(curves.exceedance, curves.knots(), levels, largest_drops(sites), 0)
    finite = np.isfinite(rates)
    single = exact_rates(curves, tabulated(levels[finite], rates[finite])).between()[0]
    assert integral.annual(sites)[0, 0] == pytest.approx(
        single, rel=1e-6, abs=1e-10 * rates[finite][-1]
    )


@pytest.mark.parametrize(("measure", "unit", "imt"), [("PGA", "g", "PGA"), ("SD", "cm", "SD")])
def test_files_and_catalog_sites_give_what_a_single_lookup_gives(
    catalog, tmp_path, measure, unit, imt
):
    rates = [0.05 * np.exp(-steep * (LEVELS - 0.02) ** 0.6) for steep in (4, 9)]
    for number, own in enumerate(rates):
        add(catalog, f"s{number}", hazard_table(LEVELS, own, {"name": measure, "unit": unit}))
    asked = {"code_level": "low", "occupancy": "RES3", "value": 1e6, "occupants": 50}
    inventory = pd.DataFrame(
        {
            "class": ["hazus.C1L", "hazus.W1"],
            "site": ["s0", "s1"],
            "lon": [0, 1],
            "lat": 0.01,
            **asked,
        }
    )
    path = write_curves(tmp_path / "h.csv", rates, imt=imt)
    ways = [
        {},
        {"hazard": path, "unit": unit},
        {"hazard": path, "unit": unit, "max_distance": "2 km"},
    ]
    for options in ways:
        found = catalog.portfolio(inventory, years=30, **options)
        for row, (name, site) in zip(
            found.to_dict("records"), inventory[["class", "site"]].values, strict=True
        ):
            single = catalog.query("lookup", **{"class": name}, site=site, years=30, **asked)
            ours = [row[f"rate_{state}"] for state in single["limit_states"]]
            assert ours == pytest.approx(single["annual_rate"], rel=1e-7)
            assert 1 - row["p_none"] == pytest.approx(single["probability"][0])
            assert row["annual_loss_ratio"] == pytest.approx(
                single["annual_losses"]["loss_ratio"], rel=1e-6
            )


def test_hazard_that_cannot_be_used_says_why(catalog, tmp_path):
    inventory = pd.DataFrame({"record": ["hazus.C1L.low.pga"], "lon": 0, "lat": 1})
    path = write_curves(tmp_path / "h.csv", [1e-5 * LEVELS**-2])
    for options, cause in [({}, "`max_distance`"), ({"max_distance": "100 km"}, "within 100 km")]:
        with pytest.raises(fragcat.InputError, match=cause):
            catalog.portfolio(inventory, hazard=path, **options)
    with pytest.raises(fragcat.InputError, match=r"is on PGA, but there is only SA\(1\)"):
        catalog.portfolio(
            inventory,
            hazard=write_curves(path, [1e-5 * LEVELS**-2], imt="SA(1.0)"),
            max_distance=200,
        )
    with pytest.raises(
        fragcat.InputError, match="Line 3: the curve rises between the levels 0.1 and 0.2"
    ):
        catalog.portfolio(
            inventory, hazard=write_curves(path, [[0.001, 0.002]], [0.1, 0.2]), max_distance=200
        )


def test_a_short_hazard_curve_warns_at_both_ends(catalog, tmp_path):
    path = write_curves(tmp_path / "h.csv", [[1e-3, 2e-4]], [0.1, 0.2])
    found = catalog.portfolio(
        pd.DataFrame({"record": ["hazus.C1L.low.pga"], "site": "s0"}), hazard=path
    )
    said = " ".join(found.attrs["warnings"])
    assert "beyond its last level" in said
    assert "leaves out events below" in said
