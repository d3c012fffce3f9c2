"""Jobs across server processes, and workers that end with the process that started them."""

import signal
import subprocess
import sys
import threading
import time
from functools import partial

import pytest

from fragcat_catalog.errors import ConflictError
from fragcat_catalog.in_workers import in_workers
from fragcat_catalog.progress import listening, report_progress
from fragcat_webui.work import jobs
from fragcat_webui.work.locks import locked, try_to_lock
from tests.support.jobs import soon, states

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Sends signals")

# A second server process. One of its two jobs keeps a worker busy, and that worker holds a lock.
SERVER = """
import multiprocessing.util, pathlib, signal, sys, time
from fragcat_catalog.in_workers import in_workers
from fragcat_catalog.opening import open_database
from fragcat_catalog.progress import report_progress
from fragcat_webui.app import create_app
from fragcat_webui.work import jobs, locks

def hold(path=pathlib.Path(sys.argv[2])):
    with locks.locked(path):
        print("busy", flush=True)
        time.sleep(120)

def count(_folder):
    while True:
        report_progress("Counting", 1, 2)
        time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
# As a process of `serve --workers` ends.
signal.signal(signal.SIGTERM, lambda *_: sys.exit(multiprocessing.util._exit_function()))
jobs._QUICK_S = 0
with create_app(open_database(sys.argv[1])).app_context():
    jobs.start_job("Counting", count)
    jobs.start_job("Deriving", lambda _folder: list(in_workers([hold], 1)))
time.sleep(120)
"""


def is_free(path):
    lock = try_to_lock(path)
    return lock is not None and lock.close() is None


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_processes_share_the_jobs_and_a_stopped_one_leaves_nothing(
    client, sqlite_db, tmp_path, monkeypatch, stop
):
    monkeypatch.setattr(jobs, "_QUICK_S", 0)
    held, is_over = tmp_path / "held", threading.Event()
    command = [sys.executable, "-c", SERVER, sqlite_db, held]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "busy\n"
            with client.application.app_context():
                for _ in range(2):
                    jobs.start_job("Mine", lambda _folder: {"ended": is_over.wait(60)})
            soon(lambda: states(client, "all") == ["running", "running", "waiting", "waiting"])
            first = client.get("/api/v1/jobs?whose=all").json["items"][-1]
            client.post(f"/api/v1/jobs/{first['id']}/cancel")
            soon(lambda: states(client, "all") == ["failed", "running", "running", "waiting"])
            assert not is_free(held)

            other.send_signal(stop)
            other.wait(20)
            soon(lambda: is_free(held))
            soon(lambda: states(client, "all") == ["failed", "failed", "running", "running"])
            lost = client.get("/api/v1/jobs?whose=all").json["items"][-2]
            assert "server stopped" in lost["problem"]["detail"]
        finally:
            is_over.set()
            other.kill()


def test_cancelling_ends_a_worker_in_the_middle_of_its_task(tmp_path):
    def hold(path):
        with locked(path):
            time.sleep(120)

    def cancel_once_busy(*_progress):
        if not is_free(held):
            raise ConflictError("Cancelled")

    held = tmp_path / "held"
    with listening(cancel_once_busy):
        report_progress("Deriving", 0, 1)
        with pytest.raises(ConflictError):
            list(in_workers([partial(hold, held)], 1))
    soon(lambda: is_free(held))
