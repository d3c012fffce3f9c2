"""Uploads and jobs on a server that several people share."""

import io
import os
import re
import threading
import time
from contextlib import closing

import pytest
from flask import request

from fragcat_catalog.accounts.team_settings import TeamSettings, write_team_settings
from fragcat_catalog.opening import open_database
from fragcat_catalog.progress import report_progress
from fragcat_webui.access import needs
from fragcat_webui.api.jobs import accepted
from fragcat_webui.app import create_app
from fragcat_webui.work import folders, jobs, queue, quotas
from tests.support.jobs import finished, result_page, soon, states
from tests.support.team import add_team, bearer, csrf_token, logged_in

MB = 1 << 20
INVENTORY = b"id,record,intensity,value\na,debris-flow.URML,1.67,100\n"
STRIPES = b"intensity,trials,failures\n0.2,50,5\n0.4,50,25\n0.8,50,45\n"


class Server:
    """With a route whose job lasts until it is stopped, and writes so many bytes."""

    def __init__(self, database, folder):
        self.tokens, self.folder, self.is_over = add_team(database), folder, threading.Event()
        with database.writing() as connection:
            write_team_settings(connection, TeamSettings(anonymous_reading=True))
        self.app = create_app(database)
        self.app.post("/api/v1/long")(needs("reader")(lambda: self._start()))

    def _start(self):
        size = request.args.get("bytes", 0, int)

        def work(folder):
            (folder / "result").write_bytes(bytes(size))
            while not self.is_over.wait(0.01):
                report_progress("Counting", 1, 2)
            return {}

        return accepted(jobs.start_job("Long", work))

    def client(self, name=None, address="127.0.0.1"):
        client = self.app.test_client()
        client.environ_base["REMOTE_ADDR"] = address
        if name:
            client.environ_base["HTTP_AUTHORIZATION"] = bearer(self.tokens[name])["Authorization"]
        return client

    @property
    def uploads(self):
        return list(self.folder.glob("fragcat-*/*/data"))


@pytest.fixture
def server(sqlite_db, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(jobs, "_BEAT_S", 0.02)
    monkeypatch.setattr(jobs, "_QUICK_S", 0.01)
    with closing(open_database(sqlite_db)) as database:
        yield (made := Server(database, tmp_path))
        made.is_over.set()


def upload(client, page, field, data, **form):
    form |= {"csrf_token": csrf_token(client, page), f"{field}_upload": (io.BytesIO(data), "f.csv")}
    return result_page(client, client.post(page, data=form))


def fit(client, data):
    return upload(client, "/fit/stripes", "data", data, measure="PGA", unit="g")


def portfolio(client, data=INVENTORY, **form):
    return client.post("/api/v1/portfolios", data={"file": (io.BytesIO(data), "f.csv"), **form})


def age(server, hours):
    for folder in server.folder.glob("fragcat-*/*"):
        os.utime(folder, (0, time.time() - hours * 3600))


def test_anonymous_readers_together_hold_one_slot(server):
    first, second = server.client(address="10.0.0.1"), server.client(address="10.0.0.2")
    running = first.post("/api/v1/long")
    second.post("/api/v1/long")
    server.client("con").post("/api/v1/long")
    server.client("rae").post("/api/v1/long")
    admin = server.client("ada")
    soon(lambda: states(admin, "all") == ["running", "waiting", "running", "waiting"])
    first.post(f"{running.location}/cancel")
    soon(lambda: states(admin, "all") == ["failed", "running", "running", "waiting"])


def test_nobody_fills_the_queue_for_everyone(server):
    def started(count, *who):
        return [server.client(*who).post("/api/v1/long").status_code for _ in range(count)]

    assert started(4, None, "10.0.0.1") == [202, 202, 202, 429]
    assert started(3, None, "10.0.0.2") == [202, 202, 429]
    assert started(11, "con") == [202] * queue.MAX_ACCOUNT_UNFINISHED + [429]
    assert started(6, "rae") == [202] * 5 + [429]
    assert len(states(server.client("ada"), "all")) == queue.MAX_UNFINISHED


def test_only_the_owner_or_an_admin_lists_cancels_and_purges(server):
    con, rae, ada, stranger = map(server.client, ("con", "rae", "ada", None))
    job = con.post("/api/v1/long").location
    for other in (rae, stranger):
        assert states(other) == []
        assert other.get("/api/v1/jobs?whose=all").status_code == 403
        assert other.post(f"{job}/cancel").status_code == 403
        assert other.delete(job).status_code == 403
        assert other.delete("/api/v1/jobs?whose=all").status_code == 403
    assert [one["owner"] for one in ada.get("/api/v1/jobs?whose=all").json["items"]] == ["con"]
    assert con.delete(job).status_code == 409
    assert ada.delete("/api/v1/jobs?whose=all").status_code == 204
    ada.post(f"{job}/cancel")
    soon(lambda: states(con) == ["failed"])
    assert con.get(job).json["problem"]["code"] == "cancelled"
    assert con.delete(job).status_code == 204
    assert con.get(job).status_code == 404


def test_readers_at_one_address_do_not_see_each_others_jobs(server):
    one, other = server.client(), server.client()
    one.post("/api/v1/long")
    assert (len(states(one)), len(states(other))) == (1, 0)


def test_the_page_cancels_a_waiting_job_and_purges_a_result_with_its_upload(server):
    con = logged_in(server.app, "con")
    result = upload(con, "/portfolio", "file", INVENTORY)
    assert result.status_code == 200
    for _ in range(3):
        con.post("/api/v1/long")
    page, form = con.get("/jobs").text, {"csrf_token": csrf_token(con, "/jobs"), "listed": ""}
    con.post(re.findall(r'action="(/jobs/\w+/cancel)"', page)[0], data=form)
    soon(lambda: states(con) == ["done", "running", "running", "failed"])
    assert "Cancelled" in con.get("/jobs").text
    con.post(re.findall(r'action="(/jobs/\w+/purge)"', page)[0], data=form)
    assert (con.get(result.request.path).status_code, server.uploads) == (404, [])


def test_a_cancelled_import_saves_nothing(server, monkeypatch):
    def until_cancelled(records):
        yield records[0]
        while not server.is_over.wait(0.01):
            report_progress("Importing", 1, 2)

    monkeypatch.setattr("fragcat_compute.queries.files.importing._with_progress", until_cancelled)
    client, table = server.client("con"), b"id,state,median,beta,measure,unit\na,slight,1,1,PGA,g"
    started = client.post("/api/v1/imports", data={"file": (io.BytesIO(table), "f.csv")})
    soon(lambda: client.get(started.location).json["stage"] == "Importing")
    client.post(f"{started.location}/cancel")
    assert finished(client, started)["problem"]["code"] == "cancelled"
    assert client.get("/api/v1/history/f.a").status_code == 404


def test_the_api_keeps_no_upload(server):
    client = server.client("con")
    assert portfolio(client, hazard=(io.BytesIO(b"x"), "h"), file=[]).status_code == 422
    assert finished(client, portfolio(client, b"%PDF"))["state"] == "failed"
    assert finished(client, portfolio(client))["state"] == "done"
    assert server.uploads == []


@pytest.mark.parametrize(("page", "field"), [("/portfolio", "file"), ("/fit/stripes", "data")])
def test_refused_uploads_do_not_add_up(server, monkeypatch, page, field):
    monkeypatch.setattr(quotas, "MAX_REFUSED_BYTES", MB // 2)
    client = server.client()
    for _ in range(3):
        assert upload(client, page, field, b"%PDF" + bytes(MB)).status_code == 422
    assert len(server.uploads) == 1  # So that the form can be corrected.
    age(server, 1.1)
    client.get("/jobs")
    assert server.uploads == []


def test_a_wrong_option_does_not_cost_a_fit_its_data(server):
    client = server.client()
    address = fit(client, STRIPES).request.full_path
    assert client.get(f"{address}&encoding=nonsense").status_code == 422
    age(server, 2)
    assert client.get(address).status_code == 200


def test_a_full_quota_stops_only_its_owner(server, monkeypatch):
    monkeypatch.setattr(quotas, "MAX_ACCOUNT_BYTES", MB)
    monkeypatch.setattr(quotas, "MAX_ADDRESS_BYTES", MB)
    monkeypatch.setattr(quotas, "MAX_ANONYMOUS_BYTES", 3 * MB // 2)
    large = STRIPES + (b"#" + b"x" * 999 + b"\n") * 600
    con = logged_in(server.app, "con")
    assert [fit(con, large).status_code for _ in range(2)] == [200, 429]
    assert fit(logged_in(server.app, "rae"), large).status_code == 200
    readers = [server.client(address=f"10.0.0.{number}") for number in (1, 1, 2, 3)]
    assert [fit(reader, large).status_code for reader in readers] == [200, 429, 200, 429]
    assert len(server.uploads) == 4
    server.client("ada").delete("/api/v1/jobs?whose=anonymous")
    assert len(server.uploads) == 2
    con.delete("/api/v1/jobs")
    assert fit(con, large).status_code == 200


def test_a_result_that_outgrows_the_quota_is_stopped(server, monkeypatch):
    monkeypatch.setattr(quotas, "MAX_ACCOUNT_BYTES", MB)
    client = server.client("con")
    assert finished(client, client.post(f"/api/v1/long?bytes={MB}"))["problem"]["code"] == "quota"
    assert not list(server.folder.glob("fragcat-*/*/result"))


def test_a_result_expires_with_no_further_upload(server):
    client = server.client("con")
    job = finished(client, portfolio(client))["id"]
    soon(lambda: job not in jobs._unwritten)
    paths = [f"/api/v1/jobs/{job}", f"/api/v1/portfolios/{job}/portfolio.csv"]
    age(server, 23.9)
    assert [client.get(path).status_code for path in paths] == [200, 200]
    age(server, 24.1)
    assert [client.get(path).status_code for path in paths] == [404, 404]


def test_an_idle_server_removes_what_has_expired(server, monkeypatch):
    monkeypatch.setattr(folders, "_swept", {})
    monkeypatch.setattr(folders, "_SWEEP_S", 0.05)
    fit(server.client(), STRIPES)
    assert server.uploads
    age(server, 25)
    soon(lambda: not server.uploads)


@pytest.mark.parametrize("kind", ["application/json", "text/plain"])
def test_a_body_with_a_repeated_key_is_refused(client, kind):
    body = '{"id": "hazus.C1L.low.pga", "at": "0.1 g", "\\u0061t": "0.9 g"}'
    response = client.post("/api/v1/queries/damage", data=body, content_type=kind)
    assert (response.status_code, response.json["code"]) == (422, "repeated-key")
    assert "'at' twice" in response.json["detail"]
