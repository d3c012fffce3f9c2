"""A SQLite catalog holds password hashes and the key that signs cookies, so it is private."""

import glob
import logging
import os
import stat
from contextlib import suppress
from pathlib import Path

log = logging.getLogger("fragcat")


def create_privately(file: Path) -> None:
    """SQLite gives its journals the permissions of the file."""
    # Never opens an existing file: closing it would drop this process's locks on it.
    with suppress(OSError):  # It exists, or SQLite will say what is wrong.
        file.touch(mode=0o600, exist_ok=False)


def make_private(file: Path) -> None:
    """For a file that an earlier release made. A group that shares it on purpose keeps it."""
    if os.name != "posix":
        return
    with suppress(OSError):  # Only its owner may do this, and not on every kind of disk.
        mode = stat.S_IMODE(file.stat().st_mode)
        if not mode & stat.S_IRWXO:
            return
        mode &= 0o770 if mode & stat.S_IWGRP else 0o700
        file.chmod(mode)
        for ending in ("-wal", "-shm", "-journal", ".schema-*.bak"):
            for beside in file.parent.glob(glob.escape(file.name) + ending):
                beside.chmod(beside.stat().st_mode & mode)
        if not file.stat().st_mode & stat.S_IRWXO:
            log.warning("Anyone on this machine could read %s. It is now private.", file)
