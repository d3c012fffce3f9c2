"""What a release wrote opens, whole, in every later one. Never regenerate these files."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import fragcat
from fragcat_catalog.database.schema import SCHEMA_VERSION
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import EVERY_REVISION, Reader
from fragcat_catalog.records import canonical_json, content_hash
from fragcat_webui.app import create_app
from tests.support.doors import Command
from tests.support.team import logged_in

FOLDER = Path(__file__).with_name("released")
SCHEMAS = ["0002", "0003", "0004", "0005", "0007"]
C1L = "hazus.C1L.low.pga"


def unpacked(name, folder):
    (folder / name).write_bytes(lzma.decompress((FOLDER / f"{name}.xz").read_bytes()))
    return folder / name


def hashes_in(file):
    query = (
        "SELECT id || '@' || number, content_hash FROM records r JOIN revisions ON record_pk = r.pk"
    )
    with closing(sqlite3.connect(file)) as connection:
        return dict(connection.execute(query))


def assert_whole(db, schema, written):
    with closing(open_database(db)) as database:
        with database.reading() as connection:
            revisions = Reader(connection).where(EVERY_REVISION)
        read = {one.pinned: content_hash(canonical_json(one.content)) for one in revisions}
        assert len(written) >= 806
        assert written.items() <= read.items()
        assert logged_in(create_app(database), "rae").get("/review").status_code == 200
    with fragcat.open(db) as catalog:
        assert catalog.parameters(C1L)["median"][0] == 0.1
        assert catalog.parameters(C1L, release="first")["median"][0] == 0.12
        assert "Why?" in [event.get("comment") for event in catalog.history(C1L)["events"]]
        assert catalog.search(retired=True).index.tolist() == ["hazus.W1"]
        if schema >= "0003":
            assert catalog.check()["ok"]
            assert catalog.show(f"{C1L}@3")["status"] == "draft"
            assert catalog.rerun("ours.fitted@1")["reproduced"]
            catalog.review_batch(2, "publish", author="rae")
            assert catalog.damage("waiting.a/b+c: d", "0.4 g")["붕괴"].item() == 0.5


def test_the_present_schema_has_its_files():
    assert SCHEMAS[-1] == SCHEMA_VERSION, "Run python -m tests.storage.make_released."


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_released_database_opens(schema, tmp_path):
    file = unpacked(f"schema-{schema}.db", tmp_path)
    assert_whole(str(file), schema, hashes_in(file))


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_released_backup_restores(empty_db, schema, tmp_path):
    Command(empty_db).json("restore", FOLDER / f"schema-{schema}.backup")
    assert_whole(empty_db, schema, hashes_in(unpacked(f"schema-{schema}.db", tmp_path)))


@pytest.mark.parametrize("schema", SCHEMAS[1:])
def test_a_released_export_imports(catalog, schema, tmp_path):
    file = unpacked(f"schema-{schema}.json", tmp_path)
    entries, report = json.loads(file.read_bytes())["records"], catalog.import_file(file)
    assert (report["skipped"], len(report["items"])) == (0, len(entries))
    read = [catalog.show(item["record"])["content_hash"] for item in report["items"]]
    assert read == [entry["content_hash"] for entry in entries]
