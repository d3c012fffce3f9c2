"""A private folder for each upload and job, which every server process on the machine can find."""

import hmac
import os
import re
import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flask import Flask, Response, current_app, g, request

from fragcat_catalog.errors import NoRoomError, NotFoundError, is_out_of_room
from fragcat_catalog.text import _
from fragcat_webui.work.owners import Owner, current_owner

KEPT_HOURS = 24
REFUSED_KEPT_HOURS = 1
REFUSED = "refused"
"""A file of this name marks an upload that is kept only so that its form can be corrected."""
_SWEEP_S = 60
_TOKEN = re.compile(r"[0-9a-f]{32}")

# The roots that a thread of this process sweeps. A forked process inherits no thread.
_swept: dict[int, set[Path]] = {}


@dataclass(frozen=True)
class Folder:
    path: Path
    owner: Owner
    made: float


def install(app: Flask) -> None:
    app.before_request(_keep_swept)

    @app.after_request
    def discard_if_refused(response: Response) -> Response:
        is_a_form_to_correct = response.status_code == 422 and not is_for_a_program()
        if response.status_code >= 400 and not is_a_form_to_correct:
            remove(g.pop("new_folders", ()))
        return response

    @app.errorhandler(OSError)
    def on_disk_error(error: OSError) -> Any:
        if not is_out_of_room(error):
            raise error
        return app.handle_user_exception(no_room())


def is_for_a_program() -> bool:
    """The API never names an upload, so no later request can use it."""
    return bool(request) and request.path.startswith("/api/")


def no_room() -> NoRoomError:
    return NoRoomError(_("The server's disk for uploads and results"))


def work_root() -> Path:
    # Named from the catalog's secret, so that no other account can make the folder first.
    name = hmac.digest(str(current_app.secret_key).encode(), b"work folder", "sha256").hex()
    return Path(tempfile.gettempdir(), f"fragcat-{name[:24]}")


def new_folder() -> Path:
    """Its name is a token that cannot be guessed, so knowing it is the right to read it."""
    folder = work_root() / secrets.token_hex(16)
    folder.parent.mkdir(mode=0o700, exist_ok=True)
    folder.mkdir()
    g.setdefault("new_folders", []).append(folder)
    (folder / "owner").write_text(current_owner().model_dump_json(), "utf-8")
    return folder


def kept_file(token: str, name: str) -> Path:
    if _TOKEN.fullmatch(token):
        path = work_root() / token / name
        if path.is_file() and not _has_expired(path.parent):
            return path
    raise not_here()


def not_here() -> NotFoundError:
    return NotFoundError(
        _(
            "That upload or result is not here. It was purged, or its time ran out ({hours} hours "
            "at most), so start again.",
            hours=KEPT_HOURS,
        )
    )


def folder_at(path: Path) -> Folder:
    note = path / "owner"
    return Folder(path, Owner.model_validate_json(note.read_bytes()), note.stat().st_mtime)


def kept_folders() -> list[Folder]:
    """The newest first."""
    found = []
    for path in _swept_folders(work_root()):
        with suppress(OSError, ValueError):  # Another process is making or removing it.
            found.append(folder_at(path))
    return sorted(found, key=lambda folder: -folder.made)


def size_of(folder: Path) -> int:
    size = 0
    for place, __, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                size += Path(place, name).stat().st_size
    return size


def remove(folders: Iterable[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _has_expired(folder: Path) -> bool:
    """A job rewrites a file in its folder until it ends, so its time counts from then."""
    hours = REFUSED_KEPT_HOURS if (folder / REFUSED).exists() else KEPT_HOURS
    try:
        return time.time() - folder.stat().st_mtime > hours * 3600
    except OSError:
        return True


def _swept_folders(root: Path) -> Iterator[Path]:
    """Removes what has expired, and gives the rest."""
    with suppress(FileNotFoundError):
        for folder in (one for one in root.iterdir() if _TOKEN.fullmatch(one.name)):
            if _has_expired(folder):
                remove([folder])
            else:
                yield folder


def _keep_swept() -> None:
    """So that files go on time from a server that nobody uses."""
    if "work_sweeper" in current_app.extensions and os.getpid() in _swept:
        return
    new: set[Path] = set()
    roots = _swept.setdefault(os.getpid(), new)
    roots.add(current_app.extensions.setdefault("work_sweeper", work_root()))
    if roots is new:
        threading.Thread(target=_sweep_for_ever, args=(roots,), daemon=True).start()


def _sweep_for_ever(roots: set[Path]) -> None:
    while True:
        for root in tuple(roots):
            with suppress(OSError):
                list(_swept_folders(root))
        time.sleep(_SWEEP_S)
