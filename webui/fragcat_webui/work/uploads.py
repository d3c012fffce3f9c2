"""Uploaded or pasted data, kept so that a form can come back without asking for it again."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from flask import Flask, current_app, request
from werkzeug.datastructures import FileStorage, MultiDict

from fragcat_catalog.errors import InputError, NotFoundError, blaming
from fragcat_catalog.text import _
from fragcat_webui.work.folders import kept_file, new_folder

MAX_UPLOAD_BYTES = 256 * 1024 * 1024
MAX_PASTED_BYTES = 16 * 1024 * 1024
PASTED_NAME = "pasted.csv"

View = TypeVar("View", bound=Callable[..., Any])


@dataclass(frozen=True)
class Upload:
    token: str
    name: str
    """As the person's own computer named it."""
    path: Path


def takes_uploads(view: View) -> View:
    """Raise the view's limit on the size of a request."""
    view.takes_uploads = True  # type: ignore[attr-defined]
    return view


def is_upload_route() -> bool:
    return hasattr(current_app.view_functions.get(request.endpoint or ""), "takes_uploads")


def install(app: Flask) -> None:
    app.jinja_env.globals["kept_names"] = _kept_names

    @app.before_request
    def allow_large_requests() -> None:
        if is_upload_route():
            request.max_content_length = MAX_UPLOAD_BYTES
            request.max_form_memory_size = MAX_PASTED_BYTES


def keep_uploads() -> MultiDict[str, str]:
    """The form's arguments, with the tokens of new files or pasted text under their field's name.

    New data takes the place of what the field held before.
    """
    arguments: MultiDict[str, str] = MultiDict(request.form)
    for key in [key for key in arguments if key.endswith("_pasted")]:
        if (text := arguments.pop(key)).strip():
            upload = _new_upload(PASTED_NAME)
            upload.path.write_bytes(text.encode(errors="replace"))
            arguments[key.removesuffix("_pasted")] = upload.token
    for key in request.files:  # A chosen file comes before any text in the box.
        if tokens := [keep(file).token for file in request.files.getlist(key) if file.filename]:
            arguments.setlist(key.removesuffix("_upload"), tokens)
    return arguments


def keep(file: FileStorage) -> Upload:
    name = (file.filename or "upload").replace("\\", "/").rpartition("/")[2]
    upload = _new_upload("".join(filter(str.isprintable, name))[-200:] or "upload")
    file.save(upload.path)
    return upload


def uploads_in(arguments: MultiDict[str, str], field: str) -> list[Upload]:
    with blaming(field):
        names = [(t, kept_file(t, "name")) for t in arguments.getlist(field) if t]
    return [Upload(t, path.read_text("utf-8"), path.with_name("data")) for t, path in names]


def _new_upload(name: str) -> Upload:
    folder = new_folder()
    (folder / "name").write_text(name, "utf-8")
    return Upload(folder.name, name, folder / "data")


def _kept_names(arguments: MultiDict[str, str], field: str) -> dict[str, str]:
    try:
        return {upload.token: upload.name for upload in uploads_in(arguments, field)}
    except NotFoundError:
        return {}


def one_upload(arguments: MultiDict[str, str], field: str) -> Upload:
    uploads = uploads_in(arguments, field)
    if not uploads:
        raise InputError(_("Choose a file, or paste a table."), field)
    return uploads[0]
