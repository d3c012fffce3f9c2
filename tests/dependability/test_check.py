"""Each fault that `fragcat check` can name is planted, and must be the one that it names."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest
from sqlalchemy import text

import fragcat
from fragcat_catalog.database.connection import Database
from fragcat_catalog.integrity import check_at, engine, report
from fragcat_catalog.records import content_hash
from tests.support.bare import bare_catalog
from tests.support.doors import Command
from tests.support.older import dump, older_catalog
from tests.support.records import SHIPPED_COUNT, add, building_class, fragility, lognormal, record

TABLE = "id,state,median,beta,measure,unit\nx,slight,0.2,0.6,PGA,g\ny,slight,0.4,0.6,PGA,g\n"
INVALID = '{"kind":"fragility"}'


def fill(location, folder):
    """A small history, without the shipped records. Revisions 1 to 3 are a@1 to a@3."""
    with fragcat.open(bare_catalog(location)) as catalog:
        add(catalog, "a", fragility(lognormal(0.3, 0.5)))
        add(catalog, "a@1", fragility(lognormal(0.4, 0.5)))
        catalog.save("a@2", fragility(lognormal(0.5, 0.5)), reason="Test", status="draft")
        add(catalog, "class", building_class("K1", [{"record": "a"}]))
        catalog.release("v1")
        add(catalog, "old", fragility(lognormal(0.6, 0.5)))
        catalog.retire("old", reason="Outdated")
        (folder / "in.csv").write_text(TABLE)
        catalog.review_batch(catalog.import_file(folder / "in.csv")["batch"], "submit")
    return location


@pytest.fixture(scope="module")
def small_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    return fill(folder / "small.db", folder)


@pytest.fixture(scope="module")
def small_cluster(postgresql, tmp_path_factory):
    fill(postgresql.create("small"), tmp_path_factory.mktemp("small"))
    return postgresql


@pytest.fixture
def file(small_file, tmp_path):
    return str(shutil.copy(small_file, tmp_path))


@pytest.fixture
def url(small_cluster):
    with small_cluster.temporary("small") as made:
        yield made


def execute(location, *statements):
    with closing(Database(location)) as database, database.writing() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def plant(location, statement):
    """Goes round the triggers and the foreign keys, and leaves them as they were."""
    if "://" in location:
        return execute(location, "SET LOCAL session_replication_role = replica", statement)
    with closing(sqlite3.connect(location)) as connection:
        triggers = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
        found = connection.execute(triggers).fetchall()
        drops = [f"DROP TRIGGER {name}" for name, _ in found]
        script = ["BEGIN", *drops, statement, *(sql for _, sql in found), "COMMIT"]
        return connection.executescript(";".join(script))


def named(location):
    found = check_at(location)
    assert found.ok == (not found.faults)
    return [f"{fault.kind}: {fault.subject}: {fault.detail}" for fault in found.faults]


# What is done, and the start of each fault that must follow.
FAULTS = {
    "DROP TABLE search_order": ["schema: search_order: The table"],
    "ALTER TABLE batches DROP COLUMN reason": ["schema: batches.reason: The column"],
    "DROP INDEX ix_revisions_kind": ["schema: ix_revisions_kind: The index"],
    "DROP VIEW current_records": ["schema: current_records: The view"],
    "DELETE FROM batches": ["orphan: batch_members: 2 of its rows"],
    "DELETE FROM releases": ["orphan: release_members: 2 of its rows"],
    "UPDATE revisions SET content = replace(content, '0.3', '0.8') WHERE pk = 1": ["hash: a@1"],
    f"UPDATE revisions SET content = '{INVALID}', content_hash = '{content_hash(INVALID)}' "
    "WHERE pk = 1": ["content: a@1: It is not a valid record. name: A value is required."],
    "INSERT INTO records (id, id_key) VALUES ('z', 'z')": ["chain: z: It has no revision"],
    "UPDATE revisions SET number = 4 WHERE pk = 3; "
    "UPDATE records SET newest_number = 4 WHERE pk = 1": ["chain: a: Its revision 3 is missing"],
    "UPDATE revisions SET parent_number = NULL WHERE pk = 2": ["chain: a@2: It has no parent"],
    "UPDATE revisions SET parent_number = 0 WHERE pk = 2": ["chain: a@2: Its parent 0"],
    "DELETE FROM events WHERE revision_pk = 3": ["event: a@3: The event of its creation"],
    "UPDATE events SET action = 'lost' WHERE pk = (SELECT max(pk) FROM events)": [
        "event: in.y@1: It has the unknown event 'lost'"
    ],
    "UPDATE records SET published_number = 3 WHERE id = 'a'": [
        "pointer: a: Its published revision is 3, but by its events it is 2",
        "search: =standing=current: A search for this term would miss 1 revisions, and wrongly "
        "find 1",
    ],
    "UPDATE records SET retired_reason = 'Other' WHERE id = 'old'": ["pointer: old: Whether"],
    "DELETE FROM release_members WHERE revision_pk = 2": ["release: v1: It has 1 records"],
    "UPDATE release_members SET revision_pk = 3 WHERE revision_pk = 2": [
        "release: v1: Its records do not give its content hash",
        "release: v1: It holds a@3, which was never published",
    ],
    "UPDATE batches SET status = 'published'": ["batch: Batch 1: It is published, but 2 of"],
    "UPDATE batches SET status = 'gone'": ["batch: Batch 1: It has the unknown status"],
    "UPDATE revisions SET unit = 'gal' WHERE pk = 2": ["derived: a@2: Its indexed unit"],
    "UPDATE limit_states SET beta = 0.6 WHERE revision_pk = 2": ["derived: a@2: Its indexed limit"],
    "UPDATE revision_figures SET digest = 0 WHERE revision_pk = 2": ["derived: a@2: The digest"],
    "DELETE FROM links": ["derived: class@1: Its indexed links"],
    "UPDATE records SET id_key = 'z' WHERE id = 'old'": [
        "derived: old: It is filed under the key z",
        "search: z: A revision of it is missing",
        "search: old: The order of search results lists another's",
    ],
    "DELETE FROM search_bitmaps WHERE term = 'k1'": ["search: k1: A search for this term would"],
    "INSERT INTO search_bitmaps VALUES ('steel', 0, 2, '1')": ["search: steel: A search for"],
    "UPDATE search_bitmaps SET bits = 'x' WHERE term = 'k1'": ["search: k1: The term's bitmap"],
}
# Those that the engines are asked about in different words.
ALSO_IN_POSTGRESQL = ("schema", "orphan", "release", "batch", "derived")


def assert_found(location, statement):
    plant(location, statement)
    found, expected = named(location), FAULTS[statement]
    assert len(found) == len(expected), found
    assert [line[: len(start)] for line, start in zip(found, expected, strict=True)] == expected


@pytest.mark.parametrize("statement", FAULTS)
def test_a_planted_fault_is_named(file, statement):
    assert_found(file, statement)


@pytest.mark.parametrize(
    "statement",
    {
        f[0].split(":")[0]: s for s, f in FAULTS.items() if f[0].startswith(ALSO_IN_POSTGRESQL)
    }.values(),
)
def test_a_planted_fault_is_named_in_postgresql(url, statement):
    assert_found(url, statement)


DERIVED = ("pointer", "derived", "search", "schema: search_order", "schema: ix_")
HISTORY = """SELECT v.pk, v.number, v.content, v.content_hash, e.action FROM revisions v
             JOIN events e ON e.revision_pk = v.pk ORDER BY e.pk"""


def history_in(location):
    with closing(Database(location)) as database, database.reading() as connection:
        return connection.exec_driver_sql(HISTORY).all()


@pytest.mark.parametrize("statement", FAULTS)
def test_a_repair_mends_what_is_derived_and_touches_nothing_else(file, statement):
    whole = sorted(dump(file))
    plant(file, statement)
    damaged, found = dump(file), check_at(file, repair=True)
    if FAULTS[statement][0].startswith(DERIVED):
        assert (found.faults, FAULTS[statement][0].split(":")[0] in found.repaired) == ([], True)
        rows = 'INSERT INTO "(?!fragcat_version|search_bitmaps)'
        assert [line for line in sorted(dump(file)) if re.match(rows, line)] == [
            line for line in whole if re.match(rows, line)
        ]
    else:
        assert (found.ok, found.repaired, dump(file)) == (False, {}, damaged)


@pytest.mark.parametrize("engine", ["file", "url"])
def test_a_repair_finds_again_what_search_has_lost(request, engine):
    location = request.getfixturevalue(engine)
    command, history = Command(location), history_in(location)
    with fragcat.open(location) as running:
        for table in ("search_bitmaps", "search_order", "limit_states", "links"):
            plant(location, f"DELETE FROM {table}")
        plant(location, "UPDATE revisions SET name = 'Other'")
        plant(location, "UPDATE records SET published_number = 1, newest_number = 1")
        assert running.search("test").empty
        assert "fragcat check --repair" in command("check").stdout
        assert "Repaired these faults" in command("check", "--repair").stdout
        assert running.search("test").index.tolist() == ["class", "a"]
        assert running.parameters("a")["median"].tolist() == [0.4]
    assert (named(location), history_in(location)) == ([], history)


def test_nothing_is_rebuilt_from_damaged_history(file):
    plant(file, "DELETE FROM events WHERE revision_pk = 2")
    before, result = dump(file), Command(file)("check", "--repair")
    assert (result.exit_code, dump(file)) == (3, before)
    assert "restore a backup" in result.stdout


def test_every_kind_of_fault_is_planted():
    planted = {line.split(":")[0] for lines in FAULTS.values() for line in lines}
    assert planted | {"engine", "trigger", "reference"} == set(get_args(report.Kind))


def test_the_shipped_catalog_is_sound(each_catalog):
    found = each_catalog.check()
    assert (found["ok"], found["revisions"], found["faults"]) == (True, SHIPPED_COUNT, [])


def test_what_review_allows_is_no_fault(file):
    with fragcat.open(file) as catalog:
        catalog.review("in.x@1", "send back", "Why?")
        catalog.save("in.y@1", fragility(lognormal(0.7, 0.5)), reason="Replaced", status="draft")
        catalog.review_batch(1, "publish")
        catalog.restore("old", reason="Needed")
        catalog.revert("a@1", reason="Back")
        found = catalog.check()
    assert (found["faults"], found["warnings"]) == ([], [])


def test_the_listed_triggers_are_those_of_the_migrations(database):
    with database.reading() as connection:
        name = connection.dialect.name
        made = connection.scalars(text(engine._WORKING_TRIGGERS[name])).all()
    assert sorted(made) == sorted(engine.TRIGGERS[name])


def test_a_trigger_that_does_not_protect_is_named(file, url):
    idle = "CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT 1; END"
    execute(file, "DROP TRIGGER events_no_update", idle, "DROP TRIGGER records_no_delete")
    execute(url, "ALTER TABLE events DISABLE TRIGGER events_immutable")
    assert [line.split(": ")[:2] for line in named(file) + named(url)] == [
        ["trigger", name] for name in ("events_no_update", "records_no_delete", "events_immutable")
    ]


@pytest.mark.parametrize("damage", ["a page", "an index", "the end"])
def test_a_damaged_file_is_named(file, damage):
    with closing(sqlite3.connect(file)) as connection:
        where = "SELECT rootpage FROM sqlite_master WHERE name = 'ix_revisions_kind'"
        (size,) = connection.execute("PRAGMA page_size").fetchone()
        start = (connection.execute(where).fetchone()[0] - 1) * size
    data = bytearray(Path(file).read_bytes())
    page = slice(start, start + size)
    if damage == "the end":
        del data[len(data) // 2 :]
    else:
        data[page] = bytes(size) if damage == "a page" else data[page].replace(b"frag", b"frog")
    Path(file).write_bytes(data)
    result = Command(file)("check", "--json")
    assert (result.exit_code, list(json.loads(result.stdout)["counts"])) == (3, ["engine"])


def test_a_damaged_postgresql_index_is_named_where_amcheck_is_installed(url):
    assert "amcheck" in check_at(url).warnings[0]
    execute(url, "CREATE EXTENSION amcheck")
    assert (named(url), check_at(url).warnings) == ([], [])
    other_column = (
        "UPDATE pg_index SET indkey = '12' WHERE indexrelid = 'ix_revisions_kind'::regclass"
    )
    execute(url, other_column)
    (fault,) = named(url)
    assert fault.startswith("engine")
    assert "ix_revisions_kind" in fault


def test_links_that_lead_nowhere_are_faults(file):
    targets = ["a@3", "a@4", "nothing", "old", "old@1", "in.x"]
    with fragcat.open(file) as catalog:
        add(catalog, "b", building_class("K2", [{"record": target} for target in targets]))
        add(catalog, "c", fragility(lognormal(0.3, 0.5), consequence="ratios"))
    assert named(file) == [
        "reference: b@1: It links to a@4, which is not in this catalog.",
        "reference: b@1: It links to nothing, which is not in this catalog.",
        "reference: b@1: It links to old, which is retired.",
        "reference: b@1: It links to in.x, which is not published.",
        "reference: b@1: It links to a@3, which was never published.",
        "reference: c@1: It links to ratios, which is not in this catalog.",
    ]


def test_missing_sources_and_mapped_records_are_warned_of(file):
    made = {"method": "test", "records": ["a@1", "elsewhere@2"]}
    entries = [{"code": name, "record": name} for name in ("a", "k1", "x", "nothing", "old")]
    with fragcat.open(file) as catalog:
        catalog.review_batch(1, "publish")
        add(catalog, "b", fragility(lognormal(0.3, 0.5), derivation=made))
        add(catalog, "c", record("mapping", entries=entries))
        found = catalog.check()
    assert found["ok"]
    assert found["warnings"] == [
        "b@1 was made from elsewhere@2, which is not in this catalog.",
        "c@1 maps to no published record: nothing and old.",
    ]


def test_the_command_tells_faults_by_its_exit_status(file, monkeypatch):
    command = Command(file)
    assert "No faults" in command("check").stdout
    assert command.json("check")["ok"]
    plant(file, "UPDATE revisions SET name = 'Other'")
    before = dump(file)
    monkeypatch.setattr(report, "MAX_LISTED", 2)
    result = command("check")
    assert result.exit_code == 3
    assert "7 faults" in result.stdout
    assert result.stdout.count("Its indexed name") == 2
    assert dump(file) == before


def test_a_check_neither_creates_nor_upgrades(tmp_path):
    assert "no catalog" in Command(str(tmp_path / "typo" / "catalog.db")).error("check")
    assert not (tmp_path / "typo").exists()
    old = str(older_catalog(tmp_path / "old.db"))
    assert "older schema 0002" in Command(old).error("check")
    assert [path.name for path in tmp_path.iterdir()] == ["old.db"]
