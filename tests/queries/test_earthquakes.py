import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fragcat import InputError
from tests.support.records import add

LOW = "hazus.C1L.low.capacity"
MILD = {"sa_short": 0.3, "sa_1s": 0.12}
RUINOUS = {"sa_short": 4, "sa_1s": 2}


def point(catalog, id=LOW, **inputs):
    return catalog.query("performance-point", id=id, **inputs)


def test_every_hazus_class_is_solved_together_as_it_is_alone(shipped):
    ids = shipped.search(kind="capacity").index
    together = shipped.performance_points(ids, sa_short="1 g", sa_1s="0.5 g", duration="moderate")
    assert len(together) == 128
    assert together["sd_cm"].between(0.1, 300).all()
    for id in ids[::16]:
        alone = point(shipped, id, sa_short=1, sa_1s=0.5, duration="moderate")
        assert together.loc[id, "sd_cm"] == pytest.approx(alone["sd_cm"], rel=1e-9)
        assert alone["records"][-1] == id.replace("capacity", "sd@1")


def test_the_hazus_option_uses_the_records_elastic_damping(shipped):
    result = point(shipped, sa_short=0.01, sa_1s=1, duration="short")
    reduced = 0.01 * (3.21 - 0.68 * math.log(10)) / 2.12
    assert (result["outcome"], result["sd_cm"]) == (
        "elastic",
        pytest.approx(2.54 * 0.098 * reduced / 0.062),
    )


def test_a_typed_spectrum_gives_the_recomputed_point(shipped):
    result = point(
        shipped,
        "hazus.C1L.low.sd",
        behaviour="A",
        spectrum=["4=5 %g", "0=0.2 g", "0.1=0.5", "0.4 s=0.5"],
    )
    assert result["sd_cm"] == pytest.approx(2.4768, rel=0.005)


def test_a_point_beyond_the_ultimate_is_returned_with_a_warning(shipped):
    result = point(shipped, **RUINOUS)
    assert result["outcome"] == "beyond the ultimate point"
    assert "3.73 cm" in result["warnings"][0]


def test_no_performance_point_is_a_stated_outcome(shipped):
    result = point(shipped, spectrum=["0=2", "1.5=2"])
    assert (result["outcome"], "sd_cm" in result, "probability" in result) == (
        "no performance point",
        False,
        False,
    )
    assert result["sd_at_least_cm"] == pytest.approx(
        100 * 0.187 * 9.80665 * (1.5 / (2 * math.pi)) ** 2
    )


def test_no_shaking_is_no_damage(shipped):
    assert point(shipped, sa_short=0, sa_1s=0)["probability"] == [1, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("inputs", "range_"),
    [
        ({"magnitude": 4.5}, "5 to 8.5"),
        ({"distance": "200 mi"}, "0 to 200 km"),
        ({"vs30": 100}, "180 to 1500 m/s"),
    ],
)
def test_input_outside_the_ground_motion_model_names_the_range(shipped, inputs, range_):
    assert range_ in point(shipped, **{"magnitude": 6, "distance": 30} | inputs)["warnings"][0]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({}, "Give one of"),
        ({"sa_short": 1}, "Give one of"),
        ({**MILD, "magnitude": 6, "distance": 5}, "Give one of"),
        ({"sa_short": "3 cm", "sa_1s": 1}, "unit of length"),
        ({"magnitude": 6, "distance": 5, "dip": 45, "rx": 3}, "needs `rjb` and `width`"),
        ({"magnitude": 6, "distance": 5, "ztor": 9}, "cannot be less than `ztor`"),
        ({"spectrum": ["1=0.2", "2=0.1"]}, "starts above the period"),
        ({"id": "hazus.C1L.low.pga", **MILD}, "use a curve on SD"),
        ({"id": "nema.URML.displacement", **MILD}, "No class links"),
    ],
)
def test_a_wrong_request_says_why(shipped, inputs, cause):
    with pytest.raises(InputError, match=cause):
        point(shipped, **inputs)


def test_the_capacity_is_degraded_by_the_factors_at_the_earlier_response(shipped):
    strong = {"sa_short": 0.5, "sa_1s": 0.2}
    first, second = (
        s["response"]
        for s in shipped.query("sequence", id=LOW, events=[strong] * 2, behaviour="A")["steps"]
    )
    along = (2.4768 / 2.54 - 0.9) / (1.44 - 0.9)  # From the slight median to the moderate one.
    stiffness, strength, deformation = 0.9 - 0.4 * along, 1 - 0.2 * along, 1 - 0.1 * along
    factors = np.array(second["capacity_cm_g"]) / first["capacity_cm_g"]
    assert factors == pytest.approx(
        [strength / stiffness, strength, deformation, strength], rel=1e-3
    )


def test_the_presets_differ_as_the_papers_scenarios_do(shipped):
    steps = {
        n: [s["response"]["sd_cm"] for s in shipped.query("sequence", id=LOW, preset=n)["steps"]]
        for n in range(1, 7)
    }
    assert steps[3] == steps[2] * 2
    assert (steps[5][0], steps[4][0], steps[6][0]) == (*steps[1], *steps[2], *steps[2])
    assert steps[4][1] > steps[3][1] > steps[1][0]


def test_a_lost_building_is_a_stated_outcome(shipped):
    result = shipped.query("sequence", id=LOW, events=[RUINOUS, MILD, MILD])
    assert [step["response"]["outcome"] for step in result["steps"][1:]] == ["already lost"] * 2
    assert result["probability"] == pytest.approx([0, 0, 0, 0, 1], abs=0.001)
    json.dumps(result, allow_nan=False)


def test_the_damaged_buildings_record_predicts_the_next_event(catalog):
    events = [{"sa_short": 0.5, "sa_1s": 0.2}, MILD]
    damaged = catalog.query("sequence", id=LOW, events=events[:1])["record"]
    both = catalog.query("sequence", id=LOW, events=events)
    second = both["steps"][1]["response"]
    found = catalog.query(
        "damage",
        id=add(catalog, "damaged", damaged),
        at=f"{second['sd_cm'] - second['residual_cm']} cm",
    )
    assert found["probability"] == pytest.approx(both["probability"], abs=1e-3)

    lineage = catalog.show("damaged")["content"]["derivation"]
    assert (
        catalog.query(lineage["method"], **lineage["inputs"], pin=lineage["records"])["record"]
        == damaged
    )


EVENTS = st.lists(
    st.fixed_dictionaries({"sa_short": st.floats(0, 3), "sa_1s": st.floats(0, 1.5)}),
    min_size=2,
    max_size=5,
)


@given(EVENTS, st.booleans(), st.sampled_from(["C1L.low", "W1.high", "URML.pre", "S1H.moderate"]))
def test_probabilities_sum_to_one_and_damage_never_falls_when_an_event_is_added(
    shipped, events, carry, building
):
    inputs = {"id": f"hazus.{building}.sd", "carry_damage": carry}
    shorter, longer = (
        shipped.query("sequence", events=some, **inputs) for some in (events[:-1], events)
    )
    assert min(longer["probability"]) >= 0
    assert sum(longer["probability"]) == pytest.approx(1)
    assert all(np.array(longer["exceedance"]) >= np.array(shorter["exceedance"]) - 1e-15)


@given(st.floats(0.01, 3), st.floats(0.01, 1.5))
def test_a_response_does_not_depend_on_the_unit(shipped, sa_short, sa_1s):
    in_g = point(shipped, sa_short=f"{sa_short} g", sa_1s=f"{sa_1s} g")
    in_others = point(
        shipped, sa_short=f"{980.665 * sa_short} gal", sa_1s=f"{9.80665 * sa_1s} m/s2"
    )
    assert in_others["sd_cm"] == pytest.approx(in_g["sd_cm"], rel=1e-6)


def after_each(catalog, mainshock, aftershocks, **inputs):
    events = [f"sa-short={g} g, sa-1s={0.4 * g} g" for g in (mainshock, *aftershocks)]
    result = catalog.query("sequence", id="hazus.URML.pre.sd", events=events, **inputs)
    return [step["exceedance"] for step in result["steps"]]


@pytest.mark.parametrize("mainshock", [0.3, 1.0, 1.4, 2.5], ids=["weak", "heavy", "lost", "ruin"])
def test_an_event_of_no_intensity_changes_nothing(shipped, mainshock):
    first, *later = after_each(shipped, mainshock, [0, 1e-7, 1e-7])
    assert later == [pytest.approx(first, abs=1e-4)] * 3


def test_the_papers_rule_counts_the_residual_displacement_again_at_every_event(shipped):
    """By that rule, an independent calculation takes complete damage from 46.5 % to 72.1 %."""
    weak = [0.001] * 5
    ours, papers = (after_each(shipped, 1.5, weak, aftershock_rule=r) for r in (None, "paper"))
    assert [papers[0][-1], papers[-1][-1]] == pytest.approx([0.465, 0.721], abs=0.001)
    assert ours[-1][-1] == pytest.approx(0.465, abs=0.01)


def test_a_later_event_adds_its_conditional_exceedance(shipped):
    first, second = shipped.query("sequence", id=LOW, events=[MILD, MILD])["steps"]
    medians_cm, betas = 2.54 * np.array([0.9, 1.44, 3.6, 9]), np.array([0.95, 0.91, 0.85, 0.97])
    left, whole = (
        stats.norm.cdf(np.log(second["response"][key] / medians_cm) / betas)
        for key in ("residual_cm", "sd_cm")
    )
    survives = (1 - np.array(first["exceedance"])) * (1 - whole) / (1 - left)
    assert second["exceedance"] == pytest.approx(1 - survives, abs=1e-3)


def test_a_damaged_buildings_curve_is_not_made_worse_by_nothing(catalog):
    result = catalog.query("sequence", id=LOW, events=[MILD])
    catalog.save("mine.damaged", result["record"], reason="For a test")
    again = catalog.query("sequence", id="mine.damaged", at=["0 cm"] * 4)
    assert again["exceedance"] == pytest.approx(result["exceedance"], abs=1e-8)
