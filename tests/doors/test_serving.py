"""`fragcat serve`, with one process and with several."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest

from benchmarks.serving import serving
from fragcat.cli.server import in_turns

on_posix = pytest.mark.skipif(os.name == "nt", reason="It sends POSIX signals.")


def status_of(connection, path="/healthz", **headers):
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    response.read()
    return response.status


def workers_of(server):
    found = []
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            found += [child] if "--multiprocessing-fork" in child.cmdline() else []
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@on_posix
def test_workers_share_the_port_the_guards_and_the_log_and_stop_together(sqlite_db, tmp_path):
    log = tmp_path / "log"
    with (
        serving(sqlite_db, log, "--workers", "2", start_new_session=True) as server,
        ExitStack() as stack,
    ):
        first, second = workers_of(server)

        def connected():
            return stack.enter_context(
                closing(HTTPConnection("127.0.0.1", server.port, timeout=60))
            )

        for resting in (first, second):  # So each of them has to answer.
            resting.suspend()
            until(lambda: resting.status() == psutil.STATUS_STOPPED)  # noqa: B023
            client = connected()
            assert (status_of(client), status_of(client, Host="example.org")) == (200, 403)
            resting.resume()

        first.kill()
        assert status_of(connected()) == 200
        until(lambda: len(set(workers_of(server)) - {first}) == 2)
        second.suspend()
        assert status_of(connected()) == 200
        second.resume()

        last = workers_of(server)
        os.killpg(server.process.pid, signal.SIGINT)  # As a terminal's Ctrl+C does.
        assert server.process.wait(30) == 0
        assert all(map(has_ended, last))
    lines = [re.sub(r"^\S+Z | \d+ ms$", "", line) for line in log.read_text().splitlines()]
    assert sorted(lines) == [
        "ERROR A worker ended with the status -9, and is replaced.",
        *["INFO 127.0.0.1 - GET /healthz 200"] * 4,
        *["INFO 127.0.0.1 - GET /healthz 403"] * 2,
    ]


def test_no_worker_outlives_a_killed_command(sqlite_db, tmp_path):
    with serving(sqlite_db, tmp_path / "log", "--workers", "2") as server:
        workers = workers_of(server)
        assert len(workers) == 2
    until(lambda: all(map(has_ended, workers)))
    socket.create_server(("127.0.0.1", server.port)).close()
    assert (tmp_path / "log").read_text() == ""


@on_posix
def test_sigterm_stops_one_process_cleanly(sqlite_db, tmp_path):
    with serving(sqlite_db, tmp_path / "log") as server:
        server.process.terminate()
        assert server.process.wait(30) == 0
    assert not Path(f"{sqlite_db}-wal").exists()


def test_a_worker_that_cannot_start_gives_its_reason_once(sqlite_db):
    flags = ["--port", "0", "--workers", "2", "--public-url", "https://fragcat.example"]
    command = [sys.executable, "-m", "fragcat", "serve", "--db", sqlite_db, *flags]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: --public-url needs a catalog with accounts.")
    assert done.stderr.count("\n") == 1


def test_requests_take_turns_but_a_long_one_holds_nobody_up():
    inside, most, release = [], [], threading.Event()

    def app(environ, _start):
        inside.append(1)
        most.append(len(inside))
        release.wait(60) if environ else time.sleep(0.002)
        inside.pop()
        return []

    patient, brisk = in_turns(app, 60), in_turns(app, 0.01)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda __: patient({}, None), range(16)))
        assert most == [1] * 16
        long = pool.submit(brisk, {"is": "long"}, None)
        until(lambda: inside)
        assert pool.submit(brisk, {}, None).result(30) == []
        assert not long.done()
        release.set()
