"""Which language a request gets, and what is the same in every language."""

import html
import re
import subprocess
import sys
from contextlib import closing

import pytest

from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.records import add, fragility, lognormal
from tests.support.team import add_team, csrf_token

KOREAN = {"Accept-Language": "ko-KR,ko;q=0.9"}


def language_of(page):
    found = re.search(r'<html lang="(\w+)">', page.text)[1]
    assert page.headers["Content-Language"] == found
    assert {"Accept-Language", "Cookie"} <= set(page.vary)
    return found


def switch_on(page):
    return html.unescape(re.search(r'class="language" href="([^"]+)"', page.text)[1])


@pytest.mark.parametrize(
    ("accepted", "language"),
    [
        ("", "en"),
        ("ko", "ko"),
        ("ko-KR, en;q=0.5", "ko"),
        ("en-GB, ko;q=0.9", "en"),
        ("de, ko;q=0.3, en;q=0.2", "ko"),
        ("ko;q=0", "en"),
        ("kok, *;q=0.1", "en"),
        ("../;;,q=", "en"),
    ],
)
def test_the_browser_picks_the_language(client, accepted, language):
    assert language_of(client.get("/export", headers={"Accept-Language": accepted})) == language


def test_the_switch_overrides_the_browser_and_keeps_the_page(client):
    page = client.get("/records?text=전단벽+%26&kind=fragility&state=", headers=KOREAN)
    english = client.get(switch_on(page), headers=KOREAN, follow_redirects=True)
    assert english.request.path == "/records"
    assert english.request.args == page.request.args
    assert language_of(english) == language_of(client.get("/nothing", headers=KOREAN)) == "en"
    assert language_of(client.get(switch_on(english), follow_redirects=True)) == "ko"


def test_the_switch_on_a_refused_form_leads_back_to_its_page(client):
    form = {"csrf_token": csrf_token(client, "/releases")}
    came_from = {"Referer": "http://localhost/history/hazus.C1L"}
    refused = client.post("/retire/hazus.C1L", data=form, headers=came_from)
    assert refused.status_code == 422
    assert client.get(switch_on(refused)).location == "/history/hazus.C1L"


@pytest.mark.parametrize(
    "wanted", ["https://example.org", "//example.org", "/\\example.org", "/\t/example.org", ""]
)
def test_the_switch_never_leads_to_another_site(client, wanted):
    assert client.get("/language/ko", query_string={"next": wanted}).location == "/"


def test_an_unknown_language_is_not_taken(client):
    assert client.get("/language/xx").status_code == 404
    client.set_cookie("fragcat-language", "../xx")
    assert language_of(client.get("/export", headers=KOREAN)) == "ko"


def test_the_switch_needs_no_login(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        add_team(database)
        visitor = create_app(database).test_client()
        login = visitor.get("/review", follow_redirects=True)
        korean = visitor.get(switch_on(login), follow_redirects=True)
    assert (korean.request.path, korean.request.args["next"]) == ("/login", "/review")
    assert "<h1>로그인</h1>" in korean.text


@pytest.mark.parametrize(
    "path",
    [
        "/api/v1/records/nothing",
        "/api/v1/records?kind=hazard",
        "/compare?format=json",
        "/damage?id=hazus.C1L.low.pga&at=0.3&format=json",
        "/records/hazus.C1L.low.pga?download=curves",
    ],
)
def test_json_and_files_stay_english(client, path):
    assert client.get(path, headers=KOREAN).data == client.get(path).data


def test_the_command_line_loads_neither_flask_nor_babel(sqlite_db):
    show = ["-m", "fragcat", "--db", sqlite_db, "show", "hazus.C1L.low.pga"]
    run = subprocess.run([sys.executable, "-Ximporttime", *show], capture_output=True, text=True)
    assert "Limit states" in run.stdout
    assert "fragcat_catalog.text" in run.stderr
    assert not re.search(r"\b(flask|babel|jinja2)", run.stderr)


@pytest.mark.parametrize("name", ["Limit states", "{count} %(x)s {0.__class__} <b>", "Give an id."])
def test_users_text_is_never_translated_formatted_or_markup(client, catalog, name):
    content = fragility(lognormal(0.3, 0.5), name=name)
    content["limit_states"][0]["name"] = name
    content["provenance"]["caveats"] = ["Check the unit."]
    add(catalog, "x{id}<i>", content)
    state = catalog.parameters("x{id}<i>")["state"].iloc[0]
    record = client.get("/records/x{id}<i>", headers=KOREAN).text
    assert f"<h1>{html.escape(name)}</h1>" in record
    assert f'<th scope="row">{html.escape(state)}</th>' in record
    assert "<li>Check the unit.</li>" in record
    history = client.get("/history/x{id}<i>", headers=KOREAN).text
    assert f"<h1>{html.escape(name)}의 이력</h1>" in history
    editor = client.get("/edit/x{id}<i>@1", headers=KOREAN).text
    assert ">x{id}&lt;i&gt;@1</a>에서 시작합니다" in editor
    assert not re.search("<[bi]>", record + history + editor)
