"""Park & Choi (2008): the brace levels at the Memphis site, through equation 16."""

import pytest


@pytest.mark.parametrize(
    ("area", "rate_of_1_pct", "probability_of_2_pct"),
    [
        (0, 2.2351e-3, 0.04686),
        (5, 1.0924e-3, 0.02564),
        (10, 8.8904e-4, 0.02173),
        (15, 7.9119e-4, 0.01970),
        (20, 5.8296e-4, 0.01386),
        (25, 5.7456e-4, 0.01401),
        (30, 3.9004e-4, 0.00884),
    ],
)
def test_recomputed_drift_hazard(shipped, area, rate_of_1_pct, probability_of_2_pct):
    id = f"memphis-hospital.brace-{area}"
    result = shipped.query("risk", id=id, site="memphis.sa", demand=["2 %", 0.01], years=50)
    assert result["limit_states"] == ["drift > 0.02", "drift > 0.01"]
    assert result["annual_rate"][1] == pytest.approx(rate_of_1_pct, rel=0.005)
    assert result["probability"][0] == pytest.approx(probability_of_2_pct, rel=0.005)
