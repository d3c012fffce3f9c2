"""What a release wrote opens, whole, in every later one. Never regenerate these backups."""

from contextlib import closing
from pathlib import Path

import pytest

import fragcat
from catalog.opening import open_database
from catalog.reading import EVERY_REVISION, Reader
from catalog.records import canonical_json, content_hash
from tests.support.doors import Command
from tests.support.team import logged_in
from webui.app import create_app

C1L = "hazus.C1L.low.pga"


@pytest.mark.parametrize("schema", ["0002"])
def test_a_released_backup_restores_and_reads(empty_db, schema):
    Command(empty_db).json(
        "restore", Path(__file__).parent / "released" / f"schema-{schema}.backup"
    )
    with closing(open_database(empty_db)) as database:
        with database.reading() as connection:
            revisions = Reader(connection).where(EVERY_REVISION)
        assert len(revisions) >= 806
        for revision in revisions:
            assert content_hash(canonical_json(revision.content)) == revision.content_hash, (
                revision.pinned
            )
        assert logged_in(create_app(database), "rae").get("/review").status_code == 200
    with fragcat.open(empty_db) as catalog:
        assert catalog.parameters(C1L)["median"][0] == 0.1
        assert catalog.parameters(C1L, release="first")["median"][0] == 0.12
        assert "Why?" in [event.get("comment") for event in catalog.history(C1L)["events"]]
        assert catalog.search(retired=True).index.tolist() == ["hazus.W1"]
