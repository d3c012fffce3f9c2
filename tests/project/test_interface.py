"""A program written against a release keeps working."""

import pytest

import fragcat
from fragcat.cli import COMMANDS
from fragcat_webui import api
from tests.project.interface import breaks, describe, read_snapshot


def test_nothing_public_is_removed_and_what_is_added_is_recorded(sqlite_db):
    released, now = read_snapshot(), describe(sqlite_db)
    assert breaks(released, now) == []
    assert [name for name in now if now[name] != released.get(name)] == [], "Run make generated."


def test_a_removal_is_noticed(sqlite_db, monkeypatch):
    def intensity(self, id, unit, probability, **options):
        pass

    without_rank = {name: module for name, module in COMMANDS.items() if name != "rank"}
    monkeypatch.setattr("fragcat.cli.COMMANDS", without_rank)
    monkeypatch.delattr(fragcat.Catalog, "sequence")
    monkeypatch.setattr(fragcat.Catalog, "intensity", intensity)
    monkeypatch.setattr(api, "install", lambda app: None)
    assert set(breaks(read_snapshot(), describe(sqlite_db))) >= {
        "command fragcat rank is gone",
        "python Catalog.sequence is gone",
        "python Catalog.intensity has lost probability at 2",
        "python Catalog.intensity now needs unit",
        "route POST /api/v1/queries/risk is gone",
    }


@pytest.mark.parametrize(
    ("now", "found"),
    [
        ({"id", "needs id", "at", "unit"}, []),
        ({"id", "at"}, []),
        ({"id", "needs id"}, ["json Input has lost at"]),
        ({"id", "needs id", "at", "needs at"}, ["json Input now needs at"]),
    ],
)
def test_an_input_may_only_get_looser(now, found):
    assert breaks({"json Input": {"id", "needs id", "at"}}, {"json Input": now}) == found
