import html
import io
import re
import tomllib
import zipfile
from contextlib import closing

import pytest

from fragcat_catalog.formats.model_file import model_text
from fragcat_catalog.opening import open_database
from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from fragcat_webui.features.derivations.forms import PAGES
from tests.support.jobs import result_page
from tests.support.models import BRACED, at2, changed, noise
from tests.support.team import add_team, bearer, csrf_token


def post(client, path, **fields):
    token = csrf_token(client, "/portfolio")
    return result_page(client, client.post(path, data={"csrf_token": token, **fields}))


def text_of(response):
    return html.unescape(response.text)


def test_a_form_stands_for_the_model_file_that_it_hands_out(client, catalog):
    fields = PAGES["random-vibration"].opening().to_dict() | {"frame.storeys.0.count": "1"}
    fields |= {"frame.storeys.0.height": "12 ft", "random_vibration.pga": "0.5; 0.7; 0.9"}
    path = post(client, "/derive/random-vibration", **fields).request.path
    text = client.get(f"{path}?download=model").text
    storey = tomllib.loads(text)["frame"]["storeys"][0]
    assert (storey["height"], storey["mass"]) == ("12 ft", "35 t")
    expected = catalog.query("derive-random-vibration", model=text, site="korea-harbour.pga")
    assert client.get(f"{path}?format=json").json == expected
    assert b"Damage index" in client.get(f"{path}?download=damage").data

    assert post(client, path, id="mine.pga").request.path == "/review/mine.pga@1"
    assert catalog.show("mine.pga@1")["content"] == expected["record"]
    again = post(client, path, id="mine.pga")
    assert (again.status_code, "exists already" in again.text) == (409, True)


def test_uploads_run_and_a_family_takes_the_name_that_it_is_saved_under(client, catalog):
    model = changed(BRACED, name="<script>Shop")
    motions = [(io.BytesIO(at2(noise(seed)).encode()), f"{seed}.AT2") for seed in range(3)]
    page = post(
        client,
        "/derive/time-history",
        source="file",
        model_pasted=model_text(model),
        motions_upload=motions,
    )
    assert "3 recorded" in page.text
    assert "<script>Shop" not in page.text
    saved = post(client, page.request.path, id="shop")
    assert "shop.brace-4@1" in saved.text
    assert catalog.show("shop.brace-4@1")["content"]["retrofit"]["family"] == "shop"
    assert catalog.query("rerun", id="shop.brace-4@1")["reproduced"]


def test_the_plan_downloads_with_its_motions(client):
    fields = {"source": "file", "model_pasted": model_text(SMALL_FRAME), "site": "memphis.sa"}
    path = post(client, "/derive/time-history", step="plan", **fields).request.path
    archive = zipfile.ZipFile(io.BytesIO(client.get(f"{path}?download=plan").data))
    assert sorted(archive.namelist()) == sorted(
        ["plan.csv", *(f"motion-{n + 1}.csv" for n in range(10))]
    )


def test_a_wrong_field_is_marked_and_kept(client):
    fields = PAGES["time-history"].opening().to_dict() | {"frame.storeys.0.beams.0.depth": "0.55"}
    page = post(client, "/derive/time-history", **fields)
    assert page.status_code == 422
    assert re.findall(r'name="([^"]+)" value="([^"]*)"\s+aria-invalid', page.text) == [
        ("frame.storeys.0.beams.0.depth", "0.55")
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frame__storeys__0__mass": "60"}, "At frame.storeys.0.mass: '60' has no unit"),
        ({"cases__pga": None}, "At cases.pga: Synthetic motions need a range"),
    ],
)
def test_a_wrong_file_comes_back_in_the_box_with_its_key(client, changes, message):
    text = model_text(changed(SMALL_FRAME, **changes))
    upload = (io.BytesIO(text.encode()), "frame.toml")
    page = post(client, "/derive/time-history", source="file", model_upload=upload)
    assert page.status_code == 422
    assert message in text_of(page)
    assert text in text_of(page)


def test_the_oscillator_answers_at_its_url(client):
    url = "/derive/oscillator?period=1&damping=0.05&white_noise=0.01&duration="
    assert "0.03559 m" in client.get(f"{url}100").text
    assert client.get(f"{url}-1").status_code == 422
    assert client.get("/derive/examples/none.toml").status_code == 404


@pytest.mark.parametrize("path", ["/derive", "/derive/oscillator"])
def test_a_page_opens_with_an_answer(client, path):
    page = client.get(path, follow_redirects=True)
    assert (page.status_code, "illustrative example" in page.text) == (200, True)


def test_a_reader_may_run_a_model_but_not_save_it(client, sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        admin = bearer(add_team(database)["ada"])
    client.put("/api/v1/settings", json={"anonymous_reading": True}, headers=admin)
    fields = {"source": "file", "model_pasted": model_text(SMALL_FRAME)}
    page = post(client, "/derive/random-vibration", **fields)
    assert (page.status_code, "Save as a draft" in page.text) == (200, False)
    assert post(client, page.request.path, id="mine").status_code == 401
