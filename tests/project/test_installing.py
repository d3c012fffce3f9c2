"""fragcat installs, and does its main job outside the checkout."""

import json
import os
import re
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from benchmarks.serving import serving

ROOT = Path(__file__).parents[2]
LOOKUP = ["lookup", "C1L", "--scheme=hazus", "--code-level=low", "--site=korea-harbour.pga"]


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    output_of(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    sdist = next(folder.glob("*.tar.gz"))
    # The sdist has what git would commit, so uncommitted work is tested too.
    with tarfile.open(sdist) as archive:
        archive.extractall(folder / "git", filter="data")
    repository = next((folder / "git").iterdir())
    (repository / "PKG-INFO").unlink()
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=All"]):
        output_of(*git, *step, cwd=repository)
    wheel = next(folder.glob("*.whl"))
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{repository.as_uri()}"}


def install(source, folder):
    """The dependencies are this environment's. Gives the options that run the installed copy."""
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--no-cache-dir"]
    output_of(sys.executable, "-m", "pip", "install", *offline, "--target", folder / "lib", source)
    outside = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder / "lib")}}
    names = "('fragcat', 'fragcat_catalog', 'fragcat_compute', 'fragcat_webui')"
    where = f"from importlib.util import find_spec; print([find_spec(n).origin for n in {names}])"
    assert output_of(sys.executable, "-c", where, **outside).count(str(folder / "lib")) == 4
    return outside


@pytest.fixture(scope="module")
def installed(sources, tmp_path_factory):
    return cache(lambda kind: install(sources[kind], tmp_path_factory.mktemp(kind)))


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_an_installed_copy_seeds_a_catalog_and_looks_up_a_risk(installed, kind, command):
    outside = installed(kind)
    library = outside["cwd"] / "lib"
    printed = output_of(library / "bin/fragcat", *LOOKUP, "--json", "--db=new.db", **outside)
    assert "hazus.C1L.low.pga@1" in json.loads(printed)["records"]
    assert json.loads(printed) == command.json(*LOOKUP)
    licences = next(library.glob("fragcat-*.dist-info")) / "licenses"
    assert {path.name for path in licences.iterdir()} == {"LICENSE", "NOTICE.md"}


def test_a_wheel_takes_no_name_that_a_users_own_module_may_have(installed, sqlite_db):
    outside = installed("wheel")
    names = {path.name for path in (outside["cwd"] / "lib").iterdir()} - {"bin"}
    assert [name for name in names if not name.startswith("fragcat")] == []
    for name in ("catalog", "compute", "migrations", "seed_data", "webui"):
        (outside["cwd"] / f"{name}.py").write_text("raise SystemExit('The wrong module ran.')")
    script = "import fragcat; print(fragcat.create_app('own.db').test_client().get('/').status)"
    assert output_of(sys.executable, "-c", script, **outside) == "200 OK\n"


def test_every_installed_package_says_that_it_is_typed(installed):
    markers = (installed("wheel")["cwd"] / "lib").glob("*/py.typed")
    packages = {"fragcat", "fragcat_catalog", "fragcat_compute", "fragcat_webui"}
    assert {marker.parent.name for marker in markers} >= packages


def test_the_wheel_has_all_that_the_pages_need(installed, sqlite_db, tmp_path):
    fetch = build_opener(ProxyHandler({})).open
    with serving(sqlite_db, tmp_path / "log", **installed("wheel")) as server:
        url = server.url
        page = fetch(f"{url}/lookup").read().decode()
        files = re.findall(r'"(/static/[^"]+)"', page)
        assert files
        for path in [*files, "/static/vendor/plot/LICENSE", "/manual/methods.md"]:
            assert fetch(url + path).status == 200
        in_korean = fetch(Request(f"{url}/lookup", headers={"Accept-Language": "ko"}))
        assert "손상" in in_korean.read().decode()
