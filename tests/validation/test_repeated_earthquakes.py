"""Byun, Kim & Kim (accepted 2024), tables 6 to 9."""

import pytest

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
