"""What a server remembers is never stale, never another reader's, and never too much."""

import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import event

import fragcat
from fragcat_catalog.memory import SMALL, Memory
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_webui.app import create_app
from tests.support.records import add, building_class, with_first_median
from tests.support.team import add_team, bearer, logged_in

CURVE = "hazus.C1L.low.sd"
LOOKUP = {"class": "C1L", "code_level": "low", "place": "Pohang Buk-gu", "occupancy": "RES3"}


def answers(client, **more):
    lookup = client.post("/api/v1/queries/lookup", json=LOOKUP | more)
    paths = [f"/api/v1/records/{CURVE}", f"/records/{CURVE}", "/api/v1/records?text=C1L+low"]
    return [lookup.text, *(client.get(path).text for path in paths)]


def with_a_stronger_zone(catalog):
    content = catalog.show("korea.hazard-map")["content"]
    for zone in content["model"]["zones"]:
        zone["pga_g"] = [2 * value for value in zone["pga_g"]]
    return content


def test_every_change_by_another_program_shows_at_once(db):
    """A catalog that has only just been opened remembers nothing, and so gives the right answer."""
    with closing(open_database(db)) as database, fragcat.open(db) as other:
        client, app = create_app(database).test_client(), create_app(database)
        weaker = with_first_median(other, CURVE, 0.5)
        serving = [{"role": "structural", "record": CURVE}]
        changes = [
            lambda: other.save(f"{CURVE}@1", weaker, reason="Weaker"),
            lambda: other.retire(CURVE, reason="Doubted"),
            lambda: other.restore(CURVE, reason="It was right"),
            lambda: other.save("korea.hazard-map@1", with_a_stronger_zone(other), reason="Up"),
            lambda: other.retire("hazus.repair.RES3", reason="Old prices"),
            lambda: add(other, "ours.C1L", building_class("C1L", serving)),
        ]
        before = answers(client)
        assert "by_site_class" in before[0]
        for change in changes:
            change()
            after = answers(client)
            with closing(open_database(db)) as fresh:
                app.extensions["database"] = fresh
                assert after == answers(app.test_client())
            assert after[0] != before[0]
            before = after


def test_releases_drafts_and_pins_keep_their_own_answers(client, sqlite_db):
    def rates(**more):
        return client.post("/api/v1/queries/lookup", json=LOOKUP | more).json.get("annual_rate")

    first, pinned = rates(), {"pin": [f"{CURVE}@2"]}
    assert (rates(release="one"), rates(**pinned)) == (None, None)
    with fragcat.open(sqlite_db) as other:
        other.release("one")
        other.save(f"{CURVE}@1", with_first_median(other, CURVE, 0.5), reason="A", status="draft")
        drafted = rates(**pinned)
        assert rates() == rates(release="one") == first != drafted
        assert "is not published" in answers(client, **pinned)[0]
        other.review(f"{CURVE}@2", "publish")
    assert (rates(), rates(release="one"), rates(**pinned)) == (drafted, first, drafted)
    assert "is not published" not in answers(client, **pinned)[0]


def test_a_catalog_that_is_put_back_and_changed_again_is_not_mistaken(client, sqlite_db):
    """Both changes have the same revision number and the same keys."""
    with closing(sqlite3.connect(sqlite_db)) as file, closing(sqlite3.connect(":memory:")) as copy:
        file.backup(copy)
        for median in (0.5, 0.6):
            copy.backup(file)
            with fragcat.open(sqlite_db) as other:
                other.save(f"{CURVE}@1", with_first_median(other, CURVE, median), reason="Again")
            states = client.get(f"/api/v1/records/{CURVE}").json["content"]["limit_states"]
            assert states[0]["curve"]["median"] == median


def test_a_transaction_keeps_its_own_view_and_a_write_is_not_remembered(database, db):
    with database.reading() as early, fragcat.open(db) as other:
        other.retire(CURVE, reason="Doubted")
        for __ in range(2):
            assert Reader(early).best(CURVE).status == "published"
            with database.reading() as late:
                assert Reader(late).best(CURVE).status == "retired"
    with database.writing() as connection:
        assert [Reader(connection).remembered("key", lambda n=n: n) for n in (1, 2)] == [1, 2]


def test_a_remembered_answer_needs_a_login_and_holds_no_language_or_account(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        app = create_app(database)

        def lookup(**headers):
            return app.test_client().post("/api/v1/queries/lookup", json=LOOKUP, headers=headers)

        asked_in_korean = lookup(**{"Accept-Language": "ko"})
        assert "No site class was given" in asked_in_korean.text
        tokens = add_team(database)
        assert lookup(**bearer(tokens["con"])).text == asked_in_korean.text
        assert lookup().status_code == 401

        path = f"/records/{CURVE}"
        for name, language in [("ada", "ko"), ("con", "en"), ("ada", "en")]:
            page = logged_in(app, name).get(path, headers={"Accept-Language": language}).text
            assert (">ada</a>" in page, ">con</a>" in page) == (name == "ada", name == "con")
            assert ("Cite this revision" in page) == (language == "en")
        assert app.test_client().get(path).status_code == 302


def test_another_lookup_of_a_known_class_reads_no_record_again(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        client, statements = create_app(database).test_client(), []
        client.post("/api/v1/queries/lookup", json=LOOKUP)
        event.listen(database.engine, "before_cursor_execute", lambda *a: statements.append(a[2]))
        found = client.post("/api/v1/queries/lookup", json=LOOKUP | {"place": "Gyeongju"})
        assert found.json["place"]["name"].startswith("Gyeongju")
    assert statements
    assert [one for one in statements if "revisions" in one] == []


def test_the_memory_is_bounded_and_forgets_what_was_used_longest_ago():
    memory, found = Memory(3 * (SMALL + 100)), []
    for key in "abcadab":
        memory.recall(key, lambda key=key: found.append(key), 100)
    assert "".join(found) == "abcdb"
    assert [memory.recall("huge", lambda n=n: n, 10 * SMALL) for n in (1, 2)] == [1, 2]
    with pytest.raises(ZeroDivisionError):
        memory.recall("wrong", lambda: 1 / 0)
    assert memory.recall("wrong", lambda: "mended") == "mended"
