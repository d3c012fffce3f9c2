"""Kim & Kim (2005). The betas are back-calculated from table 3, so it only checks consistency."""

import pytest

from tests.support.records import add, fragility, lognormal

BREAKWATER = {"id": "caisson-breakwater.pga", "site": "korea-harbour.pga"}


@pytest.mark.parametrize(
    ("cut", "recomputed_pct"), [("1.0 g", [0.08726, 0.000226]), (None, [0.11289, 0.017151])]
)
def test_recomputed_exceedance_in_50_years(shipped, cut, recomputed_pct):
    result = shipped.query("risk", **BREAKWATER, years=50, max_intensity=cut)
    serviceability, collapse = (100 * p for p in result["probability"])
    assert serviceability == pytest.approx(recomputed_pct[0], abs=5e-6)
    assert collapse == pytest.approx(recomputed_pct[1], abs=5e-7)


@pytest.mark.parametrize(
    ("years", "serviceability_pct", "collapse_pct"),
    [
        (20, 0.0349, 0.0001),
        (50, 0.0871, 0.0002),
        (100, 0.1742, 0.0004),
        (200, 0.3481, 0.0009),
        (500, 0.8681, 0.0022),
    ],
)
def test_published_table_3(shipped, years, serviceability_pct, collapse_pct):
    result = shipped.query("risk", **BREAKWATER, years=years, max_intensity="1 g")
    assert 100 * result["probability"][0] == pytest.approx(serviceability_pct, rel=0.003)
    assert 100 * result["probability"][1] == pytest.approx(collapse_pct, abs=0.0001)


def test_the_cut_is_said_to_hide_the_collapse_risk(shipped):
    result = shipped.query("risk", **BREAKWATER, max_intensity="1 g")
    assert any("hides" in w and "99 % for collapse" in w for w in result["warnings"])


def test_published_rate_of_events(catalog):
    always_fails = add(catalog, "always", fragility(lognormal(1e-6, 0.1)))
    result = catalog.query("risk", id=always_fails, site="korea-harbour.pga")
    assert result["annual_rate"] == pytest.approx([2.81005], rel=1e-5)


def test_published_hazard_fit(shipped):
    table_2 = zip(
        [5, 10, 20, 50, 100, 250, 500], [0.035, 0.045, 0.065, 0.09, 0.13, 0.17, 0.21], strict=True
    )
    points = [f"10% in {years}={pga} g" for years, pga in table_2]
    fit = shipped.query("fit-hazard", points=points, measure="PGA", lowest_intensity="0.005 g")
    assert [fit["k"], fit["scale"], fit["events_per_year"]] == pytest.approx(
        [2.49227, 0.00756854, 2.81005], rel=3e-6
    )


def test_published_risk_per_event_and_by_service_life(shipped):
    result = shipped.query("risk", **BREAKWATER, max_intensity="1 g", service_lives=[20, 500])
    assert result["probability_per_event"] == pytest.approx([6.21e-6, 1.60e-8], rel=0.01)
    lives = [100 * life["probability"][0] for life in result["by_service_life"]]
    assert lives == pytest.approx([0.0349, 0.8681], rel=0.003)
