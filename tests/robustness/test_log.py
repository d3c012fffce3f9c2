"""The log of a real server, and the headers and cookies that protect its pages."""

import logging
import re
from contextlib import closing
from pathlib import Path

import pytest
import requests

import fragcat_webui
from benchmarks.serving import serving
from fragcat_catalog.errors import DatabaseError
from fragcat_catalog.opening import open_database
from fragcat_webui import request_log
from fragcat_webui.app import create_app
from tests.support.team import PASSWORD, add_team, bearer, try_login

ENTRY = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ "
FORGED = "%0A2030-01-01T00:00:00Z%20INFO%20x%20ada%20GET%20/%0D%1B%E2%80%A8"
JOB = "0123456789abcdef" * 2


@pytest.fixture
def team(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        yield database, add_team(database)


def test_the_server_logs_each_request_and_no_secret(team, sqlite_db, tmp_path):
    token, browser = team[1]["rae"], requests.Session()
    browser.trust_env = False
    with serving(sqlite_db, tmp_path / "log") as server:
        url = server.url
        csrf = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(f"{url}/login").text)[1]
        for name in (PASSWORD, "con"):  # People type a password into the wrong field.
            form = {"csrf_token": csrf, "name": name, "password": PASSWORD}
            browser.post(f"{url}/login", form, allow_redirects=False)
        browser.get(f"{url}/api/v1/jobs/{JOB}")
        browser.get(f"{url}/api/v1/{token}?password=hunter2", headers=bearer(token))
        browser.get(f"{url}/x{FORGED}")
    text = (tmp_path / "log").read_text("utf-8")
    lines = [re.fullmatch(rf"{ENTRY}INFO 127.0.0.1 (.*) \d+ ms", one) for one in text.splitlines()]
    assert [line[1] for line in lines] == [
        "- GET /login 200",
        "- POST /login 422",
        "- POST /login 303",
        "con GET /api/v1/jobs/012345*** 404",
        "rae GET /api/v1/fragcat_*** 404",
        f"con GET /x{FORGED} 404",
    ]


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (KeyError(PASSWORD), "    KeyError"),
        (OSError(f"a\nb postgresql://me:{PASSWORD[:7]}@db/x"), "a%0Ab postgresql://***@db/x"),
        (DatabaseError(f"No postgresql://db/x?sslpassword={PASSWORD[:7]}"), "sslpassword=***"),
    ],
    ids=["bug", "system", "database"],
)
def test_an_error_is_logged_without_its_secrets(team, caplog, monkeypatch, error, shown):
    def fail(*_):
        raise error from ValueError(PASSWORD)

    monkeypatch.setattr("fragcat_webui.features.accounts.account.log_in", fail)
    monkeypatch.setattr("fragcat_webui.api.records.search", fail)
    monkeypatch.setattr(logging.getLogger("fragcat"), "propagate", True)
    caplog.set_level(logging.INFO, request_log.log.name)
    caplog.handler.setFormatter(request_log.SafeFormatter())
    client = create_app(team[0]).test_client()
    try_login(client, "con")
    status = client.get("/api/v1/records", headers=bearer(team[1]["con"])).status_code
    assert status >= 500
    assert f"con GET /api/v1/records {status}" in caplog.text
    assert shown in caplog.text
    assert PASSWORD[:7] not in caplog.text
    assert all(re.match(f"{ENTRY}|    ", line) for line in caplog.text.splitlines())


def test_every_kind_of_response_forbids_foreign_and_inline_content(client, monkeypatch):
    monkeypatch.setattr("fragcat_webui.api.records.search", lambda *_: 1 / 0)
    style = re.search(r'href="(/static/[^"]+)"', client.get("/").text)[1]
    paths = {"/": 200, style: 200, "/fit": 302, "/nothing": 404, "/api/v1/records": 500}
    for path, status in paths.items():
        with client.get(path) as response:
            assert response.status_code == status
        assert set(response.headers["Content-Security-Policy"].split("; ")) == {
            "default-src 'self'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
            "object-src 'none'",
        }
        assert response.headers["X-Content-Type-Options"] == "nosniff"


def test_no_template_has_what_the_policy_would_block():
    inline = r"<style|\sstyle=|\son[a-z]+=\"|<script(?![^>]*(?:src=|application/json))|javascript:"
    templates = list(Path(fragcat_webui.__file__).with_name("templates").rglob("*.html"))
    assert templates
    assert [path.name for path in templates if re.search(inline, path.read_text("utf-8"))] == []


@pytest.mark.parametrize("scheme", ["https", "http"])
def test_a_login_cookie_is_secure_exactly_behind_tls(team, scheme):
    site = f"{scheme}://fragcat.example"
    client = create_app(team[0], site).test_client()
    response = try_login(client, "con", headers={"Origin": site, "Referer": f"{site}/login"})
    assert response.status_code == 303
    (cookie,) = (set(one.split("; ")) for one in response.headers.getlist("Set-Cookie"))
    assert {"HttpOnly", "SameSite=Lax"} <= cookie
    assert ("Secure" in cookie) == (scheme == "https")
