import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Column, Integer, MetaData, text

import fragcat
from fragcat_catalog.database.schema import SCHEMA_VERSION, VERSION_TABLE, alembic_config
from fragcat_catalog.database.tables import metadata
from tests.support.records import SHIPPED_COUNT


def drift(database, models):
    with database.reading() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        return compare_metadata(context, models)


def test_the_models_match_the_migrations(database):
    assert drift(database, metadata) == []


def test_the_drift_check_notices_a_new_column(database):
    changed = MetaData(naming_convention=metadata.naming_convention)
    for table in metadata.sorted_tables:
        table.to_metadata(changed)
    changed.tables["records"].append_column(Column("extra", Integer))
    assert [difference[0] for difference in drift(database, changed)] == ["add_column"]


def test_the_stated_version_is_the_newest_migration():
    assert ScriptDirectory.from_config(alembic_config()).get_heads() == [SCHEMA_VERSION]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE revisions SET content = '{}'",
        "DELETE FROM revisions",
        "UPDATE limit_states SET median = 1",
        "DELETE FROM limit_states",
        "UPDATE events SET actor = 'someone'",
        "DELETE FROM events",
        "UPDATE records SET id = 'x' WHERE pk = 1",
        "DELETE FROM records",
    ],
)
def test_the_database_refuses_to_change_history(database, statement):
    with pytest.raises(fragcat.DatabaseError, match="immutable"), database.writing() as connection:
        connection.execute(text(statement))


def test_the_database_refuses_to_replace_or_truncate_history(database):
    statement = "TRUNCATE limit_states"
    if database.is_sqlite:
        statement = "INSERT OR REPLACE INTO limit_states SELECT * FROM limit_states"
    with pytest.raises(fragcat.DatabaseError, match="immutable"), database.writing() as connection:
        connection.execute(text(statement))


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE releases SET tag = 'x'",
        "DELETE FROM release_members",
        f"INSERT INTO release_members VALUES (1, {SHIPPED_COUNT + 1})",
    ],
)
def test_the_database_refuses_to_change_a_release(database, each_catalog, statement):
    each_catalog.release("v1")
    each_catalog.clone("hazus.W1", "later", reason="Test")
    with pytest.raises(fragcat.DatabaseError, match="immutable"), database.writing() as connection:
        connection.execute(text(statement))


def test_the_views_give_the_current_parameters(database, each_catalog):
    content = each_catalog.show("hazus.C1L.high.sd")["content"]
    content["limit_states"][0]["curve"]["median"] = 1.0
    each_catalog.save("hazus.C1L.high.sd@1", content, reason="Test")
    query = """SELECT revision, unit, median, beta, median_si FROM current_limit_states
               WHERE id = 'hazus.C1L.high.sd' AND state = 'slight'"""
    with database.reading() as connection:
        assert connection.execute(text(query)).all() == [(2, "in", 1.0, 0.81, 0.0254)]
        assert (
            connection.scalar(text("SELECT count(*) FROM current_records WHERE kind = 'capacity'"))
            == 128
        )


def test_a_newer_database_is_refused(database, db):
    with database.writing() as connection:
        connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(fragcat.DatabaseError, match="newer fragcat"):
        fragcat.open(db)


def test_another_programs_file_is_left_alone(tmp_path):
    path = tmp_path / "other.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("CREATE TABLE invoices (id)")
    before = path.read_bytes()
    with pytest.raises(fragcat.DatabaseError, match="another program"):
        fragcat.open(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("{folder}/notes.txt", "not a database"),
        ("{folder}", "unable to open"),
        ("{folder}/notes.txt/catalog.db", "Cannot create the folder"),
        ("mysql:///name", "SQLite or PostgreSQL"),
        ("sqlite://", "in-memory"),
        ("postgresql://me:secret@/name?host={folder}", r"me:\*\*\*@"),
        ("postgresql:///name?host={folder}&sslpassword=secret", "^(?!.*secret)"),
    ],
)
def test_an_unusable_location_says_why(tmp_path, location, cause):
    (tmp_path / "notes.txt").write_text("Not a database. " * 20)
    with pytest.raises(fragcat.DatabaseError, match=cause):
        fragcat.open(location.format(folder=tmp_path))


def test_processes_that_start_together_seed_once(empty_db):
    command = [sys.executable, "-m", "fragcat", "show", "hazus.W1", "--db", empty_db]
    starters = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [starter.wait() for starter in starters] == [0, 0, 0]
    with fragcat.open(empty_db) as catalog:
        assert set(catalog.search()["revision"]) == {1}
