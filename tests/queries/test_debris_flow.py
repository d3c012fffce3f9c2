import pytest

from fragcat import InputError

URML = {"class": "nema.URML"}
HOUSE = {**URML, "storeys": 2, "floor_area": "60 m2"}


def test_a_flow_with_no_building_size_reads_the_class_curve_at_its_force(shipped):
    result = shipped.query("debris-flow", **URML, depth=2, velocity=6, area=20, value=100)
    force = 1800 * 20 * (9.80665 + 36) / 1e6
    assert result["force_mn"] == pytest.approx(force)
    assert result["loss"] == pytest.approx(
        100 * shipped.query("damage", id="debris-flow.URML", at=force)["mean_damage_ratio"]
    )


def test_a_derived_curve_is_saved_with_its_lineage_and_follows_the_mechanics(command, catalog):
    command.json(
        "debris-flow-curve",
        "nema.URML",
        "--storeys",
        2,
        "--floor-area",
        "60 m2",
        "--save",
        "ours.house",
    )
    saved = catalog.show("ours.house@1")
    assert saved["status"] == "draft"
    assert "nema.URML.displacement@1" in saved["content"]["derivation"]["records"]
    direct = catalog.query("debris-flow", **HOUSE, force="1500 kN")["mean_damage_ratio"]
    assert catalog.query("damage", id="ours.house@1", at="1.5 MN")[
        "mean_damage_ratio"
    ] == pytest.approx(direct, abs=0.01)


def test_own_observations_replace_the_classs(shipped):
    result = shipped.query("debris-flow-curve", **HOUSE, observations=["0 MN=0.3", "1000 MN=0.6"])
    assert result["rmse"] == pytest.approx(((0.3**2 + 0.4**2) / 2) ** 0.5)


def test_a_force_beyond_the_curves_range_names_the_range(shipped):
    assert "0 to 20 MN" in shipped.query("debris-flow", **URML, force=25)["warnings"][0]


@pytest.mark.parametrize(
    ("name", "inputs", "cause"),
    [
        ("debris-flow", {**URML, "depth": 1, "velocity": 2}, "all of `depth`, `velocity`"),
        ("debris-flow", {**URML, "force": 1, "depth": 1}, "Give `force`, or"),
        ("debris-flow", {**URML, "force": 1, "floor_area": 50}, "also needs: `storeys`"),
        ("debris-flow", {**HOUSE, "force": 1, "storeys": 6}, "does not fit the storeys"),
        ("debris-flow-curve", URML, "or else `flexibility`"),
        ("debris-flow-curve", {**URML, "flexibility": 1e-4}, "below 1 %"),
    ],
)
def test_a_wrong_request_says_why(shipped, name, inputs, cause):
    with pytest.raises(InputError, match=cause):
        shipped.query(name, **inputs)
