"""A private folder for each upload and job, which every server process on the machine can find."""

import hmac
import re
import secrets
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask, current_app, g

from fragcat_catalog.errors import NoRoomError, NotFoundError, ThrottledError, is_out_of_room
from fragcat_catalog.text import _

KEPT_HOURS = 24
MAX_KEPT_BYTES = 4 << 30


def install(app: Flask) -> None:
    @app.errorhandler(OSError)
    def on_disk_error(error: OSError) -> Any:
        if not is_out_of_room(error):
            raise error
        for folder in g.pop("new_folders", ()):  # Half an upload would keep the disk full.
            shutil.rmtree(folder, ignore_errors=True)
        return app.handle_user_exception(no_room())


def no_room() -> NoRoomError:
    return NoRoomError(_("The server's disk for uploads and results"))


def new_folder() -> Path:
    """Its name is a token that cannot be guessed, so knowing it is the right to read it."""
    root = _root()
    root.mkdir(mode=0o700, exist_ok=True)
    if _sweep(root) > MAX_KEPT_BYTES:
        raise ThrottledError(
            _(
                "The server holds more than {most} GB of uploads and results, which it keeps for "
                "{hours} hours. Try later, or use the command line.",
                most=MAX_KEPT_BYTES >> 30,
                hours=KEPT_HOURS,
            )
        )
    folder = root / secrets.token_hex(16)
    folder.mkdir()
    g.setdefault("new_folders", []).append(folder)
    return folder


def kept_file(token: str, name: str) -> Path:
    path = _root() / token / name
    if not re.fullmatch(r"[0-9a-f]{32}", token) or not path.is_file():
        raise NotFoundError(
            _(
                "That upload or result is not here. The server keeps each for only {hours} hours,"
                " so start again.",
                hours=KEPT_HOURS,
            )
        )
    return path


def _root() -> Path:
    # Named from the catalog's secret, so that no other account can make the folder first.
    name = hmac.digest(str(current_app.secret_key).encode(), b"work folder", "sha256").hex()
    return Path(tempfile.gettempdir(), f"fragcat-{name[:24]}")


def _sweep(root: Path) -> int:
    """Remove what has expired, and return the size of the rest."""
    size, oldest = 0, time.time() - KEPT_HOURS * 3600
    for folder in root.iterdir():
        with suppress(OSError):  # Another process may be sweeping too.
            if folder.stat().st_mtime < oldest:
                shutil.rmtree(folder)
            else:
                size += sum(file.stat().st_size for file in folder.iterdir())
    return size
