import io
import threading

import pandas as pd
import pytest

from fragcat_catalog.progress import report_progress
from fragcat_webui.work import jobs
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
        monkeypatch.setattr(jobs, "_SILENT_FOR_LOST_S", -1)
        assert "server stopped" in client.get(f"/api/v1/jobs/{job.id}").json["problem"]["detail"]
    finally:
        may_end.set()
