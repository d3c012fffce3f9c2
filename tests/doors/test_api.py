import re
import shutil
from contextlib import closing

import jsonschema
import pytest
from openapi_spec_validator import validate

from fragcat_catalog.opening import open_database
from fragcat_compute.queries import QUERY_NAMES, query_named
from fragcat_webui.app import create_app
from tests.support.records import add, fragility, lognormal, with_first_median

DAMAGE = "/api/v1/queries/damage"


@pytest.fixture(scope="module")
def spec(sqlite_template, tmp_path_factory):
    path = shutil.copy(sqlite_template, tmp_path_factory.mktemp("spec"))
    with closing(open_database(path)) as database:
        return create_app(database).test_client().get("/api/v1/openapi.json").json


def assert_fits_the_document(spec, path, method, response):
    responses = spec["paths"][path][method]["responses"]
    declared = responses.get(str(response.status_code), responses["default"])
    schema = declared["content"][response.mimetype]["schema"]
    jsonschema.validate(response.json, schema | {"components": spec["components"]})


def test_the_openapi_document_is_valid_and_holds_every_api_route(client, spec):
    validate(spec)
    routes = {rule.rule for rule in client.application.url_map.iter_rules()}
    routes = {
        re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route) for route in routes if route.startswith("/api/")
    }
    assert routes == (set(spec["paths"]) - {"/healthz"} | {"/api/v1/openapi.json"})


@pytest.mark.parametrize("name", [name for name in QUERY_NAMES if name != "rerun"])
def test_each_query_answers_its_example_as_python_does(client, spec, shipped, name):
    path, example = f"/api/v1/queries/{name}", dict(query_named(name).example)
    response = client.post(path, json=example)
    assert response.json == shipped.query(name, **example)
    assert_fits_the_document(spec, path, "post", response)


def test_records_fit_the_document(client, spec, shipped):
    assert_fits_the_document(spec, "/api/v1/records", "get", client.get("/api/v1/records"))
    for id in shipped.search().reset_index().groupby("kind")["id"].first():
        response = client.get(f"/api/v1/records/{id}")
        assert response.json == shipped.show(id)
        assert_fits_the_document(spec, "/api/v1/records/{id}", "get", response)


def test_lists_are_paged(client):
    url, seen = "/api/v1/records?kind=capacity&limit=50", []
    while url:
        page = client.get(url).json
        seen += [item["id"] for item in page["items"]]
        url = page.get("next")
    assert len(set(seen)) == len(seen) == page["total"] == 128


def test_a_records_etag_changes_with_its_revision(client, catalog):
    id = "hazus.C1L.low.pga"
    known = {"If-None-Match": client.get(f"/api/v1/records/{id}").headers["ETag"]}
    assert client.get(f"/api/v1/records/{id}", headers=known).status_code == 304
    catalog.save(f"{id}@1", with_first_median(catalog, id, 0.1), reason="Test")
    assert client.get(f"/api/v1/records/{id}", headers=known).json["revision"] == 2


def test_an_imported_style_id_works_in_a_url(client, catalog):
    id = add(catalog, "gem.CR/LFM+CDL:5 H//2?#%/", fragility(lognormal(0.3, 0.5)))
    url = "/api/v1/records/gem.CR/LFM+CDL:5%20H//2%3F%23%25/"
    assert client.get(url).json["id"] == client.get(f"{url}@1").json["id"] == id


@pytest.mark.parametrize(
    ("request_", "status", "field", "cause"),
    [
        ({"json": {"id": "rc-frame.pga"}}, 422, "at", "required"),
        ({"json": {"id": "rc-frame.pga", "at": None}}, 422, "at", "not a quantity"),
        ({"json": {"id": "rc-frame.pga", "at": "3 cm"}}, 422, "at", "length"),
        ({"json": {"id": "rc-frame.pg", "at": "1 g"}}, 404, "id", "Did you mean rc-frame.pga"),
        ({"data": '{"id": "rc-frame.pga", "at": NaN}'}, 422, "at", "finite"),
        ({"data": '{"id": "rc-frame.pga", "at": 1e999}'}, 422, "at", "finite"),
        ({"data": '{"id": "\\ud800", "at": 1}'}, 422, "id", "id"),
        ({"json": [1]}, 422, None, "an object"),
        ({"data": "{"}, 400, None, "not valid JSON"),
        ({"data": "[" * 200_000}, 400, None, "nested too deeply"),
        ({"data": " " * 30_000_000}, 413, None, "limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_error_is_a_problem_document(client, spec, request_, status, field, cause):
    response = client.post(DAMAGE, **request_, content_type="application/json")
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert response.json.get("field") == field
    assert cause in response.json["detail"]
    assert_fits_the_document(spec, DAMAGE, "post", response)


@pytest.mark.parametrize(
    ("url", "status"),
    [
        ("/api/v1/records?limit=5000", 422),
        ("/api/v1/records?knid=hazard", 422),
        ("/api/v1/records?kind=hazard&kind=capacity", 422),
        ("/api/v1/records?text=%00", 422),
        ("/api/v1/nothing", 404),
        (DAMAGE, 405),
    ],
)
def test_a_wrong_url_is_a_problem_document(client, url, status):
    response = client.get(url)
    assert (response.status_code, response.json["status"]) == (status, status)


def test_health_on_each_engine(database):
    assert create_app(database).test_client().get("/healthz").json["status"] == "ok"


def test_health_fails_when_the_database_is_gone(postgresql):
    with postgresql.temporary("seeded") as url:
        database = open_database(url)
        app = create_app(database)
    with closing(database):
        assert app.test_client().get("/healthz").status_code == 503


@pytest.mark.parametrize("headers", [{"Host": "other.example"}, {"X-Forwarded-For": "127.0.0.2"}])
def test_only_direct_local_requests_are_answered(client, headers):
    assert client.get("/api/v1/records", headers=headers).status_code == 403


@pytest.mark.parametrize(
    ("inputs", "code"),
    [
        ({"at": None}, "missing"),
        ({"att": "0.3 g"}, "unknown-field"),
        ({"at": "SD=3 cm"}, "measure-mismatch"),
        ({"id": "hazus.C1L.low.pgx"}, "not-found"),
        ({"at": "-1 g"}, "wrong-input"),
    ],
)
def test_an_error_has_the_code_that_the_manual_gives(client, inputs, code):
    given = {"id": "hazus.C1L.low.pga", "at": "0.3 g", **inputs}
    sent = {name: value for name, value in given.items() if value}
    assert client.post("/api/v1/queries/damage", json=sent).json["code"] == code
