"""The messages of records, editing, review and the server itself."""

import html
import logging

import pytest

from fragcat_catalog.errors import DatabaseError, InputError
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import parse_record
from fragcat_catalog.records.curves import ValidRange
from fragcat_catalog.text import _
from fragcat_webui.features.editor.form import arguments_of
from fragcat_webui.language.translating import chosen_language, translated
from tests.support.jobs import result_page
from tests.support.records import add, power_law
from tests.support.team import csrf_token

C1L = "hazus.C1L.low.pga"


@pytest.fixture
def korean(client):
    client.set_cookie("fragcat-language", "ko")
    return client


def words(response):
    return html.unescape(response.text)


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("/nowhere", "이 주소에는 아무것도 없습니다."),
        ("/logout", "이 주소는 GET 요청을 받지 않습니다."),
        (f"/records/{C1L}@7", f"{C1L}에는 7번 개정판이 없습니다. 최신 개정판은 1번입니다."),
        ("/records?material=glass", "재료 값이 'glass'인 레코드가 없습니다."),
        ("/compare?id=hazus.C1L", "hazus.C1L의 종류는 건물 유형입니다."),
        (f"/new?origin={C1L}&scale=1000", "PGA 값으로는 이례적입니다. 보통은 0.02 ~ 10 g입니다."),
    ],
)
def test_a_message_is_korean_and_keeps_its_values(korean, path, said):
    assert said in words(korean.get(path))


def test_a_warning_is_still_korean_on_the_page_after_saving(korean, catalog):
    form = arguments_of(parse_record(catalog.show(C1L)["content"]))
    form.update({"id": "twin", "reason": "A copy", "step": "published"})
    form["csrf_token"] = csrf_token(korean, "/new")
    page = words(korean.post("/new", data=form, follow_redirects=True))
    assert "거의 같습니다" in page
    assert "nearly the same" not in page


def test_measures_and_ranges_stay_translatable_inside_a_message():
    measure, ends = Measure(name="impact force", unit="MN"), ValidRange(lower=0.2)
    said = _("{measure}: {ends}", measure=measure, ends=ends)
    assert said == "impact force: from 0.2"
    token = chosen_language.set("ko")
    try:
        assert translated(said) == "충격력: ≥ 0.2"
    finally:
        chosen_language.reset(token)


def test_each_door_names_an_input_in_its_own_way(korean, catalog, command, tmp_path):
    add(catalog, "study.x", power_law(1e-4, 2))
    file = tmp_path / "curves.csv"
    file.write_text("id,state,median,beta,measure,unit\nx,slight,0.2,0.6,PGA,g\n")
    assert "Set --collection to" in command.error("import", file, "--collection", "study")
    with pytest.raises(InputError, match="Set `collection` to"):
        catalog.import_file(file, collection="study")
    form = {"file_pasted": file.read_text(), "collection": "study", "step": "preview"}
    form["csrf_token"] = csrf_token(korean, "/import")
    page = words(result_page(korean, korean.post("/import", data=form)))
    assert "이미 재해도 레코드가 쓰는 ID입니다. “컬렉션” 항목에" in page


@pytest.mark.parametrize(
    ("method", "path", "broken"),
    [
        ("GET", "/records", "access.is_team"),
        ("GET", "/healthz", "access.is_team"),
        ("GET", "/api/v1/records", "api.records.search"),
        ("POST", "/releases", "features.changes.releases.writing"),
        ("POST", f"/retire/{C1L}", "features.changes.history.writing"),
        ("POST", f"/lineage/{C1L}", "work.reading.Reader"),
    ],
)
def test_a_database_s_path_goes_only_to_the_log(client, monkeypatch, caplog, method, path, broken):
    def fail(*_arguments, **_options):
        raise DatabaseError("Cannot use the database /srv/hidden.db.")

    form = {"csrf_token": csrf_token(client, "/releases"), "tag": "a", "reason": "Old"}
    monkeypatch.setattr(f"fragcat_webui.{broken}", fail)
    monkeypatch.setattr(logging.getLogger("fragcat"), "handlers", [caplog.handler])
    response = client.open(path, method=method, data=form, follow_redirects=True)
    assert response.status_code == 503
    assert "The database is not available." in response.text
    assert "hidden.db" not in response.text
    assert "/srv/hidden.db" in caplog.text
