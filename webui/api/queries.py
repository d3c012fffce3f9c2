"""A route for each query, made from its declaration."""

import re
from pathlib import Path
from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify, request

from catalog.reading import Reader
from compute.queries import QUERY_NAMES, query_named
from compute.queries.declaration import Query
from webui.access import needs
from webui.api.jobs import A_JOB, accepted
from webui.api.openapi import headers
from webui.state import database, reader, stop_reading
from webui.work.jobs import start_job

blueprint = APIBlueprint("queries", __name__)


def _as_job(query: Query[Any, Any], inputs: Any) -> Response:
    opened = database()

    def work(_folder: Path) -> dict[str, Any]:
        with opened.reading() as connection:
            result: dict[str, Any] = query.run(Reader(connection), inputs).as_json()
        return result

    stop_reading()
    return accepted(start_job(query.summary, work))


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
            return _as_job(query, inputs)
        return jsonify(query.run(reader(), inputs).as_json())


for _name in QUERY_NAMES:
    _add_route(_name)
