"""The range from the hazard's lower end: recomputed values, closed forms and real curves."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from benchmarks.hazard_range import BUILDING, annual_loss, at_periods, city_curves, outcome
from fragcat import InputError
from tests.support.records import add, building_class, fragility, lognormal, power_law

C1L = {"class": "hazus.C1L", "code_level": "low", "occupancy": "RES3"}
TWO_POINTS = {"points": ["475=0.394 g", "2475=0.819 g"], "measure": "PGA"}
SLOPE = math.log(2475 / 475) / math.log(0.819 / 0.394)
TO_HIGH_CODE = {
    "before": "hazus.C1L.low.pga",
    "after": "hazus.C1L.high.pga",
    "occupancy": "RES3",
    "value": 1e6,
    "cost": 5e4,
}


def ends(result, figure):
    return [result["range"][figure][end] for end in ("low", "high")]


@pytest.fixture(params=["typed", "fitted", "table"])
def hazard(request, catalog):
    """The same two points, in each way that a user can give them."""
    if request.param == "typed":
        return TWO_POINTS
    record = catalog.query("fit-hazard", **TWO_POINTS)["record"]
    if request.param == "table":
        record["curve"] = {"form": "tabulated", "points": record["curve"]["fitted_to"]}
    return {"site": add(catalog, "mine.site", record)}


def test_recomputed_range_of_an_annual_loss(catalog, hazard):
    result = catalog.query("lookup", **C1L, **hazard)
    low, high = ends(result, "loss_ratio")
    assert [low, high] == pytest.approx([0.001571, 0.01262], rel=0.005)
    assert low <= result["annual_losses"]["loss_ratio"] <= high
    assert result["range"]["first_return_period"] == pytest.approx(475)


def test_recomputed_range_of_a_benefit_cost_ratio(catalog, hazard):
    result = catalog.query("benefit-cost", **TO_HIGH_CODE, **hazard)
    low, high = ends(result, "benefit_cost_ratio")
    assert [low, high] == pytest.approx([0.350, 3.96], rel=0.005)
    assert low <= result["benefit_cost_ratio"] <= high
    assert result["range"]["settling_return_period"] < 475


def test_the_earlier_rule_runs_a_fit_down_to_zero(catalog):
    site = add(catalog, "mine.site", catalog.query("fit-hazard", **TWO_POINTS)["record"])
    result = catalog.query("benefit-cost", **TO_HIGH_CODE, site=site, earlier_rule="unbounded-fit")
    assert result["benefit_cost_ratio"] == pytest.approx(4.08, abs=0.005)


def rate_by_quadrature(median, beta, start):
    def density(x):
        return stats.norm.cdf(np.log(x / median) / beta) * SLOPE * (x / 0.394) ** -SLOPE / 475 / x

    return integrate.quad(density, start, 1)[0] + integrate.quad(density, 1, np.inf)[0]


@pytest.mark.parametrize("minimum", [0, 0.1, 0.5])
def test_the_ends_are_integrals_from_the_first_point_and_from_once_a_year(catalog, minimum):
    curve = add(catalog, "mine.curve", fragility(lognormal(0.3, 0.6)))
    frame = catalog.risk(curve, **TWO_POINTS, min_intensity=f"{minimum} g" if minimum else None)
    starts = [max(start, minimum) for start in (0.394, 0.394 * 475 ** (-1 / SLOPE))]
    ours = frame.loc["ds1", ["annual_rate_low", "annual_rate_high"]].tolist()
    assert ours == pytest.approx([rate_by_quadrature(0.3, 0.6, x) for x in starts], rel=1e-6)


def test_a_formula_with_no_data_has_no_range_and_says_so(catalog, command):
    site = add(catalog, "mine.site", power_law(1e-4, 2.5))
    result = catalog.query("risk", id="hazus.C1L.low.pga", site=site)
    assert ends(result, "annual_rate") == [result["annual_rate"]] * 2
    assert "first_return_period" not in result["range"]
    assert "there is no range" in command("risk", "hazus.C1L.low.pga", "--site", site).output


def test_the_high_end_of_spectra_continues_the_ground_motion(shipped):
    """So it is the answer for spectra that were typed on that slope back to once a year."""
    spectra = {475: np.array([0.4, 1.0, 0.4]), 2475: np.array([0.8, 2.0, 0.9])}
    yearly = spectra[475] * (spectra[475] / spectra[2475]) ** (math.log(475) / math.log(2475 / 475))

    def lookup(by_period):
        typed = [f"{years}={', '.join(map(str, each))}" for years, each in by_period.items()]
        return shipped.query("lookup", **C1L, spectra=typed)

    two, whole = lookup(spectra), lookup({1: yearly} | spectra)
    assert ends(two, "annual_rate")[1] == pytest.approx(whole["annual_rate"], rel=0.005)
    assert ends(two, "loss_ratio")[1] == pytest.approx(
        whole["annual_losses"]["loss_ratio"], rel=0.005
    )


def test_a_conversion_keeps_the_range(shipped):
    asked = {**C1L, "measure": "SA(1.0)", "conversion": "capacity-spectrum"}
    two = shipped.query("lookup", **asked, points=TWO_POINTS["points"])
    yearly = f"1={0.394 * 475 ** (-1 / SLOPE)} g"
    whole = shipped.query("lookup", **asked, points=[yearly, *TWO_POINTS["points"]])
    assert ends(two, "annual_rate")[1] == pytest.approx(whole["annual_rate"], rel=1e-3)


def test_the_headline_says_that_the_verdict_is_open_and_what_would_settle_it(command, client):
    flags = [part for point in TWO_POINTS["points"] for part in ("--point", point)]
    asked = ["--measure", "PGA", "--occupancy", "RES3", "--value", "1e6", *flags]
    curves = [TO_HIGH_CODE["before"], TO_HIGH_CODE["after"]]
    title, lead, *__ = command("benefit-cost", *curves, *asked, "--cost", "5e4").output.splitlines()
    assert title == "The benefit-cost ratio is 0.35 to 3.96: not settled"
    assert "A hazard point at a return period of 50 years" in lead
    assert "settle" not in command("benefit-cost", *curves, *asked, "--cost", "1e4").output


def test_a_ranking_that_changes_within_the_range_says_so(catalog, command):
    """Weak events harm the first class, and strong ones harm the second more."""
    for code, curve in {"A": lognormal(0.5, 1.2), "B": lognormal(0.35, 0.15)}.items():
        link = {"role": "structural", "record": add(catalog, f"mine.{code}.pga", fragility(curve))}
        add(catalog, f"mine.{code}", building_class(code, [link]))
    frame = catalog.rank(["mine.A", "mine.B"], **TWO_POINTS)
    assert frame["building_class"].tolist() == ["mine.B@1", "mine.A@1"]
    assert frame["worst_state_probability_high"].is_monotonic_increasing
    assert frame.attrs["range"]["settling_return_period"] < 475
    flags = [part for point in TWO_POINTS["points"] for part in ("--point", point)]
    title = command("rank", "mine.A", "mine.B", *flags, "--measure", "PGA").output.splitlines()[0]
    assert title.endswith("is not settled")
    settled = catalog.query("rank", classes=["hazus.C1L=low", "hazus.C1L=high"], **TWO_POINTS)
    assert [one["range"]["places"] for one in settled["ranking"]] == [[1, 1], [2, 2]]


def test_a_retrofit_level_that_changes_within_the_range_says_so(shipped):
    spectra = ["2475=0.8 g, 2 g, 0.8 g", "10000=1.3 g, 3.2 g, 1.3 g"]
    asked = {"floor_area": "50000 ft2", "occupants": 0, "unit_cost": 0.8, "horizon": "annual"}
    result = shipped.query("retrofit", family="memphis-hospital", spectra=spectra, **asked)
    low, high = ends(result, "best_level")
    assert result["best_level"] == low < high
    assert any("The best level depends on" in warning for warning in result["warnings"])


def test_contents_and_casualties_are_each_counted_apart(shipped):
    people = {"contents_value": 4e5, "occupants": 30}
    result = shipped.query(
        "benefit-cost", **TO_HIGH_CODE, **TWO_POINTS, **people, value_of_life=2e6
    )
    before, after = (
        shipped.query("lookup", **C1L | {"code_level": level}, **TWO_POINTS, **people, value=1e6)
        for level in ("low", "high")
    )

    def money(lookup):
        losses, hurt = lookup["annual_losses"], lookup["annual_losses"]["casualties"]
        in_hospital = hurt["severity 2"] + hurt["severity 3"]
        parts = losses["loss"], losses["contents_loss"], 2e6 * hurt["severity 4"], 1e5 * in_hospital
        return np.array(parts)

    ratios = (money(before) - money(after)) * (1 - math.exp(-2.5)) / 0.05 / 5e4
    assert list(result["by_kind"]) == ["repairs", "contents", "deaths", "injuries"]
    assert [one["benefit_cost_ratio"] for one in result["by_kind"].values()] == pytest.approx(
        ratios
    )
    assert result["benefit_cost_ratio"] == pytest.approx(ratios.sum())


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"occupants": 30}, "value_of_life"),
        ({"value_of_life": 2e6}, "occupants"),
        ({"contents_value": 1e5, "before": "rc-frame.pga"}, "occupancy"),
    ],
)
def test_what_cannot_be_counted_is_refused(shipped, inputs, field):
    with pytest.raises(InputError) as refusal:
        shipped.query("benefit-cost", **TO_HIGH_CODE | inputs, **TWO_POINTS)
    assert refusal.value.field == field


def test_openquakes_rule_gets_the_same_frequent_events(shipped):
    exact, theirs = (
        np.diff(
            ends(
                shipped.query("risk", id="hazus.C1L.low.pga", **TWO_POINTS, rule=rule),
                "annual_rate",
            ),
            axis=0,
        )
        for rule in ("exact", "openquake")
    )
    assert theirs == pytest.approx(exact)


@pytest.fixture(scope="module")
def cities(shipped):
    """Each city's PGA curve, and the annual loss on the whole of it."""
    curves = city_curves(shipped).values()
    return [(one, annual_loss(shipped.query("lookup", **BUILDING, points=one))) for one in curves]


@given(city=st.integers(0, 11), first=st.integers(0, 18))
def test_the_range_contains_a_citys_answer_whatever_is_cut_from_its_lower_end(
    shipped, cities, city, first
):
    curve, truth = cities[city]
    assert outcome(shipped, curve[first:], truth)[1] == pytest.approx(1, abs=0.005)


@given(city=st.integers(0, 11), pair=st.sets(st.integers(0, 19), min_size=2, max_size=2))
def test_two_points_of_a_city_contain_its_answer_or_warn_or_nearly_do(shipped, cities, city, pair):
    curve, truth = cities[city]
    where, factor = outcome(shipped, [curve[at] for at in sorted(pair)], truth)
    assert where in ("inside", "below, warned", "above, warned") or factor < 1.21


def test_the_usual_two_points_miss_a_citys_answer_by_a_tenth_at_most(shipped, cities):
    factors = [outcome(shipped, at_periods(one, 475, 2475), truth)[1] for one, truth in cities]
    assert factors.count(1) >= 9
    assert max(factors) < 1.11


def test_the_earlier_rule_continues_the_slope_of_the_response(shipped):
    """The expected value is the one that version 0.1 gives."""
    asked = {**C1L, "place": "Pohang Buk-gu", "site_class": "S4", "earlier_rule": "response-slope"}
    assert shipped.query("lookup", **asked)["frequent_events_add"] == pytest.approx(
        0.01906, rel=1e-3
    )
