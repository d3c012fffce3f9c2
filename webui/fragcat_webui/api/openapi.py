"""What the OpenAPI document says about errors, headers and tokens."""

from http import HTTPStatus
from typing import Any

from fragcat_catalog.problems import Problem
from fragcat_webui.api.uploads import UPLOAD_BODY

_SCHEMAS = "#/components/schemas"
# APIFlask passes on only keys that start with x-. These are moved into place.
_REQUEST_HEADERS, _RESPONSE_HEADERS = "x-request-headers", "x-response-headers"
_HEADERS = {
    "ETag": "The revision's tag, for If-Match and If-None-Match",
    "Location": "Where to read what was made",
    "Fragcat-Left-Out": "How many records the format cannot hold",
    "Fragcat-Warnings": "How many warnings /exports/report gives",
    "If-Match": "The ETag of the revision that you read",
    "If-None-Match": "The ETag of the revision that you have",
    "Prefer": "respond-async runs this as a background job, which may take longer",
}


def headers(*, takes: dict[str, bool] | None = None, gives: tuple[str, ...] = ()) -> dict[str, Any]:
    """For a route's `extensions`. `takes` says of each header whether it is required."""
    return {_REQUEST_HEADERS: takes or {}, _RESPONSE_HEADERS: gives}


def completed(spec: Any) -> Any:
    schema = Problem.model_json_schema(ref_template=f"{_SCHEMAS}/{{model}}")
    spec["components"]["schemas"] |= {**schema.pop("$defs"), "Problem": schema}
    spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    spec["security"] = [{}, {"token": []}]  # Only a catalog with accounts asks for one.
    for path, operations in spec["paths"].items():
        for method, operation in operations.items():
            if UPLOAD_BODY in operation:
                operation["requestBody"] = operation.pop(UPLOAD_BODY)
            _place_headers(operation)
            for status in _refusals(path, method, operation):
                operation["responses"][str(status)] = _problem(HTTPStatus(status).phrase)
            operation["responses"]["default"] = _problem("An RFC 9457 problem document")
    return spec


def _problem(description: str) -> dict[str, Any]:
    content = {"application/problem+json": {"schema": {"$ref": f"{_SCHEMAS}/Problem"}}}
    return {"description": description, "content": content}


def _header(name: str, required: bool = True) -> dict[str, Any]:
    return {"description": _HEADERS[name], "required": required, "schema": {"type": "string"}}


def _place_headers(operation: dict[str, Any]) -> None:
    for name, required in operation.pop(_REQUEST_HEADERS, {}).items():
        parameter = {"name": name, "in": "header", **_header(name, required)}
        operation["parameters"] = [*operation.get("parameters", []), parameter]
    given = operation.pop(_RESPONSE_HEADERS, ())
    for status, response in operation["responses"].items():
        if names := ("Location",) if str(status) == "202" else given:
            response["headers"] = {name: _header(name) for name in names}


def _refusals(path: str, method: str, operation: dict[str, Any]) -> list[int]:
    statuses = [401, 403, 503]
    if operation.get("parameters") or "requestBody" in operation:
        statuses += [404, 422]
    if "requestBody" in operation:
        statuses += [400, 413, 415]
    if method != "get" and "/queries/" not in path:
        statuses += [404, 409]
    if any(parameter["name"] == "If-Match" for parameter in operation.get("parameters", ())):
        statuses += [412, 428]
    if "202" in map(str, operation["responses"]):
        statuses.append(429)
    return sorted(set(statuses))
