"""Park & Choi (2008)."""

import numpy as np
import pytest

from fragcat import InputError

# Recomputed with table 2's k0. By brace area: d0, H_D(0.01), P(drift > 0.02 in 50 years), the
# annual economic loss, the loss of the 50-year maximum, and the annual life-loss ratio.
RECOMPUTED = {
    0: (6.7263e-5, 2.2351e-3, 0.04686, 1.72608, 28.9126, 2.8144e-4),
    5: (1.7344e-5, 1.0924e-3, 0.02564, 0.70363, 16.3922, 1.7828e-4),
    10: (1.0015e-5, 8.8904e-4, 0.02173, 0.51605, 13.6020, 1.5990e-4),
    15: (7.4473e-6, 7.9119e-4, 0.01970, 0.43732, 12.2209, 1.4894e-4),
    20: (9.0679e-6, 5.8296e-4, 0.01386, 0.39894, 9.9313, 9.8554e-5),
    25: (6.9459e-6, 5.7456e-4, 0.01401, 0.35768, 9.5874, 1.0325e-4),
    30: (9.8981e-6, 3.9004e-4, 0.00884, 0.34416, 7.6109, 6.0016e-5),
}
BOTH_SITES = pytest.mark.parametrize(("site", "within"), [(None, 0.001), ("memphis.sa", 0.005)])
ONE_SQUARE_FOOT = {"family": "memphis-hospital", "floor_area": "1 ft2", "unit_cost": 0.3}
ECONOMIC_LOSS = "memphis-hospital.economic-loss"


@BOTH_SITES
@pytest.mark.parametrize("area", RECOMPUTED)
def test_recomputed_drift_distribution(shipped, area, site, within):
    result = shipped.query(
        "demand-distribution", id=f"memphis-hospital.brace-{area}", site=site, demand=["1 %", "2 %"]
    )
    found = [
        result["lowest_demand"],
        result["annual"]["exceedance"][0],
        result["largest"]["exceedance"][1],
    ]
    assert found == pytest.approx(RECOMPUTED[area][:3], rel=within)


@pytest.mark.parametrize("area", RECOMPUTED)
def test_the_risk_query_agrees(shipped, area):
    result = shipped.query(
        "risk", id=f"memphis-hospital.brace-{area}", site="memphis.sa", demand=["2 %", 0.01]
    )
    assert result["limit_states"] == ["drift > 0.02", "drift > 0.01"]
    assert [result["annual_rate"][1], result["probability"][0]] == pytest.approx(
        RECOMPUTED[area][1:3], rel=0.005
    )


@BOTH_SITES
def test_recomputed_losses(shipped, site, within):
    levels = shipped.retrofit(**ONE_SQUARE_FOOT, site=site, occupants=1)
    columns = ["annual_economic_loss", "largest_event_economic_loss", "annual_life_loss_ratio"]
    for area, row in RECOMPUTED.items():
        assert levels.loc[area, columns].tolist() == pytest.approx(row[3:], rel=within)


def test_recomputed_range_in_which_the_papers_level_wins(shipped):
    levels = shipped.retrofit(**ONE_SQUARE_FOOT, occupants=0, discount_rate=0)
    assert levels.attrs["best_level"] == 20
    assert levels.loc[20, ["wins_from", "wins_up_to"]].tolist() == pytest.approx(
        [0.232, 0.367], abs=5e-4
    )
    assert levels.index[levels["wins_from"].isna()].tolist() == [15, 25]


@pytest.mark.parametrize(
    ("horizon", "economic"),
    [
        ("annual", 1.72608 * sum(1.05**-t for t in range(1, 51))),
        ("largest-event", 28.9126 * sum(1.05**-t for t in range(1, 51)) / 50),
    ],
)
def test_only_the_economic_loss_is_discounted(shipped, horizon, economic):
    inputs = ONE_SQUARE_FOOT | {"floor_area": "100 m2"}
    levels = shipped.retrofit(**inputs, occupants=2, horizon=horizon)
    assert levels.loc[0, "economic_loss"] == pytest.approx(economic * 100 / 0.3048**2, rel=0.001)
    assert levels.loc[5, "retrofit_cost"] == pytest.approx(0.3 * 5 * 100 / 0.3048**2)
    if horizon == "annual":
        assert levels.loc[0, "life_loss"] == pytest.approx(50 * 2 * 5e6 * 2.8144e-4, rel=0.001)


def test_each_sensitivity_case_is_the_query_run_again(shipped):
    inputs = ONE_SQUARE_FOOT | {"occupants": 1e-4}
    cases = shipped.query("retrofit", **inputs)["sensitivity"]
    assert {case["parameter"] for case in cases} == {
        "discount_rate",
        "value_of_life",
        "years",
        "horizon",
        "hazard_factor",
        "demand_cap",
    }
    for case in (case for case in cases if case["parameter"] != "hazard_factor"):
        again = shipped.retrofit(**inputs, **{case["parameter"]: case["value"]})
        assert case["total_cost"] == pytest.approx(again["total_cost"].tolist(), rel=1e-4)


HOSPITAL = {
    "family": "memphis-hospital",
    "floor_area": "50000 ft2",
    "occupants": 100,
    "unit_cost": 2.5,
}


def test_the_demand_cap_alone_can_change_the_choice_to_no_retrofit(shipped):
    result = shipped.query("retrofit", **HOSPITAL, site="memphis.sa")
    by_cap = {
        one["best_level"] for one in result["sensitivity"] if one["parameter"] == "demand_cap"
    }
    assert (result["best_level"], by_cap) == (20, {0})


@pytest.mark.parametrize("measure", [None, "SA(1.61)"])
def test_one_typed_curve_is_not_the_hazard_at_every_period(shipped, measure):
    with pytest.raises(InputError, match=r"SA\(1.61\).*SA\(0.91\)"):
        shipped.query("retrofit", **HOSPITAL, points=["10=0.004 g", "2475=0.43 g"], measure=measure)


def test_the_earlier_rule_reads_it_so_again(shipped):
    points = ["10=0.004 g", "2475=0.43 g"]
    result = shipped.query(
        "retrofit", **HOSPITAL, points=points, earlier_rule="points-on-any-measure"
    )
    assert len(result["levels"]) == 7
    assert any("earlier rule" in warning for warning in result["warnings"])


@pytest.fixture(scope="module")
def simulated_drifts():
    """50 years of the 20 in2 level, 100,000 times: Poisson events, each with its own drift."""
    random = np.random.default_rng(2008)
    k0, k, a, b, beta, weakest = 5.35e-4, 1.18, 0.0107, 1.11, 0.157, 0.004
    counts = random.poisson(50 * k0 * weakest**-k, 100_000)
    intensities = weakest * random.random(counts.sum()) ** (-1 / k)
    drifts = a * intensities**b * random.lognormal(0, beta, counts.sum())
    largest = np.zeros(len(counts))
    np.maximum.at(largest, np.repeat(np.arange(len(counts)), counts), drifts)
    return largest


def test_the_50_year_distribution_agrees_with_monte_carlo(shipped, simulated_drifts):
    at = np.array([0.001, 0.003, 0.01, 0.03])
    result = shipped.query(
        "demand-distribution", id="memphis-hospital.brace-20", demand=at, loss=ECONOMIC_LOSS
    )
    largest = result["largest"]
    for cdf, drift in zip(largest["cdf"], at, strict=True):
        assert np.mean(simulated_drifts <= drift) == pytest.approx(
            cdf, abs=4 * (cdf * (1 - cdf) / 1e5) ** 0.5 + 0.002 * (1 - cdf)
        )
    near = np.mean(np.abs(simulated_drifts - 0.001) < 1e-4) / 2e-4
    assert largest["pdf"][0] == pytest.approx(near, rel=0.05)
    assert largest["loss_pdf"][0] == pytest.approx(near / 5669.3, rel=0.05)


def test_the_expected_losses_agree_with_monte_carlo(shipped, simulated_drifts):
    capped = np.minimum(simulated_drifts, 0.060847)
    level = shipped.retrofit(**ONE_SQUARE_FOOT, occupants=1, value_of_life=1, discount_rate=0).loc[
        20
    ]
    for ours, losses in [
        (level["economic_loss"], 5669.3 * capped),
        (level["life_loss"], 4e-6 * np.exp(204.27 * capped)),
    ]:
        assert ours == pytest.approx(losses.mean(), abs=4 * losses.std() / len(losses) ** 0.5)
