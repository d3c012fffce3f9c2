"""The ways round review that were once open, and discarding."""

from contextlib import closing

import pytest

import fragcat
from fragcat_catalog.opening import open_database
from tests.support.bare import bare_catalog
from tests.support.doors import Command
from tests.support.records import building_class, fragility, lognormal, record
from tests.support.team import add_team, csrf_token, logged_in, try_login

pytestmark = pytest.mark.filterwarnings("ignore::fragcat.FragcatWarning")


def curve(median=0.3, **fields):
    return fragility(lognormal(median, 0.5), **fields)


class Desk:
    def __init__(self, db, catalog):
        self.db, self.catalog = db, catalog

    def start_team(self):
        with closing(open_database(self.db)) as database:
            add_team(database)
        return self

    def save(self, who, id, content, status="submitted"):
        return self.catalog.save(id, content, reason="Test", status=status, author=who)

    def step(self, who, action, id):
        return self.catalog.review(id, action, author=who)["status"]

    def refusal(self, who, action, id):
        with pytest.raises((fragcat.NotAllowedError, fragcat.ConflictError)) as caught:
            self.step(who, action, id)
        return str(caught.value)


@pytest.fixture
def alone(empty_db):
    with fragcat.open(bare_catalog(empty_db)) as catalog:
        yield Desk(empty_db, catalog)


@pytest.fixture
def desk(alone):
    return alone.start_team()


def test_an_import_does_not_submit_anothers_draft(desk, tmp_path):
    desk.save("con", "a", curve(), "draft")
    desk.save("rae", "b", curve(0.4), "draft")
    desk.catalog.export("a@1", "b@1", out=tmp_path / "drafts.json")
    report = desk.catalog.import_file(tmp_path / "drafts.json", status="submitted", author="rae")
    assert [item["outcome"] for item in report["items"]] == ["unchanged", "updated"]
    assert "a@1 is a draft by con, and was not submitted." in report["warnings"]
    assert "its status is draft" in desk.refusal("rae", "publish", "a@1")
    assert desk.catalog.review_batch(report["batch"], "publish", author="ada")["size"] == 1
    assert desk.catalog.search().index.tolist() == ["b"]


@pytest.mark.parametrize("way", ["clone", "json", "csv", "typed"])
def test_a_copy_of_ones_draft_is_still_ones_own(desk, tmp_path, way):
    desk.save("rae", "a", curve(), "draft")
    if way == "clone":
        desk.catalog.clone("a@1", "copy.a", scale=2, reason="Test", author="con")
    elif way == "typed":
        desk.save("con", "copy.a", curve(name="Another name", hazard="earthquake"), "draft")
    else:
        desk.catalog.export("a@1", out=tmp_path / f"a.{way}", format=way)
        desk.catalog.import_file(tmp_path / f"a.{way}", collection="copy", author="con")
    desk.step("rae", "discard", "a@1")
    desk.save("con", "copy.a@1", curve(0.31))
    assert "your unpublished a@1" in desk.refusal("rae", "publish", "copy.a@2")
    assert desk.step("ada", "publish", "copy.a@2") == "published"


def test_figures_that_are_published_or_came_first_are_not_the_reviewers(desk):
    desk.save("con", "a", curve())
    desk.save("rae", "later", curve(), "draft")
    assert desk.step("rae", "publish", "a@1") == "published"
    desk.catalog.clone("a", "b", reason="Test", status="submitted", author="con")
    assert desk.step("rae", "publish", "b@1") == "published"


@pytest.mark.parametrize(
    "linking",
    [
        lambda link: building_class("K1", [{"record": link}]),
        lambda link: building_class("K1", []) | {"counterparts": [link]},
        lambda link: curve(0.9, consequence=link),
        lambda link: record("mapping", entries=[{"code": "A", "record": link}]),
        lambda link: record("class rule", rows=[{"classes": {link: 100}}]),
    ],
    ids=["served by", "counterpart", "consequence", "mapping", "class rule"],
)
def test_what_names_a_draft_waits_for_it(catalog, sqlite_db, linking):
    desk = Desk(sqlite_db, catalog).start_team()
    desk.save("con", "a", curve())
    assert "a@1, which is not published" in desk.save("con", "k", linking("a@1"))["warnings"][0]
    desk.save("con", "later", linking("a@2"))
    assert "k@1 links to a@1" in desk.refusal("rae", "publish", "k@1")
    desk.step("rae", "publish", "a@1")
    assert desk.step("rae", "publish", "k@1") == "published"
    assert "later@1 links to a@2" in desk.refusal("rae", "publish", "later@1")


def test_a_batch_may_hold_a_class_and_the_revision_that_it_names(alone, tmp_path):
    file = tmp_path / "both.json"
    with fragcat.open(bare_catalog(tmp_path / "other.db")) as other:
        other.save("a", curve(), reason="Test")
        other.save("k", building_class("K1", [{"record": "a@1"}]), reason="Test")
        other.export("a", "k", out=file)
    batch = alone.start_team().catalog.import_file(file, status="submitted", author="con")["batch"]
    assert alone.catalog.review_batch(batch, "publish", author="rae")["status"] == "published"


def test_a_draft_that_was_linked_before_the_team_is_not_served_to_it(alone):
    alone.save("kim", "a", curve(), "draft")
    alone.save("kim", "k", building_class("K1", [{"record": "a@1"}]), "published")
    alone.catalog.release("v1")

    def lookup(**more):
        return alone.catalog.query("lookup", **{"class": "k", "at": "PGA=0.3 g"}, **more)

    assert "a@1 is not published" in lookup()["warnings"][0]
    alone.start_team()
    for more in ({}, {"release": "v1"}):
        with pytest.raises(fragcat.InputError, match="a@1, which nobody has reviewed"):
            lookup(**more)
    assert lookup(pin=["a@1"])["records"] == ["k@1", "a@1"]
    assert alone.catalog.check()["counts"] == {"reference": 1}
    with pytest.raises(fragcat.ConflictError, match="k@1 links to a@1"):
        alone.catalog.release("v2", author="rae")


def test_work_from_before_the_first_account_can_be_taken_up_or_discarded(alone, tmp_path):
    for id, median in [("a", 0.3), ("b", 0.4)]:
        alone.save("kim", id, curve(median), "draft")
    (tmp_path / "in.csv").write_text("id,state,median,beta,measure,unit\nx,slight,0.2,0.6,PGA,g\n")
    batch = alone.catalog.import_file(tmp_path / "in.csv", author="kim")["batch"]
    desk = alone.start_team()
    assert desk.step("ada", "submit", "a@1") == "submitted"
    assert "their own" in desk.refusal("ada", "publish", "a@1")
    assert desk.step("rae", "publish", "a@1") == "published"
    assert "Only its author" in desk.refusal("con", "discard", "b@1")
    assert desk.step("rae", "discard", "b@1") == "discarded"
    desk.catalog.review_batch(batch, "submit", author="con")
    assert desk.catalog.review_batch(batch, "publish", author="ada")["status"] == "published"


def test_a_discarded_draft_stays_in_the_history_and_in_nobodys_way(desk):
    desk.save("con", "a", curve())
    desk.step("rae", "publish", "a@1")
    desk.save("con", "a@1", curve(0.4))
    assert "Only its author" in desk.refusal("rae", "discard", "a@2")
    assert "its status is published" in desk.refusal("ada", "discard", "a@1")
    assert Command(desk.db).json("review", "discard", "a@2", "--author=con")["revision"] == 2
    for action in ("submit", "publish", "discard"):
        assert "its status is discarded" in desk.refusal("ada", action, "a@2")
    assert desk.save("rae", "a@1", curve(0.5))["parent"] == 1
    statuses = [one["status"] for one in desk.catalog.history("a")["revisions"]]
    assert statuses == ["published", "discarded", "submitted"]
    assert desk.catalog.parameters("a@2")["median"].tolist() == [0.4]

    desk.save("rae", "b", curve(0.6), "draft")
    desk.step("ada", "discard", "b@1")
    assert desk.save("con", "b", curve(0.7))["revision"] == 2
    assert desk.step("rae", "publish", "b@2") == "published"
    assert desk.catalog.check()["ok"]


def test_a_discarded_import_can_be_imported_again(alone, tmp_path):
    command, file = Command(alone.db), tmp_path / "in.csv"
    file.write_text("id,state,median,beta,measure,unit\nx,slight,0.2,0.6,PGA,g\ny,slight,1,1,PGA,g")
    assert command.json("batch", "discard", command.json("import", file)["batch"])["waiting"] == 0
    assert command.json("batch")["items"] == []
    again = command.json("import", file)
    assert again["created"] == 2
    command.json("review", "discard", "in.y@2")
    command.json("batch", "publish", again["batch"])
    assert alone.catalog.search().index.tolist() == ["in.x"]
    assert alone.catalog.check()["ok"]


def test_after_login_each_sees_what_waits_for_them(team, catalog, sqlite_db):
    desk = Desk(sqlite_db, catalog)
    for who, id, median in [("con", "a", 0.3), ("con", "b", 0.4), ("rae", "c", 0.5)]:
        desk.save(who, id, curve(median))
    catalog.review("b@1", "send back", "Why?", author="rae")

    def waiting(name):
        page = logged_in(team.app, name).get("/").text
        return [id for id in "abc" if f"/review/{id}@1" in page]

    assert [waiting(name) for name in ("con", "rae", "ada")] == [["b"], ["a"], ["a", "c"]]
    client = team.app.test_client()
    page = try_login(client, "con", query_string={"next": "/account"}, follow_redirects=True)
    assert "1 change was sent back to you" in page.text
    assert 'value="discard"' in client.get("/review/b@1").text
    client.post("/review/b@1", data={"action": "discard", "csrf_token": csrf_token(client, "/new")})
    assert waiting("con") == []
