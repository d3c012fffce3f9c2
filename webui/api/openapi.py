"""What the OpenAPI document says about errors and tokens."""

from typing import Any

from catalog.problems import Problem
from webui.api.uploads import UPLOAD_BODY

_SCHEMAS = "#/components/schemas"


def with_problem_responses(spec: Any) -> Any:
    schema = Problem.model_json_schema(ref_template=f"{_SCHEMAS}/{{model}}")
    spec["components"]["schemas"] |= {**schema.pop("$defs"), "Problem": schema}
    problem = {
        "description": "An RFC 9457 problem document",
        "content": {"application/problem+json": {"schema": {"$ref": f"{_SCHEMAS}/Problem"}}},
    }
    spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    spec["security"] = [{}, {"token": []}]  # Only a catalog with accounts asks for one.
    for operations in spec["paths"].values():
        for operation in operations.values():
            operation["responses"]["default"] = problem
            if UPLOAD_BODY in operation:
                operation["requestBody"] = operation.pop(UPLOAD_BODY)
    return spec
