"""Lee (1994)."""

import math

import pytest
from scipy.stats import norm


@pytest.mark.parametrize(("pga", "published"), [(0.3, 2.336e-12), (0.5, 2.766e-7), (0.7, 0.015)])
def test_published_points(shipped, pga, published):
    result = shipped.query("damage", id="rc-frame.pga", at=f"{pga} g")
    assert result["exceedance"] == pytest.approx([published], rel=1e-9, abs=0)
    assert result["warnings"] == []


def test_interpolation_is_in_probit_against_ln_pga(shipped):
    expected = norm.cdf((norm.ppf(2.766e-7) + norm.ppf(0.015)) / 2)
    result = shipped.query("damage", id="rc-frame.pga", at=f"{math.sqrt(0.5 * 0.7)} g")
    assert result["exceedance"] == pytest.approx([expected])


def test_outside_its_range_the_warning_names_the_range(shipped):
    (warning,) = shipped.query("damage", id="rc-frame.pga", at="0.9 g")["warnings"]
    assert "0.3 to 0.7 g" in warning
