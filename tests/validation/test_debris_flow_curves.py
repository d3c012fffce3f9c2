"""Choi, Ham & Lee (2020)."""

import math

import pytest


@pytest.mark.parametrize(
    ("code", "force_mn", "published"),
    [
        ("URML", 1.67, 0.61),
        ("URML", 2.90, 0.83),
        ("URML", 8.00, 0.99),
        ("C2M", 2.19, 0.43),
        ("C2M", 2.67, 0.47),
        ("URML", 4, 0.91),
        ("C3L1", 4, 0.76),
        ("C2L1", 4, 0.61),
        ("C1L1", 4, 0.45),
        # The text prints the next two for 2 MN, and 0.30 for the last.
        ("C2L1", 6, 0.69),
        ("C2L2", 6, 0.65),
        ("C3M", 2, 0.27),
    ],
)
def test_published_curve_values(shipped, code, force_mn, published):
    result = shipped.query("damage", id=f"debris-flow.{code}", at=f"{force_mn} MN")
    assert result["mean_damage_ratio"] == pytest.approx(published, abs=0.01)


def test_recomputed_mean_damage_at_a_displacement(shipped):
    result = shipped.query("damage", id="nema.URML.displacement", at="8.2638 mm")
    assert result["mean_damage_ratio"] == pytest.approx(0.04236, abs=5e-6)


def test_recomputed_displacement_of_a_small_house(shipped):
    flow = {"depth": "1.5 m", "velocity": "18 km/h", "area": "12 m2"}
    result = shipped.query(
        "debris-flow", building_class="nema.URML", storeys=2, floor_area=100, value=1e5, **flow
    )
    found = [result[key] for key in ("period_s", "stiffness_mn_m", "displacement_mm")]
    assert found == pytest.approx([0.18785, 149.92, 8.2638], rel=5e-5)
    assert result["loss"] == pytest.approx(4236, abs=0.5)


def test_a_floor_area_is_shown_beside_the_class_curve_and_the_observations(shipped):
    asked = {"building_class": "nema.URML", "force": 1.67, "storeys": 2}
    result = shipped.query("debris-flow", **asked, floor_area=140)
    assert result["mean_damage_ratio"] == pytest.approx(0.19, abs=0.01)
    assert result["class_curve_damage_ratio"] == pytest.approx(0.61, abs=0.01)  # Published.
    assert result["observations"][0] == {"force": 1.67, "damage_ratio": 0.6}
    assert result["damage_at_observations"][0] == pytest.approx(result["mean_damage_ratio"])
    unlike_class, unlike_observed = result["warnings"]
    assert "its class gives 61 %" in unlike_class
    assert "60 % was observed" in unlike_observed
    assert shipped.query("debris-flow", **asked, floor_area=57)["warnings"] == []


def derived(catalog, code, flexibility):
    return catalog.query(
        "debris-flow-curve", building_class=f"nema.{code}", flexibility=flexibility
    )


@pytest.mark.parametrize(
    ("code", "flexibility", "fit"),
    [("URML", 23.58, (0.277, 0.800)), ("C1L1", 18.36, (1.513, 0.994))],
)
def test_recomputed_fits(shipped, code, flexibility, fit):
    result = derived(shipped, code, flexibility)
    assert (result["log_mean"], result["beta"]) == pytest.approx(fit, abs=0.001)


def test_with_the_published_mean_every_dispersion_is_within_8_per_cent(shipped):
    ids = shipped.search(kind="vulnerability", hazard="debris flow").index
    assert len(ids) == 14
    for id in ids:
        published, flexibility = shipped.show(id)["content"]["curve"], 20.0
        for _ in range(8):
            result = derived(shipped, id.split(".")[1], flexibility)
            flexibility *= math.exp(result["log_mean"] - published["log_mean"])
        assert result["log_mean"] == pytest.approx(published["log_mean"], abs=1e-3)
        assert result["beta"] == pytest.approx(published["beta"], rel=0.08), id


@pytest.mark.parametrize(("code", "recomputed"), [("URML", 0.021), ("C2M", 0.028)])
def test_recomputed_rmse_of_the_published_curves(shipped, code, recomputed):
    assert derived(shipped, code, 30)["class_curve_rmse"] == pytest.approx(recomputed, abs=5e-4)
