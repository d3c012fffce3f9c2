"""A route for each query, made from its declaration."""

import re
from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, request

from fragcat_compute.queries import QUERY_NAMES, query_named
from fragcat_webui.access import needs
from fragcat_webui.api.jobs import A_JOB, accepted
from fragcat_webui.api.openapi import headers
from fragcat_webui.state import reader, stop_reading
from fragcat_webui.work.jobs import start_job
from fragcat_webui.work.reading import query_work

blueprint = APIBlueprint("queries", __name__)

_REMEMBERED = ("building", "place", "lookup", "rank", "damage", "risk")


def _add_route(name: str) -> None:
    query, may_be_long = query_named(name), name.startswith(("derive-", "rerun"))
    job: Any = {"responses": {202: A_JOB}, "extensions": headers(takes={"Prefer": False})}

    @blueprint.post(f"/queries/{name}", endpoint=name)
    @needs("reader")
    @blueprint.input(query.inputs, arg_name="inputs", example=dict(query.example))
    @blueprint.output(query.result)
    @blueprint.doc(
        summary=query.summary, operation_id=name.replace("-", "_"), **(job if may_be_long else {})
    )
    def run(inputs: Any) -> Response:
        if may_be_long and re.search(r"\brespond-async\b", request.headers.get("Prefer", "")):
            stop_reading()
            return accepted(start_job(query.summary, query_work(query, inputs)))

        def answer() -> bytes:
            return jsonify(query.run(reader(), inputs).as_json()).get_data()

        if name not in _REMEMBERED:
            return Response(answer(), mimetype="application/json")
        # The body is all that is asked: an answer is in English, and the same for every reader.
        asked = request.get_data()
        found = reader().remembered((name, asked), answer, lambda body: len(asked) + len(body))
        return Response(found, mimetype="application/json")


for _name in QUERY_NAMES:
    _add_route(_name)
