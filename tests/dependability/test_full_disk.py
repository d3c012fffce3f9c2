"""On a full disk, each door says so, leaves nothing behind, and works again once there is room."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time

import pytest

from benchmarks import crashes
from benchmarks.serving import serving
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.files import write_new
from fragcat_catalog.integrity import check_at
from fragcat_webui.work import jobs
from tests.dependability.api import Api
from tests.support.disks import Tmpfs, small_disk
from tests.support.doors import Command
from tests.support.older import dump, older_catalog
from tests.support.records import SHIPPED_COUNT

LITTLE = 48_000


@pytest.fixture
def disk(tmp_path):
    with small_disk(tmp_path / "disk") as made:
        yield made


def curves(count):
    return crashes.curves(count, "x" * 9000)


def assets(count):
    rows = [f"a{n},hazus.C1L.low.pga,{0.1 + n / 1e4},100,RES3" for n in range(count)]
    return "\n".join(["id,record,intensity,value,occupancy", *rows])


@pytest.mark.parametrize("leaving", [0, LITTLE])
def test_an_import_saves_nothing(disk, sqlite_db, tmp_path, leaving):
    db, table = shutil.copy(sqlite_db, disk.folder), tmp_path / "curves.csv"
    table.write_text(curves(10))
    with disk.full(leaving):
        assert "full" in Command(db).error("import", table, "--publish")
    assert Command(db).json("import", table, "--publish")["created"] == 10


def test_a_first_start_and_a_restore_can_be_repeated(disk, command, tmp_path):
    command.json("backup", tmp_path / "backup")
    new = Command(str(disk.folder / "new.db"))
    with disk.full(LITTLE):
        assert "full" in new.error("search")
        assert "full" in new.error("restore", tmp_path / "backup")
    assert new.json("restore", tmp_path / "backup")["records"] == SHIPPED_COUNT


def test_an_upgrade_waits_for_room_for_its_backup(disk):
    db = older_catalog(disk.folder / "old.db")
    before = dump(db)
    with disk.full(1 << 20):
        assert "backup cannot be written" in Command(str(db)).error("search")
    assert (dump(db), list(disk.folder.iterdir())) == (before, [db])
    assert Command(str(db)).json("search")["total"] > 797


@pytest.mark.parametrize(
    "words",
    [
        "backup {out}.backup --overwrite",
        "export --kind fragility --out {out}.json",
        "export --kind fragility --code-level low --out {out}.xlsx",
        "portfolio {assets} --out {out}.csv",
        "portfolio {assets} --out {out}.parquet",
    ],
)
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_file_that_does_not_fit_leaves_the_old_one(disk, command, tmp_path, monkeypatch, words):
    monkeypatch.setattr(tempfile, "tempdir", str(disk.folder))
    (tmp_path / "assets.csv").write_text(assets(2000))
    arguments = words.format(out=disk.folder / "out", assets=tmp_path / "assets.csv").split()
    out = disk.folder / next(word for word in arguments if "out." in word)
    out.write_text("Old")
    with disk.full(LITTLE):
        said = command.error(*arguments)
    assert disk.says in said or "is full" in said
    assert (list(disk.folder.iterdir()), out.read_text()) == ([out], "Old")
    command.json(*arguments)
    assert out.stat().st_size > 1000


def test_half_a_plan_is_not_left_to_block_the_next_try(disk):
    plan = {disk.folder / "cases.csv": b"case", disk.folder / "motion.csv": bytes(2 * LITTLE)}
    with disk.full(LITTLE), pytest.raises(InputError, match=f"motion.csv: {disk.says}"):
        write_new(plan)
    assert write_new(plan) == list(plan)


@pytest.mark.skipif(sys.platform != "linux", reason="Needs /dev/full")
def test_an_answer_that_does_not_fit_is_an_error(sqlite_db):
    command = [sys.executable, "-m", "fragcat", "history", "hazus.W1", "--json", "--db", sqlite_db]
    with open("/dev/full", "w") as full:  # noqa: PTH123
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr == "Error: The disk is full. Make room, and then try again.\n"


def test_a_server_says_so_and_goes_on(disk, sqlite_db, tmp_path):
    db, log = shutil.copy(sqlite_db, disk.folder), tmp_path / "log"
    with serving(db, log, env=os.environ | {"TMPDIR": str(disk.folder)}) as server:
        api = Api(server.port)
        assert api.create("before")[0] == 201
        with disk.full(2 * LITTLE, server.process.pid):
            problems = [
                api.job("imports", curves(15)),  # Fails as it is kept.
                api.job("imports", curves(70)),  # Fails as it arrives.
                api.job("portfolios", assets(1000)),  # Fails as the results are written.
            ]
            status, edit = api.create("during")
            assert api.ask("GET", "records/before")[0] == 200
        assert status == 503
        # Under a limit on files, SQLite does not learn why it could not write.
        for problem in problems + [edit] * isinstance(disk, Tmpfs):
            assert (problem["status"], "is full" in problem["detail"]) == (503, True), problem
            assert str(tmp_path) not in problem["detail"]
        assert sum(path.stat().st_size for path in disk.folder.glob("fragcat-*/*/*")) < LITTLE
        assert api.create("during")[0] == 201
        assert api.job("imports", curves(70)) is None
        assert api.job("portfolios", assets(1000)) is None
    assert "Traceback" not in log.read_text()
    assert check_at(db).ok


def test_a_job_that_cannot_write_its_end_still_tells_it(disk, client, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(disk.folder))
    monkeypatch.setattr(jobs, "_QUICK_S", 0)
    may_end, result = threading.Event(), {"text": "x" * 2 * LITTLE}
    with client.application.test_request_context():
        job = jobs.start_job("Long", lambda _: may_end.wait(60) and result)
    with disk.full(LITTLE):
        may_end.set()
        for _ in range(600):
            if (status := client.get(f"/api/v1/jobs/{job.id}").json)["state"] == "done":
                break
            time.sleep(0.05)
    assert status.get("result") == result
