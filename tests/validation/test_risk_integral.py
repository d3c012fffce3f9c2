"""The risk integral against closed forms and against SciPy's quadrature of its definition."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support.records import add, fragility, hazard_table, lognormal, power_law, table

CLOSED_FORM = 3.81564e-4  # H(median) exp(k^2 beta^2 / 2), for H = 1e-4 x^-2.5 and (0.8, 0.5)


def rate(catalog, curve, site, **options):
    ids = add(catalog, "curve", curve), add(catalog, "site", site)
    return catalog.query("risk", id=ids[0], site=ids[1], **options)


def sampled_power_law(count):
    levels = np.geomspace(0.02, 5, count)
    return hazard_table(levels, 1e-4 * levels**-2.5)


def by_definition(exceedance, density, lower, upper, corners=()):
    edges = np.union1d(np.geomspace(lower, upper, 60), corners)
    pieces = itertools.pairwise(edges)
    return sum(
        integrate.quad(lambda x: exceedance(x) * density(x), a, b, epsabs=0, epsrel=1e-10)[0]
        for a, b in pieces
    )


@pytest.mark.parametrize("site", [sampled_power_law(20), power_law(1e-4, 2.5)])
def test_recomputed_check_value(catalog, site):
    result = rate(catalog, fragility(lognormal(0.8, 0.5)), site)
    assert result["annual_rate"] == pytest.approx([CLOSED_FORM], rel=2e-6)


@pytest.mark.parametrize(("count", "excess", "within"), [(20, 0.086, 0.001), (10, 0.44, 0.005)])
def test_recomputed_excess_of_openquakes_rule(catalog, count, excess, within):
    curve = fragility(lognormal(0.8, 0.5))
    result = rate(catalog, curve, sampled_power_law(count), rule="openquake")
    assert result["annual_rate"][0] / CLOSED_FORM - 1 == pytest.approx(excess, abs=within)


@pytest.mark.parametrize("shape", [2.6, 4, 25])
def test_weibull_on_a_power_law_has_a_gamma_function(catalog, shape):
    curve = fragility({"form": "weibull", "scale": 0.7, "shape": shape})
    expected = 1e-4 * 0.7**-2.5 * math.gamma(1 - 2.5 / shape)
    result = rate(catalog, curve, power_law(1e-4, 2.5))
    assert result["annual_rate"] == pytest.approx([expected], rel=1e-6)


@pytest.mark.parametrize(
    ("curve", "exceedance"),
    [
        ({"form": "normal", "mean": 0.6, "std": 0.15}, stats.norm(0.6, 0.15).cdf),
        ({"form": "normal", "mean": 0.6, "std": 0.002}, stats.norm(0.6, 0.002).cdf),
        (
            table([0.1, 0.4, 1], [0.02, 0.3, 0.9]),
            lambda x: np.interp(x, [0, 0.1, 0.4, 1], [0, 0.02, 0.3, 0.9]),
        ),
    ],
)
def test_other_forms_agree_with_the_definition(catalog, curve, exceedance):
    corners = [0.1, 0.4, 0.59, 0.6, 0.61, 1]
    expected = by_definition(exceedance, lambda x: 2.5e-4 * x**-3.5, 0.02, 1e5, corners)
    result = rate(catalog, fragility(curve), sampled_power_law(7))
    assert result["annual_rate"] == pytest.approx([expected], rel=1e-6)


def test_a_probit_table_of_a_lognormal_is_that_lognormal(catalog):
    levels = [0.3, 0.5, 0.7]
    curve = table(levels, stats.lognorm(0.5, scale=0.8).cdf(levels).tolist())
    result = rate(catalog, fragility(curve | {"interpolation": "probit-log"}), power_law(1e-4, 2.5))
    assert result["annual_rate"] == pytest.approx([CLOSED_FORM], rel=2e-6)


@pytest.mark.parametrize("forced_quadrature", [False, True])
def test_crossing_curves_are_integrated_as_their_envelope(catalog, forced_quadrature):
    mild, severe = stats.lognorm(0.3, scale=0.3).cdf, stats.lognorm(0.9, scale=0.5).cdf
    expected = [
        by_definition(curve, lambda x: 2.5e-4 * x**-3.5, 1e-6, 1e5, [0.3 * 0.6**0.5])
        for curve in (lambda x: max(mild(x), severe(x)), severe)
    ]
    clamp = {"valid_range": {"upper": 1e6, "clamp": True}} if forced_quadrature else {}
    curves = fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9), **clamp)
    result = rate(catalog, curves, power_law(1e-4, 2.5))
    assert result["annual_rate"] == pytest.approx(expected, rel=1e-6)
    assert any("cross" in warning for warning in result["warnings"])


def test_a_steep_segment_does_not_overflow(catalog):
    # All but 1e-200 of the rate falls within 0.01 % of 0.5 g, so the answer is F(0.5) H.
    site = hazard_table([0.5, 0.50005, 2], [1e-3, 1e-200, 1e-250])
    expected = 1e-3 * stats.lognorm(0.9, scale=0.8).cdf(0.5)
    result = rate(catalog, fragility(lognormal(0.8, 0.9)), site)
    assert result["annual_rate"] == pytest.approx([expected], rel=1e-6)


def test_a_tiny_rate_keeps_its_precision(catalog):
    curve = stats.lognorm(0.2, scale=5)
    expected = by_definition(curve.cdf, lambda x: 2.5e-4 * x**-3.5, 0.05, 0.5)
    result = rate(
        catalog, fragility(lognormal(5, 0.2)), power_law(1e-4, 2.5), max_intensity="0.5 g"
    )
    assert expected < 1e-30
    assert result["annual_rate"][0] / expected == pytest.approx(1, rel=1e-6)
    assert result["probability"][0] / expected == pytest.approx(50, rel=1e-6)


def test_tail_share_is_the_part_beyond_the_last_level(catalog):
    curve, levels = stats.lognorm(0.5, scale=0.8).cdf, np.array([0.02, 0.1, 0.6])
    tail = by_definition(curve, lambda x: 2.5e-4 * x**-3.5, 0.6, 1e5)
    result = rate(
        catalog, fragility(lognormal(0.8, 0.5)), hazard_table(levels, 1e-4 * levels**-2.5)
    )
    assert result["tail_share"] == pytest.approx([tail / CLOSED_FORM], rel=1e-5)
    assert any("end at 0.6 g" in warning for warning in result["warnings"])


def test_a_no_damage_limit_starts_the_integral(catalog):
    expected = by_definition(
        stats.lognorm(0.5, scale=0.8).cdf, lambda x: 2.5e-4 * x**-3.5, 0.4, 1e5
    )
    result = rate(
        catalog, fragility(lognormal(0.8, 0.5), no_damage_limit=0.4), power_law(1e-4, 2.5)
    )
    assert result["annual_rate"] == pytest.approx([expected], rel=1e-6)
