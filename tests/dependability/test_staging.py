"""A long import holds the write lock only briefly, and is still all or nothing."""

from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import func, select

import fragcat
from fragcat_catalog.accounts.users import sole_user
from fragcat_catalog.curation import importing, staging
from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.database.schema import state_stamp
from fragcat_catalog.database.tables import metadata
from fragcat_catalog.opening import open_database
from fragcat_catalog.records import parse_record
from fragcat_webui import state
from fragcat_webui.app import create_app
from tests.support.bare import bare_catalog
from tests.support.doors import Command
from tests.support.records import add, fragility, lognormal
from tests.support.team import add_team, logged_in

pytestmark = pytest.mark.filterwarnings("ignore::fragcat.FragcatWarning")

IDS = ["old", *(f"new{n}" for n in range(8))]
SEEN = ["records", "reviews", "reviews?status=draft", "batches", "activity", "history/old"]


def curve(median):
    return fragility(lognormal(median, 0.5))


@pytest.fixture
def db(empty_db, monkeypatch):
    monkeypatch.setattr(importing, "PART_SIZE", 3)
    monkeypatch.setattr(staging, "YIELD_S", 0)
    with fragcat.open(bare_catalog(empty_db)) as catalog:
        add(catalog, "old", curve(0.9))
    return empty_db


def run(database, meanwhile=lambda: None, ids=IDS):
    """`meanwhile` is called when two parts are staged, and a third is to come."""

    def incoming():
        for at, id in enumerate(ids):
            if at == 6:
                meanwhile()
            yield Incoming(id, parse_record(curve(0.1 + at / 100)))

    return importing.Importer(database, sole_user("kim"), "published", "Test").run(incoming())


def counts(database):
    with database.reading() as connection:
        return {
            name: connection.scalar(select(func.count()).select_from(table))
            for name, table in metadata.tables.items()
        }


def stamp(database):
    with database.reading() as connection:
        return state_stamp(connection)


def test_nobody_sees_it_until_its_end_and_others_save_meanwhile(
    db, database, each_catalog, monkeypatch, tmp_path
):
    monkeypatch.setattr(state, "WRITE_WAIT_S", 0.1)
    client = create_app(database).test_client()

    def seen():
        return stamp(database), [client.get(f"/api/v1/{path}").json for path in SEEN]

    def meanwhile():
        assert counts(database)["revisions"] == 7
        assert seen() == before
        for path in ("records/new0", "records/new0@1", "records/old@2", "batches/1"):
            assert client.get(f"/api/v1/{path}").status_code == 404
        assert each_catalog.release("v1")["record_count"] == 1
        assert each_catalog.check()["ok"]
        assert Command(db).json("backup", tmp_path / "backup")["revisions"] == 1
        new = {"id": "other", "reason": "Test", "content": curve(0.8)}
        assert client.post("/api/v1/records", json=new).status_code == 201

    before = seen()
    report = run(database, meanwhile)
    assert (report.created, report.updated, report.batch) == (8, 1, 1)
    assert set(each_catalog.search("test").index) == {*IDS, "other"}
    assert each_catalog.parameters("old")["median"].tolist() == [0.1]
    assert each_catalog.check()["faults"] == []
    restored = Command(str(tmp_path / "restored.db"))
    restored.json("restore", tmp_path / "backup")
    assert restored.json("check")["warnings"] == []


@pytest.mark.parametrize("failure", [fragcat.InputError("A bad row"), KeyboardInterrupt()])
def test_a_failure_takes_everything_back(database, failure):
    def fail():
        raise failure

    before = counts(database)
    with pytest.raises(type(failure)):
        run(database, fail)
    assert counts(database) == before


@pytest.mark.parametrize(
    ("change", "id"),
    [
        (lambda catalog: add(catalog, "old@1", curve(0.7)), "old"),
        (lambda catalog: add(catalog, "NEW1", curve(0.7)), "NEW1"),
        (lambda catalog: catalog.retire("old", reason="Test"), "old"),
    ],
)
def test_a_change_to_one_of_its_records_wins(database, each_catalog, change, id):
    with pytest.raises(fragcat.ConflictError, match=f"changed {id} during the import"):
        run(database, lambda: change(each_catalog))
    found = each_catalog.check()
    assert (found["ok"], found["revisions"]) == (True, counts(database)["revisions"])
    assert found["revisions"] <= 2
    assert run(database).created >= 7


def test_of_two_imports_of_the_same_records_the_later_is_kept(database, each_catalog):
    with pytest.raises(fragcat.ConflictError):
        run(database, lambda: run(database))
    assert each_catalog.check()["revisions"] == counts(database)["revisions"] == 10


def test_two_imports_of_other_records_are_both_kept(database, each_catalog):
    run(database, lambda: run(database, ids=[f"more{n}" for n in range(7)]))
    assert (len(each_catalog.search("test")), each_catalog.check()["ok"]) == (16, True)


def test_what_a_killed_import_left_is_in_nobodys_way(database, each_catalog, monkeypatch):
    monkeypatch.setattr(staging.Staging, "abandon", lambda _self: None)
    with pytest.raises(ZeroDivisionError):
        run(database, lambda: 1 / 0)
    assert "cut short" in each_catalog.check()["warnings"][-1]
    run(database, ids=["one"])
    assert counts(database)["revisions"] == 8  # For all that it knows, the other is alive.
    monkeypatch.setattr(staging, "SILENCE", timedelta(0))
    each_catalog.check(repair=True)
    assert (counts(database)["revisions"], counts(database)["batches"]) == (2, 1)


def test_an_import_that_outlasts_the_first_account_does_not_publish(db, database, each_catalog):
    def start_team():
        add_team(database)
        logged_in(create_app(database), "rae")

    with pytest.raises(fragcat.NotAllowedError):
        run(database, start_team)
    assert counts(database)["revisions"] == 1


def test_the_stamp_changes_with_all_that_a_reader_sees(db, database, each_catalog, tmp_path):
    stamps = [stamp(database)]
    for change in [
        lambda: add(each_catalog, "a", curve(0.3)),
        lambda: each_catalog.retire("a", reason="Test"),
        lambda: each_catalog.release("v1"),
        lambda: run(database),
        lambda: add_team(database),
    ]:
        change()
        stamps.append(stamp(database))
    logged_in(create_app(database), "rae")
    assert stamp(database) == stamps[-1]
    Command(db).json("backup", tmp_path / "backup")
    Command(str(tmp_path / "new.db")).json("restore", tmp_path / "backup")
    with closing(open_database(tmp_path / "new.db")) as restored:
        assert len({*stamps, stamp(restored), None}) == 8
    with database.writing() as connection:
        assert state_stamp(connection) is None
