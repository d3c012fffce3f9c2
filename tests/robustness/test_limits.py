"""The manual's table of limits is that of the code, and each kind of limit refuses in words."""

import pkgutil
import re
from pathlib import Path

import pytest

from tests.robustness.oversized import CASES

ROOT = Path(__file__).parents[2]
# A time is in the unit of its constant.
SIZES = {"": 1, "s": 1, "min": 1, "h": 1, "kB": 1000, "MB": 2**20, "GB": 2**30}
ROW = re.compile(r"^\| .+ \| ([\d,]+) ?(\w*) \| `([\w.]+)` \|$", re.MULTILINE)
# They bound how much a report checks or lists, and refuse nothing.
NO_REFUSAL = {
    "fragcat_compute.queries.files.importing.MAX_CHECKED",
    "fragcat_catalog.integrity.report.MAX_LISTED",
}


def documented():
    rows = ROW.findall((ROOT / "docs/limits.md").read_text("utf-8"))
    return {name: int(number.replace(",", "")) * SIZES[unit] for number, unit, name in rows}


def test_the_table_gives_the_values_of_the_constants():
    assert documented() == {name: pkgutil.resolve_name(name) for name in documented()}


def test_the_table_leaves_no_limit_out():
    declared = {
        ".".join([*path.relative_to(ROOT).with_suffix("").parts[1:], name])
        for folder in ("catalog/*", "compute/*/queries", "webui/*/api", "webui/*/work")
        for path in ROOT.glob(f"{folder}/**/*.py")
        for name in re.findall(r"^(MAX_\w+) =", path.read_text("utf-8"), re.MULTILINE)
    }
    assert declared - documented().keys() == NO_REFUSAL


@pytest.mark.parametrize("name", CASES)
def test_a_refusal_names_its_limit(client, name, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    send, words = CASES[name]
    problem = send(client)
    assert 400 <= problem["status"] < 500
    assert words in problem["detail"]
    assert len(problem["detail"]) < 400
