"""What a driver's error means for the user."""

import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path

from fragcat_catalog.errors import DatabaseError, NoRoomError
from fragcat_catalog.text import _

_DISK_FULL_IN_POSTGRESQL = "53100"
_ALMOST_NO_BYTES = 1 << 20


class DamagedError(DatabaseError):
    """The engine cannot read its own file."""


def explained(error: BaseException, name: str) -> DatabaseError:
    """`name` is the database's file, or its URL without the password."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    state = getattr(error, "sqlstate", None) or ""
    # With no room for its side files, SQLite reports only that it cannot write or open them.
    may_be_full = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
    is_full = code == sqlite3.SQLITE_FULL or state == _DISK_FULL_IN_POSTGRESQL
    if is_full or (may_be_full and _has_no_room(Path(name).parent)):
        return NoRoomError(_("The disk that holds the catalog"))
    cause = (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
    message = f"Cannot use the database {name}: {cause}."
    if code == sqlite3.SQLITE_CORRUPT or state in ("XX001", "XX002"):
        return DamagedError(f"{message} It is damaged. Restore a backup.")
    if code == sqlite3.SQLITE_IOERR:
        message += " The disk may be failing or full, or a quota may be used up."
    return DatabaseError(message)


def _has_no_room(folder: Path) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < _ALMOST_NO_BYTES
    return False
