"""Review in a team, through the API."""

import pytest

import fragcat
from tests.support.records import SHIPPED_COUNT, fragility, lognormal
from tests.support.team import bearer


@pytest.fixture
def api(team):
    client = team.app.test_client()

    def call(who, method, path, etag=None, **body):
        headers = bearer(team.tokens[who], **({"If-Match": etag} if etag else {}))
        return client.open(f"/api/v1/{path}", method=method, json=body or None, headers=headers)

    return call


def create(api, who, status="submitted"):
    return api(
        who,
        "POST",
        "records",
        id="a/b",
        content=fragility(lognormal(0.3, 0.5)),
        reason="New",
        status=status,
    )


def change(api, who, after, median, status="submitted"):
    etag = api(who, "GET", f"records/a/b@{after}").headers["ETag"]
    return api(
        who,
        "PUT",
        "records/a/b",
        etag,
        content=fragility(lognormal(median, 0.5)),
        reason="Fix",
        status=status,
    )


def step(api, who, number, action, comment=""):
    return api(who, "POST", f"reviews/a/b@{number}", action=action, comment=comment)


def queue(api):
    return [item["revision"] for item in api("rae", "GET", "reviews").json["items"]]


def test_from_draft_to_published(api):
    assert create(api, "con", status=None).json["status"] == "draft"
    assert step(api, "rae", 1, "publish").status_code == 409
    assert step(api, "rae", 1, "submit").status_code == 403
    assert step(api, "con", 1, "submit").json["status"] == "submitted"
    assert queue(api) == [1]
    assert step(api, "rae", 1, "send back").json["field"] == "comment"
    assert step(api, "rae", 1, "send back", "Too low").json["status"] == "sent back"
    assert queue(api) == []
    assert change(api, "con", 1, 0.4).status_code == 200
    assert api("con", "GET", "records/a/b").status_code == 404
    assert step(api, "rae", 2, "publish", "Good").json["status"] == "published"
    assert api("con", "GET", "records/a/b").json["revision"] == 2
    feed = [
        (e["actor"], e["action"], e.get("comment"))
        for e in api("con", "GET", "activity").json["items"]
    ]
    assert feed[:3] == [
        ("rae", "published", "Good"),
        ("con", "submitted", None),
        ("rae", "sent back", "Too low"),
    ]
    assert len(feed) == 5


def test_nobody_approves_their_own_change(api, sqlite_db):
    assert create(api, "ada", status="published").status_code == 403
    create(api, "ada")
    assert "their own" in step(api, "ada", 1, "publish").json["detail"]
    with fragcat.open(sqlite_db) as catalog:
        with pytest.raises(fragcat.NotAllowedError, match="their own"):
            catalog.review("a/b@1", "publish", author="ADA")
        with pytest.raises(fragcat.NotAllowedError, match="not an active one"):
            catalog.review("a/b@1", "publish", author="stranger")


def test_a_small_edit_by_another_does_not_make_it_theirs(api):
    create(api, "ada")
    change(api, "con", 1, 0.31)
    assert step(api, "ada", 2, "publish").status_code == 403
    assert step(api, "rae", 2, "publish").status_code == 200
    change(api, "con", 2, 0.32)
    assert step(api, "ada", 3, "publish").status_code == 200


def test_a_contributor_cannot_publish_or_send_back(api):
    create(api, "rae")
    assert [
        step(api, "con", 1, action, "No").status_code for action in ("publish", "send back")
    ] == [403, 403]


def test_what_was_reviewed_is_what_is_published(api):
    create(api, "con")
    change(api, "con", 1, 9.9)
    assert "replaced" in step(api, "rae", 1, "publish").json["detail"]
    assert queue(api) == [2]


@pytest.mark.parametrize(
    ("etag", "status"), [(None, 428), ("*", 428), ('"1-0000"', 412), ('"7-"', 412)]
)
def test_a_write_needs_the_etag_that_was_read(api, etag, status):
    create(api, "con")
    content = fragility(lognormal(0.4, 0.5))
    assert (
        api("con", "PUT", "records/a/b", etag, content=content, reason="Fix").status_code == status
    )


def test_clone_revert_retire_and_release(api):
    made = api(
        "con",
        "POST",
        "clones",
        id="a/b",
        origin="rc-frame.pga",
        scale=2,
        reason="Copy",
        status="submitted",
    )
    assert (made.status_code, made.location) == (201, "/api/v1/records/a%2Fb@1")
    step(api, "rae", 1, "publish")
    newest = change(api, "con", 1, 0.5).headers["ETag"]
    assert (
        api("con", "POST", "reverts/a/b@1", made.headers["ETag"], reason="Undo").status_code == 412
    )
    assert (
        api("con", "POST", "reverts/a/b@1", newest, reason="Undo").json["content"]
        == made.json["content"]
    )

    assert api("rae", "POST", "releases", tag="v1").json["record_count"] == SHIPPED_COUNT + 1
    assert api("rae", "POST", "retirements/a/b", reason="Old").json["status"] == "retired"
    assert api("con", "GET", "release-comparison?before=v1").json["removed"] == ["a/b@1"]
    assert api("con", "GET", "records/a/b?release=v1").json["revision"] == 1
    assert api("rae", "POST", "restorations/a/b", reason="Needed").json["status"] == "published"
    assert len(api("con", "GET", "history/a/b").json["revisions"]) == 3
