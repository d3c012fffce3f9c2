"""Uploaded or pasted data, kept so that a form can come back without asking for it again."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from flask import Flask, Response, current_app, g, request
from werkzeug.datastructures import FileStorage, MultiDict

from fragcat_catalog.errors import InputError, NotFoundError, blaming
from fragcat_catalog.text import _
from fragcat_webui.work.folders import REFUSED, kept_file, new_folder
from fragcat_webui.work.quotas import require_room

MAX_UPLOAD_BYTES = 256 * 1024 * 1024
MAX_PASTED_BYTES = 16 * 1024 * 1024
PASTED_NAME = "pasted.csv"
_ACCEPTED = "accepted"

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

    @app.after_request
    def note_a_refusal(response: Response) -> Response:
        # The page of a job that failed comes long after it, and the form may have been corrected.
        if response.status_code == 422 and "job" not in (request.view_args or {}):
            refuse(g.get("uploads", ()))
        return response


def in_use() -> list[Path]:
    """The folders of the uploads that this request has made or named. None is now a refused one."""
    folders: list[Path] = sorted(g.get("uploads", ()))
    for folder in folders:
        (folder / REFUSED).unlink(missing_ok=True)
    return folders


def refuse(folders: Iterable[Path]) -> None:
    """An upload that has given a result stays, since that result's page still names it."""
    for folder in folders:
        with suppress(OSError):
            if not (folder / _ACCEPTED).exists():
                (folder / REFUSED).touch()


def accept(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            (folder / _ACCEPTED).touch()
            (folder / REFUSED).unlink(missing_ok=True)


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
    if "new_folders" in g:
        for field in arguments:  # A new file must not push out one that the form still names.
            _kept_names(arguments, field)
        in_use()
        require_room()
    return arguments


def keep(file: FileStorage) -> Upload:
    """The quota is checked once the whole form is kept, or when its job starts."""
    name = (file.filename or "upload").replace("\\", "/").rpartition("/")[2]
    upload = _new_upload("".join(filter(str.isprintable, name))[-200:] or "upload")
    file.save(upload.path)
    return upload


def uploads_in(arguments: MultiDict[str, str], field: str) -> list[Upload]:
    with blaming(field):
        names = [(t, kept_file(t, "name")) for t in arguments.getlist(field) if t]
    g.setdefault("uploads", set()).update(path.parent for __, path in names)
    return [Upload(t, path.read_text("utf-8"), path.with_name("data")) for t, path in names]


def _new_upload(name: str) -> Upload:
    folder = new_folder()
    g.setdefault("uploads", set()).add(folder)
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
