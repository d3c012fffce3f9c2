"""Schemathesis over the app's own OpenAPI document, in this process.

Generated requests are nearly all refused at the door. So working requests are also sent with one
value changed, to a generated one or to an awkward one, and those reach the calculations.
"""

import contextlib
import io
import json
import random
import traceback
from collections import Counter
from dataclasses import dataclass, field
from urllib.parse import quote

import hypothesis
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

from tests.robustness.api_examples import Site
from tests.support.jobs import finished
from tests.support.team import bearer

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# What PostgreSQL cannot store, and the ends of the numbers.
UNSTORABLE = ["a\x00b", "a\ud800b", 2**63]
AWKWARD = [
    *UNSTORABLE,
    *(0, -1, 2**31, 10**400, 1e308, 1e30, 1e-30, 5e-324, float("nan")),
    *("", "1e308 g", "9**9**9 m", True, None, [], {}),
]


@dataclass
class Outcome:
    statuses: Counter = field(default_factory=Counter)
    faults: dict = field(default_factory=dict)
    """What went wrong, and the first request that showed it."""

    @property
    def successes(self):
        return sum(count for status, count in self.statuses.items() if 200 <= status < 300)


class Fuzzer:
    def __init__(self, database, seed=0):
        self.site, self.seed = Site(database), seed
        self.site.app.config["PROPAGATE_EXCEPTIONS"] = True
        self.document = self.site.call("GET", "openapi.json").json
        for operations in self.document["paths"].values():
            for operation in operations.values():
                del operation["responses"]["default"]  # With it, any status would conform.
        schema = schemathesis.openapi.from_dict(self.document)
        schema.config.generation.update(with_security_parameters=False)
        self.operations = {one.ok().label: one.ok() for one in schema.get_all_operations()}
        self.outcomes = {label: Outcome() for label in self.operations}

    @property
    def faults(self):
        return [
            f"{label}: {fault}\n    {request}"
            for label, outcome in self.outcomes.items()
            for fault, request in outcome.faults.items()
        ]

    def send_examples(self, label):
        for example in self._examples(label):
            self._send(label, example())

    def send_generated(self, label, count):
        """Valid and invalid by the document: whole, and a value at a time in a working request."""
        choose = random.Random(f"{self.seed} {label}").choice
        modes = schemathesis.GenerationMode
        # Schemathesis 4.32 can raise "Unsupported type: 'Binary'" as it spoils a form with files.
        for mode in [modes.POSITIVE] if label.endswith(_UPLOADS) else modes:
            for case in _draw(self.operations[label], mode, count, self.seed):
                parts = {part: dict(getattr(case, part) or {}) for part in _LOCATIONS.values()}
                parts |= {"body": case.body} if case.media_type else {}
                self._send(label, parts)
                if places := [(p, k) for p, v in parts.items() if isinstance(v, dict) for k in v]:
                    part, key = choose(places)
                    change = (part, key), parts[part][key]
                    self._send(label, _with(choose(self._examples(label))(), *change), change)

    def send_awkward(self, label, values, count=None):
        """Each value in each place, or a sample of so many."""
        changes = [
            (example, place, value)
            for example in self._examples(label)
            for place in self._places(label, example())
            for value in values
        ]
        if count is not None and count < len(changes):
            changes = random.Random(f"{self.seed} {label}").sample(changes, count)
        for example, place, value in changes:
            self._send(label, _with(example(), place, value), (place, value))

    def _examples(self, label):
        return self.site.examples(*label.split())

    def _places(self, label, parts):
        """Every value of the example, and every other input that the document offers."""
        method, path = label.split()
        declared = self.document["paths"][path][method.lower()]
        places = [(_LOCATIONS[one["in"]], one["name"]) for one in declared.get("parameters", ())]
        for content in declared.get("requestBody", {}).get("content", {}).values():
            name = content["schema"].get("$ref", "").rpartition("/")[2]
            body = self.document["components"]["schemas"].get(name, content["schema"])
            for key, kind in body["properties"].items():
                is_list = kind.get("type") == "array"
                places += [("body", key), *[("body", key, 0)] * is_list]
        return list(dict.fromkeys([*places, *_inside(parts.get("body"), ("body",))]))

    def _send(self, label, parts, change=None):
        outcome, operation = self.outcomes[label], self.operations[label]
        shown = f"{change or parts!a:.1000}"
        try:
            response = self._call(operation, parts)
            outcome.statuses[response.status_code] += 1
            case = operation.Case(path_parameters={p.name: "x" for p in operation.path_parameters})
            case.validate_response(response, checks=CHECKS)
            if response.is_json:
                json.loads(response.data, parse_constant=_refuse_constant)
            if response.status_code == 202:
                job = finished(self.site.client, response, headers=bearer(self.site.token))
                assert job.get("problem", {}).get("status", 0) < 500, "The job crashed"
            if response.status_code == 201 and label.endswith("/records") and _is_numeric(change):
                for other, asking in self.site.uses(response.json):
                    self._send(other, asking, (*change, asking))
            if operation.method == "delete":  # It may have revoked its own token.
                self.site.renew_token()
        except FailureGroup as failures:
            outcome.faults.setdefault(str(failures.exceptions[0])[:400], shown)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            fault = f"{type(error).__name__} at {own.filename}:{own.lineno}"
            outcome.faults.setdefault(fault, f"{error!a:.200}\n    {shown}")

    def _call(self, operation, parts):
        """By Flask's client, since Schemathesis's own will not send what UTF-8 cannot hold."""
        path, options = operation.path, {}
        for name, value in parts.get("path_parameters", {}).items():
            path = path.replace(f"{{{name}}}", _in_url(value) or "%20")
        query = parts.get("query", {})
        pairs = [f"{_in_url(k)}={_in_url(v)}" for k, vs in query.items() for v in _many(vs)]
        headers = {name: _in_header(value) for name, value in parts.get("headers", {}).items()}
        body = parts.get("body")
        if operation.path.endswith(_UPLOADS) and isinstance(body, dict):
            options = {"data": _form(body), "content_type": "multipart/form-data"}
        elif "body" in parts:
            options = {"data": json.dumps(body, default=repr), "content_type": "application/json"}
        return self.site.client.open(
            path,
            method=operation.method.upper(),
            query_string="&".join(pairs),
            headers=headers | bearer(self.site.token),
            **options,
        )


_UPLOADS = ("/imports", "/portfolios")
_LOCATIONS = {"path": "path_parameters", "query": "query", "header": "headers"}


def _draw(operation, mode, count, seed):
    cases = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    if operation.body or list(operation.iter_parameters()):
        with contextlib.suppress(hypothesis.errors.Unsatisfiable):  # Any text is a valid id.
            collect()
    return cases


def _inside(value, place):
    """The places in a value. Of a list, only the first and the last item."""
    if isinstance(value, dict):
        keys = list(value)
    else:
        keys = sorted({0, len(value) - 1}) if isinstance(value, list | tuple) and value else []
    for key in keys:
        yield (*place, key)
        yield from _inside(value[key], (*place, key))


def _with(whole, place, value):
    if not place:
        return value
    changed = list(whole or [None]) if isinstance(place[0], int) else dict(whole or {})
    old = changed[place[0]] if isinstance(changed, list) else changed.get(place[0])
    changed[place[0]] = _with(old, place[1:], value)
    return changed


def _is_numeric(change):
    return change and isinstance(change[1], int | float)


def _many(value):
    return value if isinstance(value, list) else [value]


def _in_url(value):
    return quote(str(value), safe="", errors="surrogatepass")


def _in_header(value):
    return "".join(c for c in str(value) if " " <= c <= "\xff")


def _form(body):
    def part(value):
        data = getattr(value, "data", value)
        if isinstance(data, bytes):
            return io.BytesIO(data), "table.csv"
        return str(value).encode(errors="replace").decode()

    return {_in_header(name): [*map(part, _many(values))] for name, values in body.items()}


def _refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")
