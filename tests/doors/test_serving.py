"""`fragcat serve`, with one process and with several."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, suppress
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import requests
from waitress.server import create_server

from benchmarks.serving import serving
from fragcat.cli.request_threads import RequestThreads
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.team import PASSWORD, add_team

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


@pytest.fixture
def _interruptible():
    """A test run in the background ignores Ctrl+C, and a server would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@on_posix
@pytest.mark.usefixtures("_interruptible")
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


@pytest.mark.parametrize(
    ("flags", "statuses"),
    [
        ({}, [422] * 6 + [303]),
        ({"clear_untrusted_proxy_headers": False}, [422] * 5 + [429, 303]),
    ],
)
def test_under_waitress_serve_a_stranger_does_not_lock_a_name_out(
    sqlite_db, caplog, flags, statuses
):
    site = "http://fragcat.example"
    with closing(open_database(sqlite_db)) as database, requests.Session() as browser:
        add_team(database)
        browser.trust_env = False
        server = create_server(create_app(database, site), host="127.0.0.1", port=0, **flags)
        url, is_done = f"http://127.0.0.1:{server.effective_port}/login", threading.Event()

        def run():
            while not is_done.is_set():
                server.asyncore.loop(0.02, map=server._map, count=1)

        def log_in(password, address):
            token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(url).text)[1]
            form = {"csrf_token": token, "name": "con", "password": password}
            headers = {"X-Forwarded-For": address}
            return browser.post(url, form, headers=headers, allow_redirects=False).status_code

        (thread := threading.Thread(target=run)).start()
        try:
            found = [log_in("wrong", "127.0.0.2") for __ in range(6)]
            assert [*found, log_in(PASSWORD, "127.0.0.3")] == statuses
        finally:
            is_done.set()
            thread.join()
            server.task_dispatcher.shutdown()
            server.close()
    assert caplog.text.count("--no-clear-untrusted-proxy-headers") == (not flags)


def test_requests_take_turns_in_order():
    threads, inside, seen = RequestThreads(turn_s=60), [], []

    def service(number):
        inside.append(number)
        time.sleep(0.001)
        seen.append(inside[:])
        inside.remove(number)

    for burst in range(3):
        for number in range(10 * burst, 10 * burst + 10):
            threads.add_task(SimpleNamespace(service=partial(service, number)))
        until(lambda: len(seen) == 10 * burst + 10)  # noqa: B023
    threads.shutdown()
    assert seen == [[number] for number in range(30)]


def test_long_requests_hold_nobody_up_and_are_finished_at_a_stop():
    threads, release, done = RequestThreads(turn_s=0.01), threading.Event(), []
    for __ in range(7):
        threads.add_task(SimpleNamespace(service=lambda: release.wait(60) and done.append("long")))
    threads.add_task(SimpleNamespace(service=lambda: done.append("quick")))
    until(lambda: done)
    threading.Timer(0.05, release.set).start()
    threads.shutdown(60)
    assert done == ["quick", *["long"] * 7]
