"""An import is reviewed as one, at every door."""

import io
import re

import pytest

import fragcat
from tests.support.jobs import finished, result_page
from tests.support.records import with_first_median
from tests.support.team import add_team, bearer, csrf_token

TABLE = "id,state,median,beta,measure,unit\nA,slight,0.1,0.6,PGA,g\nB,slight,0.2,0.6,PGA,g\n"


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.csv").write_text(TABLE)
    return tmp_path / "study.csv"


def found(catalog):
    return catalog.search("study").index.tolist()


def test_a_team_reviews_a_batch_as_one(each_catalog, database, study):
    add_team(database)
    number = each_catalog.import_file(study, author="rae")["batch"]

    def step(action, author, comment=""):
        return each_catalog.review_batch(number, action, comment, author=author)["status"]

    with pytest.raises(fragcat.ConflictError, match="its status is draft"):
        step("publish", "ada")
    with pytest.raises(fragcat.NotAllowedError, match="Only its author"):
        step("submit", "con")
    step("submit", "rae")
    for person, refusal in [("rae", "own change"), ("con", "Only a reviewer")]:
        with pytest.raises(fragcat.NotAllowedError, match=refusal):
            step("publish", person)
    assert step("send back", "ada", "Cite it") == "sent back"
    assert found(each_catalog) == []
    assert (step("submit", "rae"), step("publish", "ada")) == ("submitted", "published")
    assert found(each_catalog) == ["study.A", "study.B"]
    assert "Cite it" in [e.get("comment") for e in each_catalog.history("study.B")["events"]]


def test_a_corrected_file_takes_over_the_batch(command, catalog, study):
    first = command.json("import", study)["batch"]
    assert "batch" not in command.json("import", study)
    study.write_text(TABLE.replace("0.2", "0.3"))
    second = command.json("import", study)["batch"]
    assert [(b["number"], b["waiting"]) for b in command.json("batch")["items"]] == [(second, 2)]
    assert "replaced already" in command.error("batch", "publish", first)
    command.json("batch", "publish", second)
    assert catalog.parameters(*found(catalog))["median"].tolist() == [0.1, 0.3]


def test_a_batch_never_publishes_over_a_later_edit(catalog, study):
    number = catalog.import_file(study)["batch"]
    catalog.save("study.A@1", with_first_median(catalog, "study.A@1", 0.15), reason="Better")
    catalog.review_batch(number, "publish")
    assert catalog.parameters(*found(catalog))["median"].tolist() == [0.15, 0.2]


def test_the_api_imports_as_a_job(team):
    client, headers = team.app.test_client(), bearer(team.tokens["con"])

    def send(text, **form):
        form["file"] = io.BytesIO(text.encode()), "study.csv"
        return finished(
            client, client.post("/api/v1/imports", data=form, headers=headers), headers=headers
        )

    assert "Line 3, column median" in send(TABLE.replace("0.2", "x"))["problem"]["detail"]
    assert send(TABLE, status="published")["problem"]["status"] == 403
    number = send(TABLE, status="submitted")["result"]["batch"]
    step = {"json": {"action": "publish"}, "headers": bearer(team.tokens["rae"])}
    assert client.post(f"/api/v1/batches/{number}", **step).json["status"] == "published"


def test_an_upload_from_another_site_is_refused(client):
    form = {"file": (io.BytesIO(TABLE.encode()), "study.csv")}
    response = client.post("/api/v1/imports", data=form, headers={"Origin": "https://example.org"})
    assert response.status_code == 403


def test_confirming_saves_only_what_was_previewed(client, catalog):
    def send(**form):
        form |= {"csrf_token": csrf_token(client, "/import"), "collection": "study"}
        return result_page(client, client.post("/import", data=form)).text

    preview = send(file_pasted=TABLE, step="preview")
    assert found(catalog) == []
    kept = {"seen": re.search(r'name="seen" value="(\w+)"', preview)[1]}
    assert "since the preview" in send(
        **kept, file_pasted=TABLE.replace("0.2", "2"), step="published"
    )
    assert found(catalog) == []
    assert "Batch 1: 2 records" in send(**kept, file_pasted=TABLE, step="published")
    assert found(catalog) == ["study.A", "study.B"]
