"""The copy of a SQLite file that is made before an upgrade."""

import filecmp
import os
import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from fragcat_catalog.errors import DatabaseError


def copy_before_upgrade(file: Path, version: str) -> Path:
    """Call it with the write lock held: the copy then misses no write, and has no rival."""
    partial = file.with_name(f"{file.name}.bak-partial")
    try:
        partial.unlink(missing_ok=True)
        partial.touch(mode=0o600)  # It holds password hashes.
        with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(partial)) as target:
            target.execute("PRAGMA journal_mode = OFF")
            source.backup(target)
        return _named(partial, f"{file.name}.schema-{version}")
    except (OSError, sqlite3.Error) as error:
        raise DatabaseError(
            f"The catalog needs an upgrade, but its backup cannot be written in {file.parent}: "
            f"{getattr(error, 'strerror', None) or error}. Nothing was changed. Make sure that "
            "the folder is writable, and has room for a copy of the catalog."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _named(partial: Path, stem: str) -> Path:
    path, numbers = partial.with_name(f"{stem}.bak"), count(2)
    while os.path.lexists(path):
        # An upgrade that fails at every start must not fill the disk with equal copies.
        if path.is_file() and filecmp.cmp(path, partial, shallow=False):
            return path
        path = partial.with_name(f"{stem}.{next(numbers)}.bak")
    rename_durably(partial, path)
    return path


def rename_durably(partial: Path, path: Path) -> None:
    """After a power cut too, the name then stands for the whole file."""
    with partial.open("rb+") as file:
        os.fsync(file.fileno())
    partial.replace(path)
    with suppress(OSError):  # Windows, and some network disks, cannot sync a folder.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
