import gzip
import json
from contextlib import closing
from datetime import UTC, datetime

import pytest

import fragcat
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.schema import migrate
from fragcat_catalog.database.tables import metadata
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.doors import Command
from tests.support.records import SHIPPED_COUNT, add, fragility, lognormal, with_first_median
from tests.support.team import add_team, bearer

C1L = "hazus.C1L.low.pga"


def rows_of(location):
    with closing(open_database(location)) as database, database.reading() as connection:
        return {
            t.name: sorted(connection.execute(t.select()).all()) for t in metadata.sorted_tables
        }


def test_a_backup_restores_whole_into_either_engine(db, database, each_catalog, empty_db, tmp_path):
    catalog, file = each_catalog, tmp_path / "catalog.backup"
    catalog.save(f"{C1L}@1", with_first_median(catalog, C1L, 0.1 + 1e-17 + 0.002), reason="고침")
    add(catalog, "조적/1", fragility(lognormal(1 / 3, 0.5), name='\'; DROP \u2028"x"'))
    catalog.retire("hazus.W1", reason="Test")
    release = catalog.release("v1")
    tokens = add_team(database)
    catalog.save(f"{C1L}@2", with_first_median(catalog, C1L, 0.11), reason="Draft", author="con")

    made = Command(db).json("backup", file)
    assert Command(empty_db).json("restore", file) == made
    assert rows_of(empty_db) == rows_of(db)

    with fragcat.open(empty_db) as restored:
        assert restored.release("v2", author="rae")["content_hash"] == release["content_hash"]
        assert restored.review(f"{C1L}@3", "submit", author="con")["status"] == "submitted"
        assert restored.clone(C1L, "new", reason="Test", author="con")["revision"] == 1
    with closing(open_database(empty_db)) as opened:
        assert (
            create_app(opened)
            .test_client()
            .get("/api/v1/users", headers=bearer(tokens["ada"]))
            .status_code
            == 200
        )


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: gzip.compress(gzip.decompress(data).replace(b"0.64", b"0.65", 1)), "damaged"),
        (
            lambda data: gzip.compress(b"".join(gzip.decompress(data).splitlines(True)[:-1])),
            "damaged",
        ),
        (
            lambda data: gzip.compress(
                gzip.decompress(data).replace(b'"schema": "0', b'"schema": "9', 1)
            ),
            "newer",
        ),
        (lambda data: b"id,state\n", "not a fragcat backup"),
    ],
)
def test_a_damaged_backup_restores_nothing(command, tmp_path, damage, cause):
    good, bad, target = tmp_path / "good", tmp_path / "bad", Command(str(tmp_path / "new.db"))
    command.json("backup", good)
    bad.write_bytes(damage(good.read_bytes()))
    assert cause in target.error("restore", bad)
    assert target.json("restore", good)["records"] == SHIPPED_COUNT


def test_nothing_is_overwritten(command, sqlite_db, tmp_path):
    file = tmp_path / "backup"
    command.json("backup", file)
    assert "--overwrite" in command.error("backup", file)
    assert "the catalog itself" in command.error("backup", sqlite_db, "--overwrite")
    assert "never overwrites" in command.error("restore", file)
    assert "Cannot read" in command.error("restore", tmp_path / "missing")


def test_the_first_schema_upgrades_with_its_links(empty_db):
    content = fragility(lognormal(0.3, 0.5), consequence="Debris-Flow.damage-ratios@1")
    shared = {"author": "kim", "reason": "Old", "content_hash": "", "source": "Test", "name": "Old"}
    with closing(Database(empty_db)) as database, database.writing() as connection:
        migrate(connection, "0001")
        connection.exec_driver_sql(
            "INSERT INTO records (id, id_key, published_number) VALUES ('Old', 'old', 1)"
        )
        revision = {
            "record_pk": 1,
            "number": 1,
            "kind": "fragility",
            "content": json.dumps(content),
        }
        connection.execute(
            metadata.tables["revisions"]
            .insert()
            .values(**revision, **shared, created_at=datetime.now(UTC))
        )
    with fragcat.open(empty_db) as catalog:
        assert catalog.parameters("old")["median"].tolist() == [0.3]
        dependants = catalog.query("impact", id="debris-flow.damage-ratios")["dependants"]
        assert "Old@1" in [one["record"] for one in dependants]
