"""How much work one HTTP request may ask for."""

import numpy as np
import pytest

from fragcat_compute.queries import effort, query_named
from fragcat_compute.queries.derivations import chain
from fragcat_compute.queries.derivations.examples import (
    SITES,
    SMALL_FRAME,
    SMALL_SITE,
    example_text,
)
from tests.support.jobs import finished
from tests.support.models import changed, need_pystrata

QUERIES = "/api/v1/queries"
MATCHED = {"spectrum": {"plateau": 2.5, "corner_period": "0.4 s"}, "cases__count": 2000}
SLOWEST = {"interval": "bootstrap", "resamples": 20_000}
LEVELS = np.geomspace(0.1, 2, 2000).tolist()
GRADES = [0, 1] * 1000


class StartedError(Exception):
    pass


@pytest.fixture
def no_work(client, monkeypatch):
    def start(*_):
        raise StartedError

    client.application.config["PROPAGATE_EXCEPTIONS"] = True
    monkeypatch.setattr(chain, "report_progress", start)
    monkeypatch.setattr("fragcat_compute.queries.fits.recording._run", start)


@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        (
            "derive-random-vibration",
            {
                "model": changed(
                    SMALL_FRAME, random_vibration__simulations=2000, ground__strong_phase="120 s"
                )
            },
        ),
        ("derive-time-history", {"model": changed(SMALL_FRAME, **MATCHED)}),
        ("derive-plan", {"model": changed(SMALL_FRAME, **MATCHED)}),
        ("derive-site-response", {"model": changed(SMALL_SITE, **MATCHED)}),
        ("fit-stripes", {"data": {"im": LEVELS, "runs": [1] * 2000, "failures": GRADES}}),
        ("fit-binary", {"data": {"im": LEVELS, "failed": GRADES}}),
        ("fit-survey", {"data": {"im": LEVELS, "grade": GRADES, "class": [*"abcde"] * 400}}),
        ("fit-ida", {"data": {"capacity": LEVELS}}),
        ("fit-cloud", {"data": {"im": LEVELS, "demand": LEVELS, "level": [*range(5)] * 400}}),
        ("fit-points", {"data": {"im": LEVELS, "value": GRADES}}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_long_work_is_refused_before_it_starts_but_only_over_http(
    client, shipped, no_work, name, inputs
):
    if name == "derive-site-response":
        need_pystrata()
    inputs = inputs | (SLOWEST if "data" in inputs else {})
    response = client.post(f"{QUERIES}/{name}", json=inputs)
    assert response.status_code == 422
    assert "one request may ask for 30" in response.json["detail"]
    assert "command line or Python" in response.json["detail"]
    with pytest.raises(StartedError):
        shipped.query(name, **inputs)


@pytest.mark.parametrize("name", SITES)
def test_the_shipped_models_are_let_through(client, no_work, name):
    if name == "site-response":
        need_pystrata()
    with pytest.raises(StartedError):
        client.post(f"{QUERIES}/derive-{name}", json={"model": example_text(name)})


def test_a_job_may_do_what_a_request_may_not(client, shipped, monkeypatch):
    monkeypatch.setattr(effort, "MAX_REQUEST_SECONDS", 0)
    path, inputs = f"{QUERIES}/derive-plan", query_named("derive-plan").example
    assert "Prefer: respond-async" in client.post(path, json=inputs).json["detail"]
    job = finished(client, client.post(path, json=inputs, headers={"Prefer": "respond-async"}))
    assert job["result"] == shipped.query("derive-plan", **inputs)


def test_a_large_export_is_sent_to_the_page(client):
    inputs = {"ids": [f"r{number}" for number in range(6000)], "format": "xlsx"}
    assert "Export page" in client.post("/api/v1/exports", json=inputs).json["detail"]


@pytest.mark.parametrize("name", ["derive-time-history", "rank"])
def test_work_that_outlasts_the_deadline_is_stopped(client, monkeypatch, name):
    monkeypatch.setattr(effort, "REQUEST_DEADLINE_SECONDS", -1)
    response = client.post(f"{QUERIES}/{name}", json=query_named(name).example)
    assert response.json["detail"].startswith("The work was stopped")
