import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fragcat import InputError
from fragcat_compute.damage.states import CurveSet, state_probabilities
from fragcat_compute.forms.lognormal import Lognormal
from tests.support.records import add, fragility, lognormal, record, table, vulnerability

C1L = "hazus.C1L.low.pga"
FLOOD = {"name": "flood depth", "unit": "m"}


def damage(catalog, content, at, **options):
    return catalog.query("damage", id=add(catalog, "curve", content), at=at, **options)


def test_crossing_curves_give_no_negative_probability(catalog):
    result = damage(catalog, fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9)), "0.15 g")
    assert result["probability"] == pytest.approx([0.9095, 0, 0.0905], abs=5e-5)
    assert "cross" in result["warnings"][0]


@pytest.mark.parametrize(
    ("at", "in_g"),
    [
        ("0.3 g", 0.3),
        ("0.3g", 0.3),
        ("30 %g", 0.3),
        ("30 % g", 0.3),
        ("294 gal", 2.94 / 9.80665),
        ("294 Gal", 2.94 / 9.80665),
        ("2.94 m/s2", 2.94 / 9.80665),
        ("2.94 m/s²", 2.94 / 9.80665),
        ("2.94 m/s^2", 2.94 / 9.80665),
        ("10 ft/s**2", 3.048 / 9.80665),
        ("pga = ０.３ g", 0.3),
    ],
)
def test_any_acceleration_unit(shipped, at, in_g):
    result = shipped.query("damage", id=C1L, at=at)
    assert result["exceedance"][3] == pytest.approx(stats.lognorm(0.64, scale=0.45).cdf(in_g))
    assert result["warnings"] == []


def test_a_drift_in_per_cent(catalog):
    curve = fragility(lognormal(0.01, 0.4), measure={"name": "drift", "unit": "ratio"})
    assert damage(catalog, curve, "1 %")["exceedance"] == pytest.approx([0.5])


def test_a_bare_number_is_in_the_records_unit_and_the_answer_says_so(shipped):
    result = shipped.query("damage", id="hazus.C1L.high.sd", at=0.9)
    assert result["exceedance"][0] == pytest.approx(0.5)
    assert "the record's unit, in" in result["warnings"][0]


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        ("", "empty"),
        ("NA", "'NA' is not a number"),
        ("nan g", "not a number"),
        (math.nan, "not a finite"),
        ("1e999 g", "not a finite"),
        (10**400, "not a quantity"),
        (True, "not a quantity"),
        ("-0.1 g", "PGA cannot be negative"),
        ("0,3 g", "comma"),
        ("10² g", "not a unit"),
        ("3 cm", "cm is a unit of length, but acceleration"),
        ("30 %", "unit of ratio"),
        ("3 kg", "not a unit of intensity"),
        ("1 m**9**9**9", "not a unit"),
        ("SA(0.3)=0.3 g", r"SA\(0.3\), but the record needs PGA"),
        ("SA=0.3 g", "needs its period"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_intensity_is_refused_with_its_cause(shipped, at, cause):
    with pytest.raises(InputError, match=cause) as caught:
        shipped.query("damage", id=C1L, at=at)
    assert caught.value.field == "at"


@pytest.mark.parametrize("missing", ["", "NA", np.nan, None, pd.NA])
def test_a_missing_intensity_in_an_array_names_its_row(shipped, missing):
    with pytest.raises(InputError, match="Row 2"):
        shipped.damage(C1L, [0.1, missing, 0.3], unit="g")


def test_zero_intensity_is_no_damage(shipped):
    assert shipped.query("damage", id=C1L, at="0 g")["probability"] == [1, 0, 0, 0, 0]


def test_flood_depth_may_be_negative(catalog):
    add(catalog, "flood", vulnerability(table([-1, 0, 1], [0, 0.1, 0.3]), FLOOD))
    ratios = catalog.damage("flood", [-0.5, 0, -2, 9], unit="m")["mean_damage_ratio"]
    assert ratios.tolist() == pytest.approx([0.05, 0.1, 0, 0.3])


def test_a_table_ramps_up_from_its_no_damage_limit(catalog):
    add(catalog, "t", fragility(table([0.1, 0.5], [0.2, 0.8]), no_damage_limit=0.05))
    found = catalog.damage("t", [0.01, 0.05, 0.075, 0.3, 3], unit="g")["ds1"]
    assert found.tolist() == pytest.approx([0, 0, 0.1, 0.5, 0.8])


def test_a_formulas_no_damage_limit_is_inclusive_and_comes_before_clamping(catalog):
    limits = {"no_damage_limit": 0.05, "valid_range": {"lower": 0.2, "upper": 0.4, "clamp": True}}
    add(catalog, "c", fragility(lognormal(0.2, math.log(2)), **limits))
    found = catalog.damage("c", ["5 %g", "0.06 g", "9 g"])["ds1"]
    assert found.tolist() == pytest.approx([0, 0.5, stats.norm.cdf(1)])


def test_a_beta_distributed_loss_with_no_spread_is_its_mean(catalog):
    spread = {"distribution": "beta", "covs": [0, 0]}
    curve = vulnerability(table([0.1, 1], [0.2, 0.2]), spread=spread)
    assert damage(catalog, curve, "0.5 g")["mean_damage_ratio"] == 0.2


def test_weights_split_a_state(catalog):
    curve = fragility(lognormal(0.3, 0.5))
    curve["limit_states"][0]["weights"] = [0.87, 0.13]
    assert damage(catalog, curve, "0.3 g")["split_states"] == {"ds1": pytest.approx([0.435, 0.065])}


def test_repair_costs_use_the_row_of_the_curves_component(shipped):
    result = shipped.query(
        "damage", id="hazus.C1L.low.nsd", at="900 in", consequence="hazus.repair.RES1"
    )
    assert result["mean_damage_ratio"] == pytest.approx(0.50, abs=1e-4)
    assert "nonstructural-drift" in result["mean_damage_covers"]


@pytest.mark.parametrize(
    ("id", "consequence", "cause"),
    [
        (C1L, "hazus.contents", "for the component nonstructural-acceleration"),
        (C1L, "hazus.C1L.casualties", "does not hold damage ratios"),
        ("caisson-breakwater.pga", "debris-flow.damage-ratios", "has the states"),
    ],
)
def test_damage_ratios_that_do_not_fit_are_refused(shipped, id, consequence, cause):
    with pytest.raises(InputError, match=cause):
        shipped.query("damage", id=id, at="0.3 g", consequence=consequence)


def test_a_repair_cost_above_replacement_is_capped_and_flagged(catalog):
    model = {"form": "by state", "states": ["ds1"], "rows": [{"name": "all", "values": [120]}]}
    add(catalog, "cost", record("consequence", quantity="repair cost", unit="%", model=model))
    result = damage(catalog, fragility(lognormal(0.3, 0.5)), "0.3 g", consequence="cost")
    assert result["mean_damage_ratio"] == pytest.approx(0.5)
    assert "capped" in result["warnings"][0]


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        (lognormal(0.4, 0.6), stats.lognorm(0.6, scale=0.4).ppf(0.1)),
        ({"form": "normal", "mean": 0.5, "std": 0.1}, stats.norm(0.5, 0.1).ppf(0.1)),
        ({"form": "weibull", "scale": 0.5, "shape": 3}, stats.weibull_min(3, scale=0.5).ppf(0.1)),
        (table([0.2, 0.4, 0.6], [0, 0, 0.4]), 0.45),
    ],
)
def test_the_intensity_at_a_probability(catalog, curve, expected):
    add(catalog, "curve", fragility(curve))
    result = catalog.query("intensity", id="curve", probability="10 %", unit="gal")
    assert result["intensity"] == pytest.approx([expected * 980.665])


def test_the_inverse_follows_the_envelope_of_crossing_curves(catalog):
    add(catalog, "curve", fragility(lognormal(0.3, 0.3), lognormal(0.5, 0.9)))
    result = catalog.query("intensity", id="curve", probability=0.0905)
    assert result["intensity"] == pytest.approx([0.15, 0.15], rel=1e-3)


def test_a_probability_that_is_never_reached_is_out_of_range(catalog):
    add(catalog, "curve", fragility(table([0.1, 1], [0, 0.4])))
    result = catalog.query("intensity", id="curve", probability=0.5)
    assert result["intensity"] == [None]
    assert "out of range" in result["warnings"][0]


@pytest.mark.parametrize("probability", [0, 1, 50, "-3 %", "3 cm"])
def test_an_impossible_probability_is_refused(shipped, probability):
    with pytest.raises(InputError) as caught:
        shipped.intensity(C1L, probability)
    assert caught.value.field == "probability"


@given(
    st.lists(st.tuples(st.floats(0.01, 10), st.floats(0.01, 2)), min_size=1, max_size=6),
    st.floats(0, 1e3),
)
def test_state_probabilities_are_a_distribution(parameters, intensity):
    curves = CurveSet(tuple(Lognormal(*pair) for pair in sorted(parameters)))
    probabilities = state_probabilities(curves.exceedance(np.array([intensity])))
    assert probabilities.min() >= 0
    assert probabilities.sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("at", "count"), [("30 g", 1), ("30 %g", 0), ("3 g", 0)])
def test_an_impossible_intensity_suggests_another_unit(shipped, at, count):
    single = shipped.query("damage", id="hazus.W1.high.pga", at=at)["warnings"]
    many = shipped.damage("hazus.W1.high.pga", ["0.1 g", at]).attrs["warnings"]
    points = [f"475={at}", "2475=19 g" if count == 0 else "2475=60 g"]
    risk = shipped.query("risk", id="hazus.W1.high.pga", points=points, measure="PGA")["warnings"]
    for warnings in (single, many, risk):
        assert sum("beyond any real event" in one and "%g" in one for one in warnings) == count


@pytest.mark.parametrize(("rules", "expected"), [((), 0.65), ("cap-after-split", 0.74)])
def test_each_part_of_a_split_state_is_capped_at_replacement(catalog, rules, expected):
    state = {"name": "LS1", "curve": lognormal(0.1, 0.1), "weights": [0.7, 0.3]}
    add(catalog, "mine.curve", fragility() | {"limit_states": [state]})
    rows = [{"name": "building", "values": [0.5, 1.3]}]
    model = {"form": "by state", "states": ["DS1", "DS2"], "rows": rows}
    costs = record("consequence", quantity="repair cost", unit="ratio", model=model)
    asked = {"at": "4 g", "consequence": add(catalog, "mine.costs", costs), "earlier_rule": rules}
    result = catalog.query("damage", id="mine.curve", **asked)
    assert result["mean_damage_ratio"] == pytest.approx(expected)
    assert any("capped" in warning for warning in result["warnings"])


def test_every_door_names_the_version(shipped, command, client):
    ours = command("--version").output.split()[-1]
    assert shipped.damage("hazus.W1.high.pga", "0.3 g").attrs["fragcat_version"] == ours
    assert f"fragcat {ours}" in command("damage", "hazus.W1.high.pga", "--at", "0.3 g").output
    assert f"fragcat {ours}" in client.get("/lookup").text
    assert client.get("/risk?format=json").json["fragcat_version"] == ours
