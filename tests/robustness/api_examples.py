"""A request that works, for every operation. Each is made afresh, since a write uses it up."""

import io
import itertools

from fragcat_catalog.accounts.tokens import NewToken, add_token
from fragcat_compute.queries import query_named
from fragcat_webui.app import create_app
from tests.support.jobs import finished
from tests.support.records import fragility, lognormal
from tests.support.team import PASSWORD, add_team, bearer

API = "/api/v1"
SHIPPED = "hazus.C1L.low.pga"
CURVES = b"id,state,median,beta,measure,unit\nhut,slight,0.3,0.5,PGA,g\n"
STOCK = b"id,record,intensity,value\nschool,hazus.C1L.low.pga,0.3,1000\n"
WHY = {"reason": "For a test"}
COMMENT = {"action": "comment", "comment": "Seen"}
# One of each kind, to copy as a new record's content.
KINDS = [
    *(SHIPPED, "debris-flow.URML", "memphis-hospital.brace-20", "korea-harbour.pga", "memphis.sa"),
    *("hazus.C1L.low.capacity", "memphis-hospital.economic-loss", "hazus.C1L"),
]
POINTS = {
    "points": [{"intensity": x, "annual_rate": rate} for x, rate in [(0.05, 0.01), (0.9, 1e-5)]],
    "measure": "PGA",
}
SPECTRUM = [{"period": t, "sa": sa} for t, sa in [(0, 0.3), (0.3, 0.8), (10, 0.02)]]
# Other ways to ask, beside each query's own example.
MORE_QUERIES = {
    "damage": [{"id": "memphis-hospital.brace-20", "at": 0.3, "demand": [0.01]}],
    "risk": [{"id": SHIPPED, **POINTS, "service_lives": [30]}],
    "lookup": [{"class": "hazus.C1L", "code_level": "low", "at": "PGA=0.3 g", "occupancy": "RES3"}],
    "sequence": [
        {"id": SHIPPED, "at": [0.2, 0.3]},
        {"id": "hazus.C1L.low.sd", "events": [{"magnitude": 6, "distance": 20}], "behaviour": "A"},
    ],
    "performance-point": [{"id": "hazus.C1L.low.capacity", "behaviour": "A", "spectrum": SPECTRUM}],
    "fit-hazard": [POINTS],
}
# What is asked of a record of each kind once it is saved, with the input that names it.
USES = {
    "fragility": [("damage", "id"), ("intensity", "id"), ("risk", "id")],
    "vulnerability": [("intensity", "id"), ("damage-table", "id")],
    "demand model": [("demand-distribution", "id")],
    "hazard": [("risk", "site"), ("demand-distribution", "site")],
    "capacity": [("performance-point", "id")],
    "consequence": [("demand-distribution", "loss")],
}


class Site:
    """A catalog with accounts, a draft, a fit, a release, an import and a portfolio run."""

    def __init__(self, database):
        self.database, self.numbers = database, itertools.count()
        self.token = add_team(database)["ada"]
        self.app = create_app(database)
        self.client = self.app.test_client()
        fit = self.call("POST", "queries/fit-stripes", query_named("fit-stripes").example)
        self.fitted = self.draft(fit.json["fits"][0]["record"]).json["id"]
        self.call("POST", "releases", {"tag": "first"})
        self.upload("imports", CURVES)
        self.job = self.upload("portfolios", STOCK)

    def renew_token(self):
        with self.database.writing() as connection:
            self.token = add_token(connection, "ada", NewToken(label="again")).token

    def call(self, method, path, body=None):
        response = self.client.open(
            f"{API}/{path}", method=method, json=body, headers=bearer(self.token)
        )
        assert response.status_code < 300, response.text
        return response

    def upload(self, path, data):
        form, headers = {"file": (io.BytesIO(data), "table.csv")}, bearer(self.token)
        started = self.client.post(f"{API}/{path}", data=form, headers=headers)
        job = finished(self.client, started, headers=headers)
        assert job["state"] == "done", job
        return job

    def name(self):
        return f"fuzz{next(self.numbers)}"

    def draft(self, content=None):
        content = content or fragility(lognormal(0.3, 0.5))
        return self.call("POST", "records", {"id": self.name(), "content": content, **WHY})

    def examples(self, method, path):
        """Functions that each give the parts of one request."""
        path = path.removeprefix(f"{API}/")
        if path == "queries/rerun":
            again = {"body": {"id": f"{self.fitted}@1"}}
            return [lambda: again, lambda: again | {"headers": {"Prefer": "respond-async"}}]
        if path.startswith("queries/"):
            name = path.removeprefix("queries/")
            bodies = [query_named(name).example, *MORE_QUERIES.get(name, ())]
            return [lambda body=body: {"body": dict(body)} for body in bodies]
        if (method, path) == ("GET", "records/{id}"):
            read = {"path_parameters": {"id": SHIPPED}}
            return [lambda: read, lambda: read | {"headers": {"If-None-Match": "*"}}]
        if (method, path) == ("POST", "records"):
            return [lambda id=id: self._copy(id) for id in (*KINDS, f"{self.fitted}@1")]
        if method == "GET" and "{" not in path and path != "release-comparison":
            return [dict]
        return [self._others()[f"{method} {path}"]]

    def uses(self, saved):
        """Requests that calculate with a record, and that export it."""
        pinned = f"{saved['id']}@{saved['revision']}"
        for name, key in USES.get(saved["kind"], ()):
            body = {**query_named(name).example, key: pinned}
            if name == "damage":
                body["at"] = 0.3
            yield f"POST {API}/queries/{name}", {"body": body}
        for format in ("csv", "nrml", "pelicun", "incore"):
            yield f"POST {API}/exports", {"body": {"ids": [pinned], "format": format}}

    def _others(self):
        shipped = {"id": SHIPPED}
        file = {"name": self.job["result"]["files"][0]}
        return {
            "GET history/{id}": lambda: {"path_parameters": shipped},
            "GET release-comparison": lambda: {"query": {"before": "first"}},
            "GET jobs/{job}": lambda: {"path_parameters": self._job()},
            "POST jobs/{job}/cancel": lambda: {"path_parameters": self._job()},
            "DELETE jobs/{job}": lambda: {"path_parameters": self._job()},
            "DELETE jobs": dict,
            "GET portfolios/{job}/{name}": lambda: {"path_parameters": self._job() | file},
            "GET batches/{number}": lambda: {"path_parameters": {"number": 1}},
            "POST batches/{number}": lambda: {"path_parameters": {"number": 1}, "body": COMMENT},
            "POST reviews/{id}": lambda: _about(f"{self.fitted}@1", COMMENT),
            "POST clones": lambda: {"body": {"id": self.name(), "origin": SHIPPED, **WHY}},
            "PUT records/{id}": self._change,
            "POST reverts/{id}": self._revert,
            "POST retirements/{id}": lambda: self._retirement("restorations", "hazus.W2.pre.nsa"),
            "POST restorations/{id}": lambda: self._retirement("retirements", "hazus.W1.pre.nsa"),
            "POST releases": lambda: {"body": {"tag": self.name()}},
            "POST exports": lambda: {"body": {"ids": [SHIPPED], "format": "csv"}},
            "POST exports/report": lambda: {"body": {"text": "breakwater", "format": "nrml"}},
            "POST imports": lambda: {"body": {"file": CURVES, "collection": self.name()}},
            "POST portfolios": lambda: {"body": {"file": STOCK}},
            "POST users": lambda: {"body": {"name": self.name(), "password": PASSWORD}},
            "PATCH users/{name}": lambda: {
                "path_parameters": {"name": "con"},
                "body": {"role": "contributor"},
            },
            "POST tokens": lambda: {"body": {"label": "notebook"}},
            "DELETE tokens/{number}": self._revocation,
            "PUT settings": lambda: {"body": {"anonymous_reading": False}},
        }

    def _job(self):
        found = self.client.get(f"{API}/jobs/{self.job['id']}", headers=bearer(self.token))
        if found.status_code == 404:  # It was purged.
            self.job = self.upload("portfolios", STOCK)
        return {"job": self.job["id"]}

    def _copy(self, id):
        content = self.call("GET", f"records/{id}").json["content"]
        return {"body": {"id": self.name(), "content": content, **WHY}}

    def _change(self):
        draft, body = self.draft(), {"content": fragility(lognormal(0.4, 0.5)), **WHY}
        return _about(draft.json["id"], body) | {"headers": {"If-Match": draft.headers["ETag"]}}

    def _revert(self):
        change = self._change()
        id, headers = change["path_parameters"]["id"], bearer(self.token, **change["headers"])
        changed = self.client.put(f"{API}/records/{id}", json=change["body"], headers=headers)
        return _about(f"{id}@1", WHY) | {"headers": {"If-Match": changed.headers["ETag"]}}

    def _retirement(self, undoing, id):
        self.client.post(f"{API}/{undoing}/{id}", json=WHY, headers=bearer(self.token))
        return _about(id, WHY)

    def _revocation(self):
        made = self.call("POST", "tokens", {"label": "spare"})
        return {"path_parameters": {"number": made.json["number"]}}


def _about(id, body):
    return {"path_parameters": {"id": id}, "body": body}
