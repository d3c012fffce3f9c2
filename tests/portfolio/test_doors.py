import io
import re
import threading

import pandas as pd
import pytest

from fragcat_catalog.progress import report_progress
from fragcat_webui.work import jobs
from tests.gis import files
from tests.portfolio.test_hazards import plane_shakemap
from tests.support.jobs import finished, result_page
from tests.support.team import csrf_token

INVENTORY = b"id,record,intensity,value\na,debris-flow.URML,1.67,100\n"


def test_the_api_runs_a_job_and_serves_its_files(client):
    form = {"file": (io.BytesIO(INVENTORY), "mine.csv"), "output": "parquet"}
    status = finished(client, client.post("/api/v1/portfolios", data=form))
    assert status["result"]["total_loss"] == pytest.approx(61, abs=1)
    path = f"/api/v1/portfolios/{status['id']}"
    assets = pd.read_parquet(io.BytesIO(client.get(f"{path}/portfolio.parquet").data))
    assert assets["loss"].sum() == status["result"]["total_loss"]
    assert client.get(f"{path}/job.json").status_code == 404


def test_the_api_takes_no_scheduler(client):
    form = {"file": (io.BytesIO(INVENTORY), "mine.csv"), "scheduler": "anything"}
    assert "not a known field" in client.post("/api/v1/portfolios", data=form).json["detail"]


def test_a_rejected_form_keeps_its_upload(client):
    form = {"csrf_token": csrf_token(client, "/portfolio"), "by": "nowhere"}
    form["file_upload"] = io.BytesIO(INVENTORY), "mine.csv"
    page = result_page(client, client.post("/portfolio", data=form))
    assert page.status_code == 422
    assert all(text in page.text for text in ("no column nowhere", "mine.csv", 'value="nowhere"'))


def test_a_long_job_shows_progress_and_does_not_block_the_server(client, monkeypatch):
    monkeypatch.setattr(jobs, "_QUICK_S", 1)
    may_end = threading.Event()

    def work(_folder):
        report_progress("Counting", 1, 4)
        may_end.wait(60)
        return {}

    with client.application.test_request_context():
        job = jobs.start_job("Long", work)
    try:
        assert client.get("/records/hazus.C1L").status_code == 200
        page = client.get(f"/jobs/{job.id}").text
        assert "Counting" in page
        assert 'value="0.25"' in page
    finally:
        may_end.set()


def test_the_page_shows_the_columns_before_it_runs(client):
    def seen(page):
        return re.search(r'name="columns_seen" value="(\w*)"', page.text)[1]

    form = {"csrf_token": csrf_token(client, "/portfolio")}
    form["file_pasted"] = "record,intensity,value,Qty\ndebris-flow.URML,1.67,100,3\n"
    preview = client.post(
        "/portfolio", data=form | {"columns_seen": seen(client.get("/portfolio"))}
    )
    assert preview.status_code == 200
    assert "Nothing has been calculated yet" in preview.text
    assert re.search(r"Qty\s*</t[dh]>\s*<td[^>]*>\s*left out", preview.text)
    page = result_page(
        client, client.post("/portfolio", data=form | {"columns_seen": seen(preview)})
    )
    assert "1 asset: scenario" in page.text


def test_the_api_takes_a_shapefile_s_parts_and_a_shakemap(client, tmp_path):
    files.layer(
        tmp_path / "a.shp", [files.point(0.5, 0.2)], {"class": ["hazus.C1L"], "value": [100.0]}
    )
    form = {
        "file": [(io.BytesIO(path.read_bytes()), path.name) for path in tmp_path.glob("a.*")],
        "shakemap": (io.BytesIO(plane_shakemap(tmp_path / "grid.xml").read_bytes()), "grid.xml"),
        "code_level": "low",
        "occupancy": "RES3",
    }
    result = finished(client, client.post("/api/v1/portfolios", data=form))["result"]
    assert result["total_loss"] == pytest.approx(5.056, rel=0.005)
    assert result["columns"]["class"] == "class"


def test_the_page_runs_by_place(client):
    form = {"csrf_token": csrf_token(client, "/portfolio"), "given": "by_place", "site_class": "S1"}
    form["file_pasted"] = (
        "class,code_level,occupancy,value,lat,lon\nhazus.C1L,low,RES3,1e6,36.04,129.36"
    )
    page = result_page(client, client.post("/portfolio", data=form))
    assert re.search(r"16[34] .*its range is 16[34] to", page.text)
