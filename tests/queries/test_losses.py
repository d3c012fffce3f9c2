import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fragcat import InputError
from fragcat_compute.earthquakes.capacity_spectrum import (
    CapacityCurves,
    Damping,
    performance_points,
)
from fragcat_compute.earthquakes.spectra import design_spectrum
from tests.support.records import (
    add,
    building_class,
    fragility,
    hazard_table,
    lognormal,
    power_law,
    record,
    table,
    vulnerability,
    with_first_median,
)

C1L = {"class": "hazus.C1L", "code_level": "low"}
PGA_MEDIANS = np.array([0.12, 0.15, 0.27, 0.45])
# Hazus RES1: the structure, the drift-sensitive parts and the acceleration-sensitive parts.
RES1 = np.array([[0.5, 2.3, 11.7, 23.4], [1.0, 5.0, 25.0, 50.0], [0.5, 2.7, 8.0, 26.6]]) / 100
CONTENTS = np.array([0.01, 0.05, 0.25, 0.5])


def in_each_state(exceedance):
    return -np.diff([*exceedance, 0])


def states_at(x, medians, betas):
    return in_each_state(stats.norm.cdf(np.log(x / np.array(medians)) / betas))


def test_with_only_pga_the_ratios_are_summed_and_the_answer_says_so(shipped):
    result = shipped.query(
        "lookup",
        **C1L,
        at="PGA=0.3 g",
        occupancy="res1",
        value=1e6,
        contents_value=1e5,
        occupants=200,
    )
    states, losses = states_at(0.3, PGA_MEDIANS, 0.64), result["losses"]
    assert losses["loss"] == pytest.approx(1e6 * states @ RES1.sum(axis=0))
    assert losses["contents_loss"] == pytest.approx(1e5 * states @ CONTENTS)
    deaths = np.array([0, 0, 0.001, 0.87 * 0.01 + 0.13 * 10]) / 100  # 13 % of complete is collapse.
    assert losses["casualties"]["severity 4"] == pytest.approx(200 * states @ deaths)
    assert "summed ratios" in result["losses_cover"][0]


def test_with_no_write_off_each_component_has_its_own_curves(shipped):
    asked = {"at": "SD=1 in", "occupancy": "RES1", "earlier_rule": "no-write-off"}
    losses = shipped.query("lookup", **C1L, **asked)["losses"]
    acceleration = np.interp(1, [0.098, 1.467], [0.062, 0.187])
    shaken = states_at(acceleration, [0.2, 0.4, 0.8, 1.6], np.array([0.65, 0.68, 0.68, 0.68]))
    expected = [
        states_at(1, [0.9, 1.44, 3.6, 9], np.array([0.95, 0.91, 0.85, 0.97])) @ RES1[0],
        states_at(1, [0.72, 1.44, 4.5, 9], np.array([0.99, 0.96, 0.9, 1.01])) @ RES1[1],
        shaken @ RES1[2],
    ]
    assert list(losses["components"].values()) == pytest.approx(expected)
    assert [losses["loss_ratio"], losses["contents_ratio"]] == pytest.approx(
        [sum(expected), shaken @ CONTENTS]
    )


@pytest.mark.parametrize(
    ("rules", "expected", "within"),
    [((), [0.7771, 0.3590], 1e-4), ("no-write-off", [0.443, 0.013], 1e-3)],
)
def test_recomputed_write_off_at_a_displacement(shipped, rules, expected, within):
    result = shipped.query("lookup", **C1L, at="SD=40 cm", occupancy="COM4", earlier_rule=rules)
    ours = [result["losses"][key] for key in ("loss_ratio", "contents_ratio")]
    assert ours == pytest.approx(expected, abs=within)
    assert len(result["warnings"]) == bool(rules)


@pytest.mark.parametrize(
    "route",
    [
        {"at": "PGA=4 g"},
        {"at": "SD=5 m"},
        {"at": "SA(1.0)=15 g", "conversion": "equal-displacement", "period": 1},
        {"at": "SA(1.0)=8 g", "conversion": "capacity-spectrum"},
        {"sa_short": 15, "sa_1s": 8},
    ],
)
def test_a_ruined_building_is_a_total_loss_on_every_route(shipped, route):
    losses = shipped.query("lookup", **C1L, occupancy="COM4", **route)["losses"]
    assert [losses["loss_ratio"], losses["contents_ratio"]] == pytest.approx([1, 0.5], abs=0.002)


def test_a_part_costs_the_same_alone_and_in_the_whole_building(shipped):
    asked, part = {**C1L, "at": "SD=40 cm", "occupancy": "COM4"}, "nonstructural-drift"
    alone = shipped.query("lookup", **asked, component=part)["losses"]["loss_ratio"]
    assert alone == pytest.approx(shipped.query("lookup", **asked)["losses"]["components"][part])


def test_two_prices_of_one_damage_are_explained(command):
    output = command("lookup", "nema.C3M", "--at", "SD=40 mm", "--occupancy", "RES3").output
    (line,) = [line for line in output.splitlines() if "9.63 %" in line]
    assert "debris-flow.damage-ratios" in line
    assert "The repair cost differs" in line


@pytest.mark.parametrize(("code", "count"), [("URML", 1), ("C1L", 0)])
def test_a_casualty_rate_that_falls_with_damage_has_a_caveat(shipped, code, count):
    asked = {"code_level": "pre", "at": "PGA=0.3 g", "occupancy": "RES3"}
    covers = shipped.query("lookup", building_class=f"hazus.{code}", **asked)["losses_cover"]
    assert sum("severity 2 falls from 0.4 % at moderate" in one for one in covers) == count


def test_an_occupancy_may_have_an_inventorys_suffix(shipped):
    ours, plain = (
        shipped.query("lookup", **C1L, at="PGA=0.3 g", occupancy=code) for code in ("RES3A", "RES3")
    )
    assert ours["losses"] == plain["losses"]


def test_the_expected_annual_loss_has_a_closed_form(catalog):
    site = add(catalog, "site", power_law(1e-5, 2.5))
    result = catalog.query(
        "lookup", **C1L, site=site, occupancy="RES1", value=1e6, return_periods=[1000]
    )
    rates = 1e-5 * PGA_MEDIANS**-2.5 * math.exp((2.5 * 0.64) ** 2 / 2)
    assert result["annual_losses"]["loss"] == pytest.approx(
        1e6 * in_each_state(rates) @ RES1.sum(axis=0), rel=1e-6
    )

    def mean_loss_at(rate):
        return states_at((1e-5 / rate) ** 0.4, PGA_MEDIANS, 0.64) @ RES1.sum(axis=0)

    assert result["damage_at_return_periods"][0]["losses"]["loss_ratio"] == pytest.approx(
        mean_loss_at(1e-3)
    )
    curve = result["loss_exceedance"]
    assert curve["loss_ratio"] == pytest.approx(
        [mean_loss_at(rate) for rate in curve["annual_rate"]]
    )


def test_a_loss_at_a_return_period_outside_the_curve_is_out_of_range(shipped):
    result = shipped.query(
        "lookup", **C1L, points=["475=0.1 g", "2475=0.2 g"], occupancy="RES1", return_periods=[50]
    )
    assert result["damage_at_return_periods"] == [{"return_period": 50, "out_of_range": True}]
    assert max(result["loss_exceedance"]["annual_rate"]) <= 1 / 475


def test_repair_costs_above_replacement_are_capped_and_flagged(catalog):
    rows = [{"name": name, "values": [10, 20, 40, 70]} for name in ("structural", "finishes")]
    model = {
        "form": "by state",
        "states": ["slight", "moderate", "extensive", "complete"],
        "rows": rows,
    }
    add(
        catalog,
        "ours",
        record(
            "consequence", quantity="repair cost", unit="%", model=model, asset={"occupancy": "LAB"}
        ),
    )
    result = catalog.query("lookup", **C1L, at="PGA=3 g", occupancy="LAB", value=100)
    assert result["losses"]["loss"] == 100
    assert "capped" in result["warnings"][-1]


def test_a_weighted_class_gives_the_weighted_amount(catalog):
    links = [
        {
            "record": add(catalog, f"v{loss}", vulnerability(table([0.1, 1], [loss, loss]))),
            "weight": weight,
        }
        for loss, weight in [(0.1, 0.7), (0.3, 0.3)]
    ]
    add(catalog, "test.MIX", building_class("MIX", links))
    assert catalog.query("lookup", building_class="MIX", at="PGA=0.5 g", value=100)["losses"][
        "loss"
    ] == pytest.approx(16)


def test_equal_displacement_at_a_stated_period(shipped):
    inputs = {
        "class": "nema.URML",
        "site": "memphis.sa",
        "conversion": "equal-displacement",
        "period": 0.5,
    }
    result = shipped.query("lookup", **inputs)
    median_sa = 0.060 / (9.80665 * (0.5 / (2 * math.pi)) ** 2)
    expected = 0.000261 * 0.5**-1.1793 * median_sa**-1.18 * math.exp((1.18 * 0.69) ** 2 / 2)
    assert result["annual_rate"][3] == pytest.approx(expected, rel=1e-9)
    assert "equal-displacement rule at 0.5 s" in result["chosen"]["why"][2]


@pytest.mark.parametrize("site", ["memphis.sa", "table"])
def test_the_capacity_spectrum_step_agrees_with_solving_each_event(catalog, site):
    sa = np.geomspace(0.004, 40, 2001)
    add(
        catalog,
        "table",
        hazard_table(
            sa[::250], 0.000261 * sa[::250] ** -1.18, {"name": "SA", "period": 1, "unit": "g"}
        ),
    )
    result = catalog.query(
        "lookup", **C1L, site=site, conversion="capacity-spectrum", behaviour="A"
    )

    curve = CapacityCurves(*np.array([[0.098 * 0.0254], [0.062], [1.467 * 0.0254], [0.187]]))
    middle, rates = np.sqrt(sa[:-1] * sa[1:]), 0.000261 * sa**-1.18
    inches = (
        performance_points(curve, design_spectrum(middle / 0.4, middle), Damping("A")).sd / 0.0254
    )
    expected = stats.lognorm(0.85, scale=3.6).cdf(inches) @ -np.diff(rates) + rates[-1]
    assert result["annual_rate"][2] == pytest.approx(expected, rel=0.002)


def test_a_conversion_at_one_intensity_is_the_recomputed_performance_point(shipped):
    result = shipped.query(
        "lookup", **C1L, at="SA(1.0)=0.4 g", conversion="capacity-spectrum", behaviour="C"
    )
    assert result["intensity"]["value"] * 2.54 == pytest.approx(13.3139, rel=0.005)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"site": "memphis.sa"}, "Set `conversion`"),
        ({"site": "memphis.sa", "conversion": "equal-displacement"}, "needs the building's period"),
        ({"site": "korea-harbour.pga", "conversion": "capacity-spectrum"}, "not from PGA"),
        ({"at": "0.3 g", "conversion": "capacity-spectrum"}, "Name the measure"),
        ({"at": "SA(1)=0.3 g", "conversion": "equal-displacement", "period": 0.4}, r"is SA\(1\)"),
        (
            {
                "class": "nema.URML",
                "code_level": None,
                "site": "memphis.sa",
                "conversion": "capacity-spectrum",
            },
            "no capacity",
        ),
        ({"at": "PGA=0.3 g", "value": 100}, "Set `occupancy`"),
        ({"at": "PGA=0.3 g", "occupancy": "RES9"}, "RES6"),
    ],
)
def test_a_loss_that_cannot_be_worked_out_says_why(shipped, inputs, cause):
    with pytest.raises(InputError, match=cause):
        shipped.query("lookup", **C1L | inputs)


def test_a_ranking_is_the_lookups_in_order(shipped):
    inputs = {"site": "korea-harbour.pga", "occupancy": "RES3", "value": 1e6}
    ranking = shipped.rank(["C1L=high", "C1L=pre", "C1L"], code_level="low", **inputs)
    assert ranking["code_level"].tolist() == ["pre", "low", "high"]
    assert (
        ranking["annual_loss"][1]
        == shipped.query("lookup", **C1L, **inputs)["annual_losses"]["loss"]
    )


@pytest.mark.parametrize(
    ("rate", "annuity"), [("5 %", (1 - math.exp(-2.5)) / 0.05), (0, 50), (1e-14, 50)]
)
def test_the_benefit_cost_ratio_and_its_limit_at_no_interest(catalog, rate, annuity):
    add(catalog, "before", vulnerability(lognormal(0.8, 0.5)))
    add(catalog, "after", vulnerability(lognormal(1.6, 0.5)))
    inputs = {
        "before": "before",
        "after": "after",
        "value": 1e6,
        "cost": 1e4,
        "discount_rate": rate,
    }
    result = catalog.query(
        "benefit-cost", **inputs, site=add(catalog, "site", power_law(1e-4, 2.5))
    )
    assert result["benefit_cost_ratio"] == pytest.approx(
        100 * 3.81564e-4 * (1 - 2**-2.5) * annuity, rel=1e-5
    )


def test_benefit_cost_of_demand_models(shipped):
    pair = {"before": "memphis-hospital.brace-0", "after": "memphis-hospital.brace-20"}
    result = shipped.query(
        "benefit-cost",
        **pair,
        consequence="memphis-hospital.economic-loss",
        value=1,
        cost=1,
        discount_rate=0,
    )
    assert result["benefit"] == pytest.approx(50 * (1.72608 - 0.39894), rel=0.001)


def test_what_a_demand_models_loss_leaves_out_is_said(catalog):
    usual = "memphis-hospital.brace-20"
    held = {"valid_range": {"upper": 0.5, "clamp": True}}
    add(catalog, "held", catalog.show(usual)["content"] | held)
    inputs = {"consequence": "memphis-hospital.economic-loss", "value": 1, "cost": 1}
    result = catalog.query("benefit-cost", before=usual, after="held", occupancy="RES1", **inputs)
    said = " ".join(result["warnings"])
    assert "Before: The occupancy was not used" in said
    assert "After: held is meant to be held level" in said
    assert f"{usual} is meant to be" not in said


def test_a_users_own_family_and_site_work_like_the_shipped_ones(catalog):
    for area in (0, 20):
        content = catalog.show(f"memphis-hospital.brace-{area}")["content"]
        content["demand"]["unit"], content["a"] = "%", 100 * content["a"]
        content["measure"] = {"name": "PGA", "unit": "g"}
        content["retrofit"]["family"] = "ours"
        add(catalog, f"ours.{area}", content)
    levels = np.geomspace(1e-5, 10, 7)
    add(catalog, "ours.site", hazard_table(levels, 5.35e-4 * levels**-1.18))
    inputs = {
        "economic_loss": "memphis-hospital.economic-loss",
        "floor_area": "1 ft2",
        "occupants": 0,
    }
    ours = catalog.retrofit("ours", site="ours.site", costs=[0, 1], **inputs)
    assert ours.loc[20, "largest_event_economic_loss"] == pytest.approx(9.9313, rel=0.001)


def test_a_fragility_with_no_ratios_has_no_benefit_to_count(catalog):
    add(catalog, "bare", fragility(lognormal(0.3, 0.5)))
    with pytest.raises(InputError, match="no damage ratios"):
        catalog.query(
            "benefit-cost", before="bare", after="bare", site="korea-harbour.pga", value=1, cost=1
        )


@given(
    st.floats(0, 50), st.sampled_from([("mm", 25.4), ("m", 0.0254), ("ft", 1 / 12), ("yd", 1 / 36)])
)
def test_a_loss_does_not_depend_on_the_unit(shipped, inches, other):
    found = [
        shipped.query("lookup", **C1L, at=f"SD={inches * size} {unit}", occupancy="RES1")["losses"][
            "loss_ratio"
        ]
        for unit, size in (("in", 1), other)
    ]
    assert found[1] == pytest.approx(found[0], rel=1e-9, abs=1e-15)


@pytest.mark.parametrize(("before", "after"), [("{id}@1", "{id}"), ("{id}", "{id}@3")])
def test_pins_repeat_a_result_that_uses_two_revisions_of_one_record(catalog, before, after):
    id = "hazus.C1L.low.pga"
    catalog.save(f"{id}@1", with_first_median(catalog, id, 0.13), reason="Test")
    catalog.save(f"{id}@2", with_first_median(catalog, id, 0.14), reason="Test", status="draft")
    inputs = {
        "before": before.format(id=id),
        "after": after.format(id=id),
        "site": "korea-harbour.pga",
        "occupancy": "RES1",
        "value": 1e6,
        "cost": 1,
    }
    first = catalog.query("benefit-cost", **inputs)
    catalog.review(f"{id}@3", "publish")
    again = catalog.query("benefit-cost", **inputs, pin=first["records"])
    assert again["benefit"] == first["benefit"] > 0


@pytest.mark.parametrize(
    ("sa", "warning"), [(0.4, "beyond its ultimate displacement"), (19, "no performance point")]
)
def test_a_conversion_past_the_capacity_curve_is_flagged(shipped, sa, warning):
    inputs = {**C1L, "conversion": "capacity-spectrum"}
    assert warning in shipped.query("lookup", **inputs, at=f"SA(1)={sa} g")["warnings"][0]
    assert shipped.query("lookup", **inputs, at="SA(1)=0.05 g")["warnings"] == []
