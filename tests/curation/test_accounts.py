"""Tokens, lockouts, the trail of changes, and who may read the file."""

import os
import stat
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

import fragcat
from fragcat_catalog.accounts import attempts
from fragcat_catalog.accounts.logins import log_in
from fragcat_catalog.database.tables import api_tokens
from fragcat_catalog.errors import ThrottledError
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.bare import bare_catalog
from tests.support.doors import Command
from tests.support.team import PASSWORD, add_team, bearer, csrf_token, logged_in, try_login

NEW_PASSWORD = "another long password"


@pytest.fixture
def site(db, database):
    tokens, app = add_team(database), create_app(database)

    def works(token):
        return app.test_client().get("/api/v1/tokens", headers=bearer(token)).status_code == 200

    return SimpleNamespace(tokens=tokens, app=app, command=Command(db), works=works)


def test_a_reset_or_a_deactivation_revokes_tokens_for_good(site):
    site.command.json("user", "set", "con", "--new-password", input=NEW_PASSWORD)
    site.command.json("user", "set", "rae", "--inactive")
    assert "no active account" in site.command.error("user", "token", "rae")
    site.command.json("user", "set", "rae", "--active")
    assert [site.works(token) for token in site.tokens.values()] == [True, False, False]


def test_tokens_expire_and_are_listed_and_revoked_by_command(site, database):
    made = site.command.json("user", "token", "con", "--days", 2, "--label", "notebook")
    start, end = (datetime.fromisoformat(made[key]) for key in ("created_at", "expires_at"))
    assert end - start == timedelta(days=2)
    assert "days: It should be greater" in site.command.error("user", "token", "con", "--days", 0)

    def listed(*name):
        return [one["number"] for one in site.command.json("user", "tokens", *name)["items"]]

    assert (listed(), listed("CON"), site.works(made["token"])) == ([1, 2, 3, 4], [3, 4], True)
    assert "notebook" in site.command("user", "tokens").stdout
    with database.writing() as connection:
        its = api_tokens.update().where(api_tokens.c.pk == 4)
        connection.execute(its.values(expires_at=datetime.now(UTC)))
    site.command.json("user", "revoke", 3)
    assert (listed(), site.works(made["token"]), site.works(site.tokens["con"])) == ([1, 2], 0, 0)
    assert "no token 3" in site.command.error("user", "revoke", 3)
    assert "no account" in site.command.error("user", "tokens", "nobody")


def test_a_reset_lifts_the_lockout(site):
    client = site.app.test_client()
    assert [try_login(client, "Con", "wrong").status_code for _ in range(6)][-1] == 429
    site.command.json("user", "set", "con", "--new-password", input=NEW_PASSWORD)
    assert try_login(client, "con", NEW_PASSWORD).status_code == 303


def test_logins_work_and_are_limited_while_a_long_change_holds_the_lock(site, db, monkeypatch):
    monkeypatch.setattr(attempts, "WRITE_WAIT_S", 0.01)
    client = site.app.test_client()
    assert try_login(client, "con", "wrong").status_code == 422
    with closing(open_database(db)) as other, other.writing():
        assert logged_in(site.app, "rae").get("/account").status_code == 200
        assert [try_login(client, "con", "wrong").status_code for _ in range(5)][-2:] == [422, 429]
    assert try_login(client, "con").status_code == 429
    site.command.json("user", "set", "con", "--new-password", input=NEW_PASSWORD)
    assert try_login(client, "con", NEW_PASSWORD).status_code == 303


def test_without_an_address_only_the_names_own_limit_holds(team):
    for _ in range(attempts.LIMIT_FOR_NAME):
        with pytest.raises(fragcat.InputError):
            log_in(team.database, "con", "wrong", "")
    with pytest.raises(ThrottledError):
        log_in(team.database, "con", PASSWORD, "")
    assert log_in(team.database, "rae", PASSWORD, "").actor.name == "rae"


def test_every_door_leaves_a_trail(site, database, monkeypatch):
    monkeypatch.setenv("LOGNAME", "operator")
    admin, headers = logged_in(site.app, "ada"), bearer(site.tokens["ada"])
    form = {"csrf_token": csrf_token(admin, "/admin"), "new_role": "reviewer", "active": "on"}
    for _ in range(2):  # The second changes nothing.
        admin.post("/admin/users/con", data=form)
    admin.patch("/api/v1/users/con", json={"password": NEW_PASSWORD}, headers=headers)
    site.command.json("settings", "--anonymous-reading")
    trail = admin.get("/api/v1/account-history?limit=4", headers=headers).json
    assert [
        [one.get(key) for key in ("actor", "account", "action", "detail")] for one in trail["items"]
    ] == [
        ["operator (command line)", None, "anonymous reading allowed", None],
        ["ada", "con", "token revoked", "3: tests"],
        ["ada", "con", "password changed", None],
        ["ada", "con", "role changed", "reviewer"],
    ]
    assert site.command.json("user", "history", "con")["items"][:3] == trail["items"][1:]
    assert "password changed" in admin.get("/admin").text
    refused = admin.get("/api/v1/account-history", headers=bearer(site.tokens["rae"]))
    assert refused.status_code == 403
    with pytest.raises(fragcat.DatabaseError, match="immutable"), database.writing() as connection:
        connection.exec_driver_sql("DELETE FROM account_events")


def modes(folder):
    return {path.name: stat.S_IMODE(path.stat().st_mode) for path in Path(folder).iterdir()}


@pytest.mark.skipif(os.name != "posix", reason="Needs POSIX permissions")
def test_the_file_and_all_that_is_made_from_it_are_private(tmp_path):
    old = bare_catalog(tmp_path / "old.db")
    assert modes(tmp_path) == {"old.db": 0o600}
    (tmp_path / "old.db.schema-0002.bak").touch(0o644)
    old.chmod(0o644)
    Command(str(old)).json("backup", tmp_path / "backup")
    Command(str(tmp_path / "new.db")).json("restore", tmp_path / "backup")
    with fragcat.open(old):
        found = modes(tmp_path)
    assert found.keys() >= {"old.db-wal", "old.db-shm", "old.db.schema-0002.bak", "new.db"}
    assert set(found.values()) == {0o600}

    for shared, kept in [(0o640, 0o640), (0o664, 0o660)]:
        old.chmod(shared)
        fragcat.open(old).close()
        assert modes(tmp_path)["old.db"] == kept
