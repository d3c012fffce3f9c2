import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from tests.support.doors import running_server

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    installed = tmp_path / "installed"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], text=True, **outside)

    where = "import catalog, compute, fragcat, webui; print(catalog, compute, fragcat, webui)"
    assert python("-c", where).count(str(installed)) == 4
    lookup = "lookup C1L --scheme hazus --code-level low --site korea-harbour.pga --json"
    assert "hazus.C1L.low.pga@1" in json.loads(python("-m", "fragcat", *lookup.split()))["records"]

    fetch = build_opener(ProxyHandler({})).open
    with running_server(tmp_path / "served.db", **outside) as url:
        page = fetch(f"{url}/lookup").read().decode()
        files = re.findall(r'"(/static/[^"]+)"', page)
        assert files
        for path in [*files, "/static/vendor/plot/LICENSE", "/manual/methods.md"]:
            assert fetch(url + path).status == 200
