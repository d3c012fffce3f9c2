import gzip
import re
from datetime import timedelta
from pathlib import Path

import pytest
from sqlalchemy import func, select

import fragcat
from fragcat_catalog.accounts import attempts
from fragcat_catalog.database.tables import metadata
from fragcat_webui.app import create_app
from tests.support.team import PASSWORD, bearer, csrf_token, logged_in, try_login

# Stated here, apart from the code: the lowest role that may use each write.
REVIEWER_WRITES = r"/(retire|restore|releases|api/v1/(retirements|restorations|releases))"
ADMIN_WRITES = r"/(admin|import/library|api/v1/(users|settings))"
NOT_WRITES = (
    r"/(login|export|fit/[^/]+$|derive|lineage/|portfolio|jobs"
    r"|api/v1/(queries/|exports|portfolios|jobs))"
)
CROSS_SITE = [
    {"Origin": "https://other.example"},
    {"Origin": "null"},
    {"Sec-Fetch-Site": "cross-site"},
]


def writes(app):
    found = []
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<record:id>", "hazus.W1@1", rule.rule)
        path = path.replace("<name>", "con").replace("<int:number>", "1")
        if not re.match(NOT_WRITES, path):
            found += [(method, path) for method in rule.methods - {"GET", "HEAD", "OPTIONS"}]
    assert len(found) > 20
    return found


def everything(database):
    with database.reading() as connection:
        small = [metadata.tables[name] for name in ("users", "api_tokens", "settings", "records")]
        counts = [
            connection.scalar(select(func.count()).select_from(t)) for t in metadata.sorted_tables
        ]
        return counts, [connection.execute(table.select()).all() for table in small]


def send(client, method, path, *, token=None, csrf=None, headers=None):
    headers = (bearer(token) if token else {}) | (headers or {})
    body = {"json": {}} if path.startswith("/api/") else {"data": {"csrf_token": csrf or ""}}
    return client.open(path, method=method, headers=headers, **body).status_code


def test_every_write_refuses_the_anonymous(team):
    logged_in(team.app, "ada")
    client = team.app.test_client()
    client.put(
        "/api/v1/settings", json={"anonymous_reading": True}, headers=bearer(team.tokens["ada"])
    )
    csrf, before = csrf_token(client, "/login"), everything(team.database)
    for method, path in writes(team.app):
        assert send(client, method, path, csrf=csrf) == 401, path
    assert everything(team.database) == before


@pytest.mark.parametrize(
    ("name", "beyond"), [("con", f"{REVIEWER_WRITES}|{ADMIN_WRITES}"), ("rae", ADMIN_WRITES)]
)
def test_every_write_refuses_a_lower_role_and_no_other(team, name, beyond):
    for method, path in sorted(writes(team.app), key=lambda write: "tokens/1" in write[1]):
        client = logged_in(team.app, name)
        token = team.tokens[name] if path.startswith("/api/") else None
        status = send(client, method, path, token=token, csrf=csrf_token(client, "/account"))
        assert (status == 403) == bool(re.match(beyond, path)), path
        assert status not in (401, 500), path


def test_every_write_refuses_another_site(team):
    client = logged_in(team.app, "ada")
    csrf, before = csrf_token(client, "/account"), everything(team.database)
    for method, path in writes(team.app):
        for headers in CROSS_SITE:
            assert (
                send(client, method, path, token=team.tokens["ada"], csrf=csrf, headers=headers)
                == 403
            ), path
        # An older browser sends the cookie with none of those headers.
        assert send(client, method, path) == (401 if path.startswith("/api/") else 403), path
    assert everything(team.database) == before


def test_with_no_accounts_every_write_still_refuses_another_site(client):
    csrf = csrf_token(client, "/new")
    for method, path in writes(client.application):
        for headers in [*CROSS_SITE, {"Host": "other.example"}, {"X-Forwarded-For": "127.0.0.2"}]:
            assert send(client, method, path, csrf=csrf, headers=headers) == 403, path
        as_a_form = client.open(path, method=method, data='{"tag": "x"}', content_type="text/plain")
        assert as_a_form.status_code in (403, 404, 415), path
    assert client.get("/api/v1/releases").json["total"] == 0


def test_a_write_that_declares_no_role_is_refused(team):
    team.app.post("/api/v1/forgotten")(lambda: {})
    assert (
        send(team.app.test_client(), "POST", "/api/v1/forgotten", token=team.tokens["ada"]) == 403
    )


def test_anonymous_reading_is_a_setting(team, command):
    client = team.app.test_client()
    reads = ["/", "/records/hazus.W1", "/api/v1/records", "/admin", "/new", "/healthz"]

    def statuses():
        query = client.post("/api/v1/queries/damage", json={"id": "rc-frame.pga", "at": "1 g"})
        return [*(client.get(path).status_code for path in reads), query.status_code]

    assert statuses() == [302, 302, 401, 302, 302, 200, 401]
    command.json("settings", "--anonymous-reading")
    assert statuses() == [200, 200, 200, 302, 302, 200, 200]


def test_the_first_account_turns_on_team_mode_at_once(client, command, sqlite_db, tmp_path):
    assert client.get("/").status_code == 200
    assert command.json("user", "add", "kim", input=f"{PASSWORD}\n")["role"] == "admin"
    assert command.json("user", "add", "lee", input=f"{PASSWORD}\n")["role"] == "contributor"
    assert client.get("/").status_code == 302
    assert try_login(client, "KIM").status_code == 303

    token = command.json("user", "token", "kim")["token"]
    command.json("backup", tmp_path / "backup")
    stored = b"".join(path.read_bytes() for path in Path(sqlite_db).parent.glob("*.db*"))
    backup = gzip.decompress((tmp_path / "backup").read_bytes())
    assert b"scrypt:" in stored
    for secret in (PASSWORD, token):
        assert secret.encode() not in stored + backup
    assert client.application.secret_key.encode() not in backup


@pytest.mark.parametrize(
    ("arguments", "password", "cause"),
    [
        (["add", "new"], "short", "10 to 200"),
        (["add", "ADA"], PASSWORD, "already"),
        (["add", "fragcat"], PASSWORD, "cannot be an account's name"),
        (["set", "ada", "--inactive"], "", "only admin"),
        (["set", "nobody", "--role", "admin"], "", "no account"),
    ],
)
def test_a_wrong_account_change_says_why(team, command, arguments, password, cause):
    assert cause in command.error("user", *arguments, input=password)


def test_each_catalog_makes_its_own_secret_key(team, postgresql_db):
    assert create_app(team.database).secret_key == team.app.secret_key
    assert fragcat.create_app(postgresql_db).secret_key != team.app.secret_key


def test_logins_are_throttled(team, monkeypatch):
    client = team.app.test_client()
    assert [try_login(client, "con", "wrong").status_code for _ in range(6)] == [422] * 5 + [429]
    assert try_login(client, "con").status_code == 429
    assert try_login(team.app.test_client(), "rae").status_code == 303
    monkeypatch.setattr(attempts, "WINDOW", timedelta(0))
    assert try_login(client, "con").status_code == 303


@pytest.mark.parametrize(
    ("wanted", "goes_to"),
    [
        ("/review", "/review"),
        ("//other.example", "/"),
        ("/\\other.example", "/"),
        ("https://other.example", "/"),
    ],
)
def test_login_returns_only_to_this_site(team, wanted, goes_to):
    assert (
        try_login(team.app.test_client(), "con", query_string={"next": wanted}).location == goes_to
    )


@pytest.mark.parametrize("change", [{"active": False}, {"password": "another long password"}])
def test_an_account_change_ends_its_sessions(team, change):
    client = logged_in(team.app, "con")
    team.app.test_client().patch(
        "/api/v1/users/con", json=change, headers=bearer(team.tokens["ada"])
    )
    assert client.get("/account").status_code == 302
    assert try_login(client, "con").status_code == 422
    with_token = client.get("/api/v1/records", headers=bearer(team.tokens["con"]))
    assert with_token.status_code == 401


def test_a_revoked_token_stops_working(team):
    client, con = team.app.test_client(), bearer(team.tokens["con"])
    made = client.post("/api/v1/tokens", json={"label": "notebook"}, headers=con).json
    url, new = f"/api/v1/tokens/{made['number']}", bearer(made["token"])
    assert "token" not in client.get("/api/v1/tokens", headers=new).json["items"][1]
    assert client.delete(url, headers=bearer(team.tokens["rae"])).status_code == 404
    assert client.delete(url, headers=con).status_code == 200
    assert client.get("/api/v1/records", headers=new).status_code == 401


def test_behind_a_tls_proxy_cookies_are_secure_and_addresses_are_the_clients(team):
    client = create_app(team.database, "https://fragcat.example").test_client()
    page = client.get("/login")
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(page.headers["Set-Cookie"].split("; "))

    def attempt(password, address):
        browser = {"Origin": "https://fragcat.example", "Referer": "https://fragcat.example/login"}
        return try_login(
            client, "con", password, headers=browser | {"X-Forwarded-For": address}
        ).status_code

    assert [attempt("wrong", "127.0.0.2") for _ in range(6)][-2:] == [422, 429]
    assert attempt(PASSWORD, "127.0.0.3") == 303


def test_a_public_url_needs_accounts(command):
    assert "--public-url needs a catalog with accounts" in command.error(
        "serve", "--public-url", "https://fragcat.example"
    )
