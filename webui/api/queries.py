"""A route for each query, made from its declaration."""

from typing import Any

from apiflask import APIBlueprint
from flask import Response, jsonify

from compute.queries import QUERY_NAMES, query_named
from webui.access import needs
from webui.state import reader

blueprint = APIBlueprint("queries", __name__)


def _add_route(name: str) -> None:
    query = query_named(name)

    @blueprint.post(f"/queries/{name}", endpoint=name)
    @needs("reader")
    @blueprint.input(query.inputs, arg_name="inputs", example=dict(query.example))
    @blueprint.output(query.result)
    @blueprint.doc(summary=query.summary, operation_id=name.replace("-", "_"))
    def run(inputs: Any) -> Response:
        return jsonify(query.run(reader(), inputs).as_json())


for _name in QUERY_NAMES:
    _add_route(_name)
