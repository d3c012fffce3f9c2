"""The contributor guide's changes apply to the source, and then work."""

import math
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.project.test_manual import GUIDE, ROOT, blocks

PACKAGES = ("catalog", "compute", "fragcat", "migrations", "seed_data", "webui")
# What the guide says that a new form and a new query get without further work.
THE_REST = """
import subprocess, sys
with fragcat.open() as catalog:
    for name in ("csv", "nrml", "pelicun"):
        assert catalog.export("walls.brick", out=f"out.{name}", format=name)["exported"] == 1
    assert catalog.import_file("out.csv", keep_ids=True)["unchanged"] == 1
    points = ["2=0.002 g", "1000=1 g"]
    risk = catalog.risk("walls.brick", points=points, measure="PGA")
client = fragcat.create_app().test_client()
assert "log-logistic" in client.get("/records/walls.brick").text
assert "log-logistic" in client.get("/edit/walls.brick@1").text
assert client.post("/api/v1/queries/margin", json={"id": "walls.brick", "at": "0 g"}).json["field"]
assert "Set “Design intensity” above zero." in client.get("/margin?id=walls.brick&at=0+g").text
assert "Safety margin" in client.get("/margin").text
command = [sys.executable, "-m", "fragcat", "margin", "walls.brick"]
assert "4" in subprocess.check_output([*command, "0.25 g"], text=True).split()
assert "Set AT above" in subprocess.run([*command, "0 g"], capture_output=True, text=True).stderr
print(risk["annual_rate"].item())
"""


def test_the_guide_adds_a_form_a_format_and_a_query(tmp_path, sqlite_db):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    apply = ["git", "apply", "--recount", "--unidiff-zero", "-"]
    # git would read the next file's heading as a line that is removed.
    for patch in re.split(r"^(?=--- )", "".join(blocks(GUIDE, "diff")), flags=re.M)[1:]:
        subprocess.run(
            apply, input=patch.replace("@@ -1 +1", "@@ -2 +2").encode(), cwd=tmp_path, check=True
        )
    (example,) = blocks(GUIDE, "python")
    roots = os.pathsep.join(str(tmp_path / root) for root in ("", "catalog", "compute", "webui"))
    *printed, rate = subprocess.check_output(
        [sys.executable, "-c", example + THE_REST],
        cwd=tmp_path,
        env=os.environ | {"FRAGCAT_DB": sqlite_db, "PYTHONPATH": roots},
        text=True,
    ).splitlines()
    assert printed == re.findall("# (.*)", example) == [f"{8 / 9:.4f}", "[4.0]"]
    # Under the hazard 0.001/x, a log-logistic curve's rate is 0.001 (π/shape) / sin(π/shape).
    assert float(rate) == pytest.approx(0.001 * (math.pi / 3) / math.sin(math.pi / 3), rel=1e-4)
