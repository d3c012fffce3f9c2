"""Byun, Kim & Kim (accepted 2024), tables 6 to 9."""

import numpy as np
import pytest

from fragcat_compute.earthquakes import as08
from tests.validation.published import published_table

STATES = ["none", "slight", "moderate", "extensive", "complete"]
# The paper evidently used 0.80 for the high-code complete beta, where Hazus has 0.81.
POINTS_ALLOWED = {"low": 0.01, "high": 0.1}
ROWS = published_table("byun_2024_damage")
SINGLE_EVENTS = [row for row in ROWS if " " not in row["displacements_cm"]]


def assert_matches(result, row):
    assert result["states"] == STATES
    assert [100 * p for p in result["probability"]] == pytest.approx(
        [float(row[state]) for state in STATES], abs=POINTS_ALLOWED[row["code_level"]]
    )


@pytest.mark.parametrize("row", SINGLE_EVENTS, ids=lambda row: row["displacements_cm"])
def test_published_single_events(shipped, row):
    id, at = f"hazus.C1L.{row['code_level']}.sd", f"{row['displacements_cm']} cm"
    assert_matches(shipped.query("damage", id=id, at=at), row)


def displacements(row):
    return [f"{cm} cm" for cm in row["displacements_cm"].split()]


def test_all_120_published_values(shipped):
    assert len(ROWS) * len(STATES) == 120
    for row in ROWS:
        id = f"hazus.C1L.{row['code_level']}.sd"
        assert_matches(shipped.query("sequence", id=id, at=displacements(row)), row)


def test_a_complete_beta_of_080_brings_the_high_code_rows_as_close_as_the_low(catalog):
    content = catalog.show("hazus.C1L.high.sd")["content"]
    content["limit_states"][3]["curve"]["beta"] = 0.80
    catalog.save("as-in-the-paper", content, reason="Test")
    for row in (row for row in ROWS if row["code_level"] == "high"):
        result = catalog.query("sequence", id="as-in-the-paper", at=displacements(row))
        assert_matches(result, row | {"code_level": "low"})


@pytest.mark.parametrize(
    ("level", "sa_short", "sa_1s", "by_type"),
    [
        ("high", 0.05, 0.02, [0.1982, 0.1982, 0.1982]),
        ("high", 0.5, 0.2, [1.4401, 1.6425, 2.0230]),
        ("high", 1.0, 0.4, [3.5381, 4.3111, 5.6520]),
        ("low", 0.5, 0.2, [2.4768, 2.9128, 3.5894]),
        ("low", 1.0, 0.4, [7.9996, 9.8509, 13.3139]),
    ],
)
def test_recomputed_performance_points(shipped, level, sa_short, sa_1s, by_type):
    inputs = {"id": f"hazus.C1L.{level}.capacity", "sa_short": sa_short, "sa_1s": sa_1s}
    found = [
        shipped.query("performance-point", **inputs, behaviour=kind)["sd_cm"] for kind in "ABC"
    ]
    assert found == pytest.approx(by_type, rel=0.005)


@pytest.mark.parametrize(("level", "recomputed"), [("high", 0.3879), ("low", 0.2775)])
def test_recomputed_residual_ratio(shipped, level, recomputed):
    first, second = shipped.query("sequence", id=f"hazus.C1L.{level}.sd", preset=4)["steps"]
    ratio = second["response"]["residual_cm"] / first["response"]["sd_cm"]
    assert ratio == pytest.approx(recomputed, abs=1e-4)


def test_all_180_ground_motions_of_openquake():
    rows = [
        {name: float(value) for name, value in row.items()}
        for row in published_table("as08_openquake")
    ]
    assert len(rows) == 180
    for row in rows:
        scenario = as08.Scenario(
            magnitude=row["magnitude"],
            distance=row["rrup_km"],
            vs30=row["vs30_m_s"],
            rake=row["rake_deg"],
            dip=row["dip_deg"],
            ztor=row["ztor_km"],
            rx=row["rx_km"],
            rjb=row["rjb_km"],
            width=row["width_km"],
            z1=row["z1_m"],
            vs30_measured=bool(row["vs30_measured"]),
        )
        (at,) = np.flatnonzero(as08.periods() == row["period_s"])
        found = [values[at] for values in as08.spectrum(scenario)]
        assert found == pytest.approx([row["median_g"], row["sigma_ln"]], rel=0.001), row
