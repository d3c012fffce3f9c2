"""Routes that take files, as multipart forms."""

from typing import Any

from flask import request
from pydantic import BaseModel

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.inputs import fields_of, takes_many
from fragcat_catalog.text import _, input_name
from fragcat_catalog.validating import Model, validated

# APIFlask passes on only keys that start with x-. `openapi` moves this one into place.
UPLOAD_BODY = "x-request-body"
A_FILE: Any = {
    "description": "The file",
    "content": {
        "*/*": {"schema": {"type": "string", "format": "binary"}},
        "application/json": {},
        "application/geo+json": {},
    },
}


def form_of(model: type[Model], *files: str) -> Model:
    if unknown := request.files.keys() - set(files):
        raise InputError(
            _("{name} is not a file that this route takes.", name=quoted(unknown.pop()))
        )
    many = {name for name, field in fields_of(model).items() if takes_many(field)}
    inputs: dict[str, Any] = dict(request.args.lists()) | dict(request.form.lists())
    for name in inputs.keys() - many:
        if len(inputs[name]) > 1:
            raise InputError(_("Give {name} only once.", name=input_name(name)), name)
        inputs[name] = inputs[name][0]
    return validated(model, inputs)


def upload_body(model: type[BaseModel], **files: str) -> dict[str, Any]:
    """The first file is required."""
    parts = {n: {"type": "string", "format": "binary", "description": d} for n, d in files.items()}
    schema = model.model_json_schema()
    schema |= {"properties": parts | schema["properties"], "required": [next(iter(files))]}
    return {UPLOAD_BODY: {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}
