"""What a change gets while a long one, such as an import, holds the write lock."""

import threading
from contextlib import closing

import pytest

from fragcat_catalog.database import turns
from fragcat_catalog.opening import open_database
from fragcat_webui import state
from fragcat_webui.app import create_app
from tests.support.records import add, fragility, lognormal
from tests.support.team import add_team, try_login

NEW = {"id": "new", "reason": "Test", "content": fragility(lognormal(0.3, 0.5))}


@pytest.mark.parametrize("importer", ["another process", "a job"])
def test_a_request_is_refused_and_reading_goes_on(db, database, monkeypatch, importer):
    monkeypatch.setattr(state, "WRITE_WAIT_S", 0.1)
    client = create_app(database).test_client()
    with (
        closing(open_database(db)) as other,
        (database if importer == "a job" else other).writing(),
    ):
        refused = client.post("/api/v1/records", json=NEW)
        assert client.get("/api/v1/records/hazus.W1").status_code == 200
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
    assert "busy with a long change" in refused.json["detail"]
    assert client.post("/api/v1/records", json=NEW).status_code == 201


def test_after_a_refusal_the_next_request_does_not_wait(database, monkeypatch):
    waits = []

    def held(_connection, wait_s):
        waits.append(wait_s)
        raise database._turns._refusal(state.WRITE_WAIT_S)

    client = create_app(database).test_client()
    monkeypatch.setattr(turns, "_begin", held)
    monkeypatch.setattr(turns, "_SQLITE_STEP_S", 1)
    for _ in range(2):
        assert client.post("/api/v1/records", json=NEW).status_code == 503
    assert waits[1] <= 0.05 < waits[0]


def test_a_command_says_that_it_waits_and_then_saves(database, each_catalog, monkeypatch):
    is_waiting = threading.Event()
    monkeypatch.setattr(turns, "_STEP_S", 0.05)
    monkeypatch.setattr(turns.log, "info", lambda _message: is_waiting.set())
    saver = threading.Thread(target=add, args=(each_catalog, "new", NEW["content"]))
    with database.writing():
        saver.start()
        assert is_waiting.wait(60)
    saver.join()
    assert each_catalog.show("new")["revision"] == 1


def test_a_form_does_not_name_the_database_that_fails(sqlite_db, caplog):
    with closing(open_database(sqlite_db)) as database:
        add_team(database)
        client = create_app(database).test_client()
        with database.writing() as connection:
            connection.exec_driver_sql("DROP TABLE login_attempts")
        response = try_login(client, "ada")
    assert response.status_code == 503
    assert "is not available" in response.text
    assert sqlite_db not in response.text
    assert sqlite_db in caplog.text
