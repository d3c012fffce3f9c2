"""Fitting from the command line, the API and the page."""

import html
import io
import re
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from fragcat import ConflictError, NotFoundError
from fragcat_catalog.records import parse_record
from fragcat_webui.features.editor.form import arguments_of
from fragcat_webui.features.fits.forms import FORMS
from tests.fitting import synthetic
from tests.fitting.synthetic import STRIPES, as_csv
from tests.support.team import csrf_token


def submit(client, method, text=None, **fields):
    form = {"csrf_token": csrf_token(client, "/fit/stripes"), "data_pasted": text or "", **fields}
    return client.post(f"/fit/{method}", data=form, follow_redirects=True)


def json_of(client, page):
    return client.get(f"{page.request.full_path}&format=json").json


def save(client, page, id=None):
    action = html.unescape(re.search(r'action="([^"#]+/save[^"#]+)', page.text)[1])
    id = id or re.search(r'name="id" value="([^"]+)"', page.text)[1]
    return client.post(action, data={"csrf_token": csrf_token(client, "/fit/stripes"), "id": id})


def test_every_door_gives_one_answer(catalog, command, client, tmp_path):
    path = tmp_path / "stripes.csv"
    path.write_text("Run of 3 May\n\n" + as_csv(STRIPES, ";").replace(".", ","), "utf-16")
    about = {"name": "Frame", "source": "Ours"}
    expected = catalog.query("fit-stripes", data=STRIPES, **about)
    rows = pd.DataFrame(STRIPES).to_dict("records")
    assert command.json("fit", "stripes", path, "--name", "Frame", "--source", "Ours") == expected
    assert client.post("/api/v1/queries/fit-stripes", json={"data": rows, **about}).json == expected
    assert json_of(client, submit(client, "stripes", as_csv(STRIPES, "\t"), **about)) == expected
    assert catalog.fit_stripes(path, **about).attrs == expected


def test_a_plain_table_fits_without_a_measure_but_is_not_saved(command, tmp_path):
    path = tmp_path / "plain.csv"
    path.write_text("failures,intensity,trials\n2,0.5,20\n10,1,20\n18,2,20\n")
    result = command.json("fit", "stripes", path)
    # The three stripes lie exactly on this curve, since Φ(1.28155) is 0.9.
    assert [result["median"], result["beta"]] == pytest.approx([1, 0.693147 / 1.281552], rel=1e-5)
    assert "give --measure and --unit" in command.error("fit", "stripes", path, "--save", "x")
    assert "There is no column 'runs'" in command.error("fit", "stripes", path, "--trials", "runs")
    saved = command.json("fit", "stripes", path, "--measure", "PGA", "--unit", "g", "--save", "x")
    assert command.json("show", saved["saved"])["status"] == "draft"


def test_a_files_faults_name_their_lines(command, tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("Survey\n\nintensity,grade\n0.1,0\nNA,1\n0.3,\n")
    message = command.error("fit", "survey", path)
    assert "Line 5, column intensity: it is empty" in message
    assert "Line 6, column grade: it is empty" in message


def test_retrofit_levels_become_a_family_that_retrofit_compares(catalog, command, tmp_path):
    parts = []
    for level, period, a in ((0, 1.2, 0.05), (10, 0.8, 0.02), (20, 0.6, 0.017)):
        x, drift = synthetic.runs(level, a=a)
        columns = {"level (in2)": level, "period": period, "Sa (g)": x, "drift (%)": 100 * drift}
        parts.append(pd.DataFrame(columns))
    pd.concat(parts).to_excel(tmp_path / "runs.xlsx", index=False)
    drafts = command.json("fit", "cloud", tmp_path / "runs.xlsx", "--save", "clinic")["drafts"]
    assert drafts == ["clinic.0@1", "clinic.10@1", "clinic.20@1"]
    for draft in drafts:
        assert catalog.rerun(draft)["reproduced"]
        catalog.review(draft, "publish")
    model = catalog.show("clinic.10")["content"]
    assert (model["measure"]["period"], model["a"]) == (0.8, pytest.approx(2, rel=0.15))
    options = {"economic_loss": "memphis-hospital.economic-loss", "floor_area": "50000 ft2"}
    levels = catalog.retrofit("clinic", site="memphis.sa", occupants=0, unit_cost=0.2, **options)
    assert list(levels.index) == [0, 10, 20]
    assert levels.loc[0, "economic_loss"] > levels.loc[10, "economic_loss"]


def test_several_records_are_saved_together_or_not_at_all(catalog):
    x, grades = synthetic.survey()
    table = {"PGA (g)": x, "grade": grades, "class": ["A", "B"] * 300}
    catalog.fit_stripes(STRIPES, save="town.B")
    with pytest.raises(ConflictError, match="town.B exists already"):
        catalog.fit_survey(table, save="town")
    with pytest.raises(NotFoundError, match="No record has the id"):
        catalog.show("town.A@1")


@pytest.mark.parametrize("method", FORMS)
def test_each_page_opens_with_an_example_that_can_be_sent_as_it_stands(client, method):
    page = client.get(f"/fit/{method}")
    path, _, anchor = re.search(r'href="([^"]+)">Method', page.text)[1].partition("#")
    assert f'id="{anchor}"' in client.get(path).text
    assert "90 % band, upper" in client.get(f"/fit/{method}?download=fit-1").text
    pasted = html.unescape(re.search(r"<textarea[^>]+>([^<]+)", page.text)[1])
    sent = submit(client, method, pasted)
    assert json_of(client, sent) == client.get(f"/fit/{method}?format=json").json
    assert [save(client, submit(client, method, pasted)).status_code for _ in "12"] == [303, 303]


def test_an_upload_is_kept_while_its_columns_are_chosen(client, catalog):
    names = ["세기", "<b>n</b>", "=1+1"]
    text = as_csv(dict(zip(names, STRIPES.values(), strict=True)))
    page = submit(client, "stripes", data_upload=(io.BytesIO(text.encode("cp949")), "학교 A.csv"))
    assert page.status_code == 422
    assert "Say which column" in page.text
    assert "<b>n" not in page.text
    columns = dict(zip(("intensity", "trials", "failures_failures"), names, strict=True))
    page = submit(
        client, "stripes", data=page.request.args["data"], measure="PGA", unit="g", **columns
    )
    assert json_of(client, page)["median"] == catalog.fit_stripes(STRIPES).attrs["median"]
    assert "cannot be an id" in save(client, page, "@").text
    assert save(client, page).status_code == 303
    assert catalog.show("학교-a@1")["content"]["name"] == "학교 A"


def test_a_refused_fit_keeps_what_was_pasted_and_shows_no_curve(client):
    page = submit(client, "stripes", "intensity,trials,failures\n0.1,5,0\n0.2,5,0", name="Mine")
    assert page.status_code == 422
    assert all(text in page.text for text in ("No failures", "0.2,5,0", 'value="Mine"'))
    assert "data-chart" not in page.text


def test_a_save_that_fails_does_not_name_the_database(client, sqlite_db, caplog):
    page = submit(client, "stripes", as_csv(STRIPES))
    with closing(sqlite3.connect(sqlite_db)) as connection:
        connection.execute("DROP TABLE limit_states")
    refused = save(client, page)
    assert "is not available" in refused.text
    assert sqlite_db not in refused.text
    assert sqlite_db in caplog.text


def test_an_unknown_fit_and_an_expired_upload_are_not_found(client):
    assert client.get("/fit/magic").status_code == 404
    page = client.get(f"/fit/stripes?data={'0' * 32}")
    assert (page.status_code, "start again" in page.text) == (404, True)


def test_hazard_points_go_from_a_table_to_the_site_page(client):
    page = submit(client, "hazard", "intensity (g),annual_rate\n0.1,0.01\n1,0.0001", measure="PGA")
    assert page.request.path == "/fit-hazard"
    assert json_of(client, page)["k"] == pytest.approx(2)
    assert "Line 2" in submit(client, "hazard", "intensity,annual_rate\nx,1").text


def test_the_editor_drops_an_uncertainty_with_its_parameters_and_says_so(client, catalog):
    catalog.fit_stripes(STRIPES, save="fit")
    form = arguments_of(parse_record(catalog.show("fit@1")["content"])).to_dict(flat=False)
    form |= {"csrf_token": csrf_token(client, "/new"), "reason": "By hand", "step": "draft"}
    client.post("/edit/fit@1", data=form | {"newest": 1, "name": "Renamed"})
    assert "uncertainty" in catalog.show("fit@2")["content"]
    changed = form | {"newest": 2, "limit_states_median": "0.9"}
    page = client.post("/edit/fit@2", data=changed, follow_redirects=True)
    assert "uncertainty does not describe the changed parameters" in page.text
    assert "uncertainty" not in catalog.show("fit@3")["content"]
