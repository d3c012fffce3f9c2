import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from sqlalchemy import text

import fragcat
from fragcat_catalog import opening, seeding
from fragcat_catalog.database.schema import VERSION_TABLE
from fragcat_catalog.integrity import check_at
from fragcat_webui.app import create_app
from tests.support.older import dump, older_catalog
from tests.support.records import fragility, lognormal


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
