"""Errors as problem documents for programs, and as pages for people."""

from apiflask import HTTPError
from flask import Flask, Response, jsonify, make_response, render_template, request
from pydantic import ValidationError
from werkzeug.exceptions import BadRequest, HTTPException, InternalServerError

from fragcat_catalog.errors import BusyError, FragcatError, InputError
from fragcat_catalog.problems import Problem, problem_of
from fragcat_catalog.text import _
from fragcat_catalog.validating import input_error


def install(app: Flask) -> None:
    app.register_error_handler(FragcatError, _on_fragcat_error)
    app.register_error_handler(HTTPError, _on_apiflask_error)
    app.register_error_handler(HTTPException, _on_http_error)
    app.register_error_handler(RecursionError, _on_deep_nesting)


def wants_json() -> bool:
    return request.path.startswith(("/api/", "/healthz")) or request.args.get("format") == "json"


def _respond(problem: Problem) -> Response:
    if not wants_json():
        return make_response(render_template("error.html", problem=problem), problem.status)
    response = jsonify(problem.model_dump(exclude_none=True))
    response.status_code = problem.status
    response.content_type = "application/problem+json"
    return response


def _on_fragcat_error(error: FragcatError) -> Response:
    response = _respond(problem_of(error))
    if isinstance(error, BusyError):
        response.headers["Retry-After"] = "5"
    return response


def _on_apiflask_error(error: HTTPError) -> Response:
    cause = error.__cause__
    fault = (
        input_error(cause) if isinstance(cause, ValidationError) else InputError(str(error.message))
    )
    return _respond(problem_of(fault))


def _on_deep_nesting(_error: RecursionError) -> Response:
    return _on_http_error(BadRequest(_("The input is nested too deeply.")))


def _too_large() -> str:
    limit = request.max_content_length or 0
    if request.mimetype != "multipart/form-data" or (request.content_length or 0) > limit:
        return _("The request is larger than the limit of {limit:,} bytes.", limit=limit)
    return _(
        "A form may have {parts:,} fields and files, and {size:,} bytes of text in a field. "
        "Upload longer text as a file.",
        parts=request.max_form_parts,
        size=request.max_form_memory_size,
    )


def _on_http_error(error: HTTPException) -> Response:
    detail = error.description or error.name
    if error.code == 413:
        detail = _too_large()
    elif isinstance(error, BadRequest) and detail == BadRequest.description:
        detail = _("The request's body is not valid JSON.")
    elif isinstance(error, InternalServerError):
        detail = _("fragcat failed on this request. The server's log says why.")
    elif detail == type(error).description:  # Werkzeug's own words have no translation.
        detail = {
            404: _("There is nothing at this address. Check its spelling."),
            405: _("This address does not take a {method} request.", method=request.method),
        }.get(error.code or 0, _("The server cannot answer this request."))
    response = _respond(Problem(title=error.name, status=error.code or 500, detail=detail))
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response
