"""The short form of benchmarks/crashes.py, and of the restarts in benchmarks/load.py."""

import os
import random
import sys
from contextlib import closing

import pytest

from benchmarks import crashes, load_clients
from benchmarks.serving import serving
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from fragcat_webui.state import reader
from tests.dependability.api import Api

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Reads /proc/locks")

IDS = [f"hazus.C1L.{level}.pga" for level in ("high", "moderate", "low", "pre")]


@pytest.fixture(scope="module")
def victims(sqlite_template, tmp_path_factory):
    return crashes.victims(tmp_path_factory.mktemp("crashes"), sqlite_template, 100)


@pytest.mark.parametrize("name", ["import", "publish", "migration"])
def test_a_killed_command_leaves_all_or_nothing(victims, name):
    victim, chance = victims[name], random.Random(name)
    victim.rehearse()
    # On a busy machine a kill can come too late, so each further one is aimed earlier.
    kills = (victim.kill("transaction", chance.uniform(0.6, 0.9) / 2**n) for n in range(8))
    assert any(crashes.INSIDE in hits for hits in kills)


def test_a_crash_of_postgresql_and_then_of_the_server(
    postgresql, postgresql_db, tmp_path, monkeypatch
):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    log, environment = tmp_path / "log", os.environ | {"TMPDIR": str(tmp_path)}
    with (
        serving(postgresql_db, log, env=environment) as server,
        closing(open_database(postgresql_db)) as database,
    ):
        with load_clients.clients(server.port, 4, IDS, {"edit": 2, "page": 1}) as traffic:
            load_clients.wait_for_edits(traffic, 3)
            postgresql.stop()
            postgresql.start()
            load_clients.wait_for_edits(traffic, 3)
        assert {answer.status for answer in traffic.unexpected()} == {503}
        assert load_clients.lost_edits(server.port, traffic) == []
        with database.writing():  # The job waits for this, so it cannot end.
            job = Api(server.port).upload("imports", crashes.curves(1))[1]["id"]
            server.process.kill()
            server.process.wait()

        client = create_app(database).test_client()
        assert "server stopped" in client.get(f"/api/v1/jobs/{job}").json["problem"]["detail"]
    assert "Traceback" not in log.read_text()


@pytest.mark.parametrize("reads_on", [True, False])
def test_a_connection_that_dies_in_a_request_is_no_crash(postgresql_db, reads_on):
    with closing(open_database(postgresql_db)) as database:
        app = create_app(database)

        @app.get("/api/dying")
        def dying():
            pid = reader().connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()
            with database.reading() as other:
                other.exec_driver_sql(f"SELECT pg_terminate_backend({pid}, 60000)")
            return {"id": reads_on and reader().get("hazus.W1").id}

        assert app.test_client().get("/api/dying").status_code == (503 if reads_on else 200)
        assert app.test_client().get("/healthz").status_code == 200


def test_a_commit_waits_for_the_disk(sqlite_db, postgresql_db):
    with closing(open_database(sqlite_db)) as database, database.writing() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2  # FULL
    careless = f"{postgresql_db}&options=-csynchronous_commit%3Doff"
    with closing(open_database(careless)) as database, database.writing() as connection:
        assert connection.exec_driver_sql("SHOW synchronous_commit").scalar() == "local"
