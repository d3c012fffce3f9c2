"""A short, seeded form of benchmarks/fuzzing.py."""

from contextlib import closing

import pytest

from fragcat_catalog.opening import open_database
from fragcat_compute.queries import query_named
from tests.robustness.api_fuzzing import AWKWARD, UNSTORABLE, Fuzzer
from tests.support.records import add, fragility, lognormal

# Each answer takes a second or more. tests/doors holds their examples to the document.
SLOW = ("random-vibration", "time-history", "site-response")
GENERATED = [
    *("GET /api/v1/records", "GET /api/v1/records/{id}", "POST /api/v1/imports"),
    *("POST /api/v1/exports", "POST /api/v1/queries/risk", "POST /api/v1/queries/fit-stripes"),
]
# A server only prints these, where the tests would raise them.
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.fixture(autouse=True)
def _scratch_work_folder(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))


def test_every_operation_answers_and_keeps_to_the_document(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        fuzzer = Fuzzer(database)
        labels = [label for label in fuzzer.operations if not label.endswith(SLOW)]
        for label in labels:
            fuzzer.send_examples(label)
            fuzzer.send_awkward(label, AWKWARD, 2)
        for label in GENERATED:
            fuzzer.send_generated(label, 5)
    assert fuzzer.faults == []
    assert [label for label in labels if not fuzzer.outcomes[label].successes] == []


def test_what_postgresql_cannot_store_is_refused(postgresql_db):
    with closing(open_database(postgresql_db)) as database:
        fuzzer = Fuzzer(database)
        for label in fuzzer.operations:
            if "/queries/" not in label:
                fuzzer.send_awkward(label, UNSTORABLE, 4)
    assert fuzzer.faults == []


def test_half_a_character_in_a_lineage_is_refused(client):
    content = fragility(lognormal(0.3, 0.5), derivation={"method": "m", "inputs": {"a": "\ud800"}})
    response = client.post("/api/v1/records", json={"id": "x", "reason": "r", "content": content})
    assert "half a character" in response.json["detail"]


def test_an_empty_etag_matches_nothing(client):
    path, headers = "/api/v1/reverts/rc-frame.pga@1", {"If-Match": '""'}
    assert client.post(path, json={"reason": "r"}, headers=headers).status_code == 412


TINY = 5e-324


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("retrofit", {"demand_cap": TINY}, "too small to compute"),
        ("benefit-cost", {"cost": TINY}, "not finite"),
        ("debris-flow", {"floor_mass": TINY}, "not finite"),
        ("risk", {"site": "endless"}, "rate is infinite"),
    ],
)
def test_a_result_that_overflows_is_refused(client, catalog, name, change, cause):
    site = catalog.show("korea-harbour.pga")["content"]
    add(catalog, "endless", site | {"curve": site["curve"] | {"lowest_intensity": TINY}})
    response = client.post(f"/api/v1/queries/{name}", json=query_named(name).example | change)
    assert cause in response.json["detail"]


def test_an_absurd_curve_does_not_stop_an_export(client, catalog):
    ids = [add(catalog, "tiny", fragility(lognormal(TINY, 0.5))), "hazus.C1L.low.pga"]
    report = client.post("/api/v1/exports/report", json={"ids": ids, "format": "nrml"}).json
    assert "hazus.C1L.low.pga@1" in report["records"]
