"""Choi, Ham & Lee (2020)."""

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
