import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fragcat import InputError
from tests.support.records import (
    add,
    fragility,
    hazard_table,
    lognormal,
    power_law,
    rate_points,
    table,
    vulnerability,
)

C1L = "hazus.C1L.low.pga"
SA = {"name": "SA", "period": 0.3, "unit": "g"}


def at_points(catalog, points, id=C1L, **options):
    return catalog.query("risk", id=id, points=points, measure="PGA", **options)


@pytest.mark.parametrize(("years", "expected"), [(1, 0.001998), (50, 0.09516)])
def test_a_rate_is_not_a_probability(catalog, years, expected):
    add(catalog, "always", fragility(lognormal(1e-5, 0.1)))
    result = at_points(catalog, ["500=0.1 g", "5000=0.4 g"], "always", years=years)
    assert result["annual_rate"] == pytest.approx([0.002])
    assert result["probability"] == pytest.approx([expected], rel=1e-4)


def test_points_may_be_written_in_any_way_and_order(shipped):
    rates = rate_points([0.1, 0.3], [0.00210721, 0.000404054])
    spelt = at_points(shipped, ["2% in 50 years=294.1995 gal", "10 %/50 y: PGA=10 %g"])
    assert spelt["annual_rate"] == pytest.approx(at_points(shipped, rates)["annual_rate"], rel=1e-5)


def test_a_saturated_level_is_dropped_with_a_warning(shipped):
    points = [
        {"intensity": f"{x} g", "probability": p, "years": 50}
        for x, p in [(0.01, 1), (0.05, 0.5), (0.2, 0.1)]
    ]
    result = at_points(shipped, points)
    assert result["annual_rate"] == at_points(shipped, points[1:])["annual_rate"]
    assert "saturated" in result["warnings"][0]


@pytest.mark.parametrize("id", [C1L, "rc-frame.pga"])
def test_a_hazard_of_zeros_is_no_risk(shipped, id):
    result = at_points(shipped, rate_points([0.1, 0.2, 0.4], [0, 0, 0]), id)
    assert set(result["annual_rate"] + result["probability"] + result["tail_share"]) == {0}


@pytest.mark.parametrize("curve", [lognormal(0.3, 0.5), table([0.1, 0.5], [0.1, 0.9])])
def test_a_hazard_that_ends_in_zeros_ends_there(catalog, curve):
    add(catalog, "curve", fragility(curve))
    ending = at_points(catalog, rate_points([0.3, 0.6, 0.9], [0.01, 0, 0]), "curve")
    assert ending["annual_rate"] == pytest.approx([0.5 * 0.01])
    assert ending["tail_share"] == [0]


def test_the_rate_left_at_the_end_is_added_to_that_of_the_segments(catalog):
    add(catalog, "always", fragility(lognormal(1e-5, 0.1)))
    result = at_points(catalog, rate_points([0.1, 0.3, 0.6], [0.01, 0.004, 0]), "always")
    assert result["annual_rate"] == pytest.approx([0.01])


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (["2475=0.1 g", "475=0.3 g"], "rises between the levels 0.1 and 0.3"),
        (["475=0.1 g"], "at least two levels"),
        (["475=0.1 g", "2475=0.1 g"], "must rise"),
        (["475=0.1 g", "2475=NA"], "Point 2: 'NA' is not a number"),
        (["475=0.1 g", "2475=3 cm"], "Point 2: cm is a unit of length"),
        (["475=-0.1 g", "2475=0.3 g"], "Point 1: .*negative"),
        (["475=0.1 g", "2,475=0.3 g"], "comma"),
        (["475=0.1 g", "0.3 g"], "not a hazard point"),
        (["475=0.1 g", {"intensity": "0.3 g"}], "Point 2: Give one of"),
        (["475=0.1 g", "2475=SA(1)=0.3 g"], r"mix PGA and SA\(1\)"),
    ],
)
def test_wrong_points_are_refused_with_their_cause(shipped, points, cause):
    with pytest.raises(InputError, match=cause):
        at_points(shipped, points)


def test_a_hazard_on_another_measure_names_both(catalog):
    add(catalog, "sa", fragility(lognormal(0.5, 0.5), measure=SA))
    add(catalog, "one-second", power_law(1e-4, 2, SA | {"period": 1}))
    with pytest.raises(InputError, match=r"is on PGA, but sa is on SA\(0.3\)"):
        catalog.risk("sa", "korea-harbour.pga")
    with pytest.raises(InputError, match=r"is on SA\(1\), but sa is on SA\(0.3\)"):
        catalog.risk("sa", "one-second")
    with pytest.raises(InputError, match="needs its period"):
        catalog.risk("sa", points=["475=0.1 g", "2475=0.3 g"], measure="SA")


def test_a_period_outside_a_hazards_range_is_flagged(catalog):
    add(catalog, "sa", fragility(lognormal(0.5, 0.5), measure=SA))
    assert "(0.465 to 1.61 s)" in catalog.query("risk", id="sa", site="memphis.sa")["warnings"][0]


def test_a_curve_that_is_high_at_the_first_level_is_flagged(shipped):
    warnings = at_points(shipped, ["475=0.12 g", "2475=0.3 g"])["warnings"]
    assert any("below 0.12 g" in w and "50 % for slight" in w for w in warnings)


@pytest.mark.parametrize(
    "curve", [table([0.1, 1], [0.1, 1]), {"form": "normal", "mean": 1, "std": 0.3}]
)
def test_an_infinite_rate_is_refused_until_a_minimum_is_given(catalog, curve):
    add(catalog, "curve", fragility(curve))
    add(catalog, "site", power_law(1e-4, 2.5))
    with pytest.raises(InputError, match="infinite.*minimum intensity"):
        catalog.risk("curve", "site")
    bounded = catalog.query("risk", id="curve", site="site", min_intensity="0.1 g")
    assert 0 < bounded["annual_rate"][0] < 1e-4 * 0.1**-2.5


def test_a_vulnerability_gives_the_expected_annual_damage(catalog):
    add(catalog, "v", vulnerability(lognormal(0.8, 0.5)))
    result = catalog.query("risk", id="v", site=add(catalog, "site", power_law(1e-4, 2.5)))
    assert result["annual_damage_ratio"] == pytest.approx(3.81564e-4, rel=1e-5)
    assert "annual_rate" not in result


def test_a_site_in_another_unit_gives_the_same_risk(catalog):
    add(catalog, "g", hazard_table([0.1, 0.4], [1e-2, 1e-4]))
    add(
        catalog,
        "gal",
        hazard_table([98.0665, 392.266], [1e-2, 1e-4], {"name": "PGA", "unit": "gal"}),
    )
    in_g, in_gal = (catalog.risk(C1L, site)["annual_rate"].tolist() for site in ("g", "gal"))
    assert in_gal == pytest.approx(in_g, rel=1e-12)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"years": 0}, "years"),
        ({"years": "NaN"}, "years"),
        ({"max_intensity": "0.001 g"}, "max_intensity"),
        ({"rule": "openquake"}, "rule"),
        ({"demand": [0.01]}, "demand"),
        ({"site": C1L}, "site"),
        ({"id": "hazus.C1L"}, "id"),
        ({"id": "memphis-hospital.brace-0", "site": "memphis.sa"}, "demand"),
        ({"id": "memphis-hospital.brace-0", "site": "memphis.sa", "demand": [0]}, "demand"),
        ({"yeras": 50}, "yeras"),
    ],
)
def test_an_error_names_its_field(shipped, inputs, field):
    with pytest.raises(InputError) as caught:
        shipped.query("risk", **{"id": C1L, "site": "korea-harbour.pga", **inputs})
    assert caught.value.field == field


@given(st.lists(st.floats(0, 12), min_size=2, max_size=8), st.floats(0.001, 1))
def test_a_rate_lies_between_its_bounds_on_any_falling_hazard(shipped, drops, first_level):
    levels = [first_level * 1.7**step for step in range(len(drops))]
    rates = [0.1 * 10 ** -sum(drops[1 : step + 1]) for step in range(len(drops))]
    result = at_points(shipped, rate_points(levels, rates))
    curve = stats.lognorm(0.64, scale=0.45).cdf
    at_least = max(curve(x) * rate for x, rate in zip(levels, rates, strict=True))
    assert at_least * (1 - 1e-9) <= result["annual_rate"][3] <= 0.1 * (1 + 1e-9)
    assert result["annual_rate"] == sorted(result["annual_rate"], reverse=True)
