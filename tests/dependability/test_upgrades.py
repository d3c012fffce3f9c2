import gzip
import hashlib
import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from sqlalchemy import create_engine, exc, text

import fragcat
from fragcat_catalog import opening, seeding
from fragcat_catalog.database.connection import Database, database_url
from fragcat_catalog.database.schema import VERSION_TABLE, schema_version
from fragcat_catalog.integrity import check_at
from fragcat_webui.app import create_app
from tests.support.doors import Command
from tests.support.older import dump, older_catalog, restore_as_released
from tests.support.records import fragility, lognormal
from tests.support.team import add_team, bearer


@pytest.fixture
def old(tmp_path):
    return older_catalog(tmp_path / "old.db")


def backups(file):
    return sorted(path.name for path in file.parent.glob("*.bak*"))


def test_an_upgrade_first_copies_the_file_and_says_so(old, caplog):
    with closing(sqlite3.connect(old)) as server:  # Its last write is still only in the log.
        server.execute("INSERT INTO settings VALUES ('latest', 'write')")
        server.commit()
        before = list(server.iterdump())
        fragcat.open(old).close()
    copy = old.with_name("old.db.schema-0002.bak")
    assert str(copy) in caplog.text
    assert dump(copy) == before != dump(old)
    assert copy.stat().st_mode & 0o077 == 0
    # The released catalog has two links that lead nowhere, on purpose.
    assert check_at(old).counts == {"reference": 2}
    fragcat.open(old).close()
    assert backups(old) == [copy.name]


def test_an_earlier_backup_is_never_overwritten(old):
    earlier = old.with_name("old.db.schema-0002.bak")
    earlier.write_text("An earlier backup")
    old.with_name("old.db.bak-partial").write_text("What a killed process left")
    fragcat.open(old).close()
    assert earlier.read_text() == "An earlier backup"
    assert dump(old.with_name("old.db.schema-0002.2.bak"))
    assert len(backups(old)) == 2


def test_an_upgrade_that_keeps_failing_changes_nothing_and_keeps_one_backup(old, monkeypatch):
    def fail(connection):
        connection.execute(text("DROP TABLE search_terms"))
        raise RuntimeError

    before = dump(old)
    monkeypatch.setattr(opening, "migrate", fail)
    for _ in range(3):
        with pytest.raises(RuntimeError):
            fragcat.open(old)
    assert dump(old) == before
    assert backups(old) == ["old.db.schema-0002.bak"]


def test_without_its_backup_there_is_no_upgrade(old):
    before = dump(old)
    old.with_name("old.db.bak-partial").mkdir()
    with pytest.raises(
        fragcat.DatabaseError, match="backup cannot be written.*Nothing was changed"
    ):
        fragcat.open(old)
    assert dump(old) == before


def test_new_shipped_data_is_an_upgrade_but_a_new_catalog_is_not(tmp_path, monkeypatch):
    file = tmp_path / "new.db"
    monkeypatch.setattr(opening, "seed", lambda connection: seeding.seed(connection, {}))
    fragcat.open(file).close()
    assert backups(file) == []
    monkeypatch.setattr(seeding, "SEED_EDITION", seeding.SEED_EDITION + 1)
    fragcat.open(file).close()
    assert len(backups(file)) == 1


def test_processes_that_start_together_upgrade_and_back_up_once(old):
    command = [sys.executable, "-m", "fragcat", "history", "hazus.C1L", "--db", old]
    starters = [
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        for _ in range(2)
    ]
    said = "".join(starter.communicate()[1] for starter in starters)
    assert [starter.returncode for starter in starters] == [0, 0]
    assert said.count("Its backup is") == len(backups(old)) == 1


def test_a_running_program_stops_when_a_newer_one_upgrades_its_catalog(database, each_catalog):
    client = create_app(database).test_client()
    with database.writing() as connection:
        connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    for path in ("/healthz", "/api/v1/records/hazus.W1", "/records"):
        answer = client.get(path)
        assert (answer.status_code, "newer fragcat" in answer.text) == (503, True)
    with pytest.raises(fragcat.DatabaseError, match="newer fragcat"):
        each_catalog.save("new", fragility(lognormal(0.3, 0.5)), reason="Test")


# Between them, a part of every write that an earlier release can make.
EARLIER_WRITES = [
    "INSERT INTO events (revision_pk, action, actor, created_at) "
    "VALUES (1, 'published', 'old', '2026-01-01')",
    "INSERT INTO releases VALUES (1, 'v', 'v', '', '', 0, 'old', '2026-01-01')",
    "INSERT INTO batches (reason, author, status, created_at) VALUES ('', '', '', '2026-01-01')",
    "INSERT INTO login_attempts (name_hash, address, created_at) VALUES ('', '', '2026-01-01')",
    "UPDATE users SET password_hash = ''",
    "UPDATE api_tokens SET revoked_at = NULL",
    "DELETE FROM settings",
]


def test_the_database_itself_refuses_an_earlier_writer(db, database):
    add_team(database)
    earlier = create_engine(database_url(db))
    for statement in EARLIER_WRITES:
        with pytest.raises(exc.DBAPIError, match="only a newer fragcat"), earlier.begin() as one:
            one.exec_driver_sql(statement)
    earlier.dispose()
    with database.writing() as connection:
        for statement in EARLIER_WRITES:
            connection.exec_driver_sql(statement)


def test_the_database_will_refuse_this_writer_after_the_next_upgrade(database):
    def write_after_an_upgrade():
        with database.writing() as connection:
            connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
            connection.exec_driver_sql(EARLIER_WRITES[0])

    with pytest.raises(fragcat.DatabaseError, match="only a newer"):
        write_after_an_upgrade()


def rows_in(backup):
    """By table and column name, in any order."""
    tables, heading = {}, {}
    for item in map(json.loads, gzip.decompress(backup.read_bytes()).splitlines()):
        if isinstance(item, list):
            tables[heading["table"]].append(sorted(zip(heading["columns"], item, strict=True)))
        elif "table" in item:
            heading, tables[item["table"]] = item, []
        elif "schema" in item:
            tables["schema"] = [item["schema"]]
    return {
        name: sorted(str(row).replace("+00:00", "") for row in rows)
        for name, rows in tables.items()
    }


def test_a_backup_never_migrates_and_holds_what_the_old_release_would_write(empty_db, tmp_path):
    released, file = restore_as_released(empty_db), tmp_path / "backup"
    Command(empty_db).json("backup", file)
    with closing(Database(empty_db)) as database, database.reading() as connection:
        assert schema_version(connection) == "0002"
    assert rows_in(file) == rows_in(released)
    restored = Command(str(tmp_path / "restored.db"))
    restored.json("restore", file)
    assert restored.json("show", "hazus.C1L.low.pga")["revision"] == 2


def test_a_backup_creates_no_catalog(empty_db, tmp_path):
    assert "no catalog" in Command(empty_db).error("backup", tmp_path / "backup")
    assert list(tmp_path.iterdir()) == []


def test_the_tokens_of_an_earlier_release_go_on_working_but_for_inactive_accounts(empty_db):
    restore_as_released(empty_db)
    with closing(Database(empty_db)) as database, database.writing() as connection:
        connection.execute(text("UPDATE users SET active = false WHERE name = 'con'"))
        for number, name in enumerate(["rae", "con"], 100):
            connection.exec_driver_sql(f"""
                INSERT INTO api_tokens (pk, user_pk, label, token_hash, created_at)
                SELECT {number}, pk, 'old', '{hashlib.sha256(name.encode()).hexdigest()}',
                       created_at FROM users WHERE name = '{name}'""")
    Command(empty_db).json("user", "set", "con", "--active")
    with closing(opening.open_database(empty_db)) as database:
        get = create_app(database).test_client().get
        assert "expires_at" not in get("/api/v1/tokens", headers=bearer("rae")).json["items"][-1]
        assert get("/api/v1/tokens", headers=bearer("con")).status_code == 401
