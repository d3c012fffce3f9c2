"""Locks that every server process sees, and that the system lifts when their process dies."""

import sys
import time
from pathlib import Path
from typing import IO

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def try_to_lock(path: Path) -> IO[bytes] | None:
    """None if another holds it. Closing the file lifts the lock."""
    file = path.open("ab")
    try:
        _take(file.fileno())
    except (BlockingIOError, PermissionError):
        file.close()
        return None
    return file


def locked(path: Path) -> IO[bytes]:
    while (file := try_to_lock(path)) is None:
        time.sleep(0.002)
    return file
