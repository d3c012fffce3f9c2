"""Counting failed logins, so that guessing is useless."""

import hashlib
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from weakref import WeakKeyDictionary

from sqlalchemy import Connection, or_, select

from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.tables import login_attempts
from fragcat_catalog.database.turns import waiting_at_most
from fragcat_catalog.errors import BusyError, ThrottledError
from fragcat_catalog.ids import id_key
from fragcat_catalog.text import _

WINDOW = timedelta(minutes=15)
# The wider limits are higher, so that a stranger cannot easily lock a colleague out.
LIMIT_FOR_NAME_AT_ADDRESS = 5
LIMIT_FOR_NAME = 25
LIMIT_FOR_ADDRESS = 100
WRITE_WAIT_S = 1.0

_columns = login_attempts.c


@dataclass(frozen=True)
class Attempt:
    name_hash: str
    address: str
    """Empty when it is not known."""
    created_at: datetime = field(default_factory=lambda: datetime.now(UTC), compare=False)


# While a long change holds the write lock, each process counts by itself. With each attempt is the
# password hash that it was made against, so that a reset in another process lifts these too.
_unwritten: WeakKeyDictionary[Database, list[tuple[Attempt, str]]] = WeakKeyDictionary()
_lock = threading.Lock()


def hash_of_name(name: str) -> str:
    """Hashed, because people type passwords into the name box."""
    return hashlib.sha256(id_key(name.strip()).encode(errors="replace")).hexdigest()


def count(database: Database, attempt: Attempt, password_hash: str) -> None:
    """Call it before the password is checked, so that parallel guesses cannot outrun the limit."""
    try:
        with waiting_at_most(WRITE_WAIT_S), database.writing(unseen=True) as connection:
            with _lock:
                _require_allowed(database, connection, attempt, password_hash)
            is_old = _columns.created_at < attempt.created_at - WINDOW
            connection.execute(login_attempts.delete().where(is_old))
            connection.execute(login_attempts.insert().values(asdict(attempt)))
    except BusyError:
        with database.reading() as connection, _lock:
            _require_allowed(database, connection, attempt, password_hash)
            _unwritten[database].append((attempt, password_hash))


def forgive(database: Database, attempt: Attempt) -> None:
    """The password was right."""
    with _lock:
        _unwritten[database] = [one for one in _unwritten[database] if one[0] != attempt]
    ours = _columns.name_hash == attempt.name_hash, _columns.address == attempt.address
    with (
        suppress(BusyError),
        waiting_at_most(WRITE_WAIT_S),
        database.writing(unseen=True) as connection,
    ):
        connection.execute(login_attempts.delete().where(*ours))


def lift_lockout(connection: Connection, name: str) -> None:
    connection.execute(login_attempts.delete().where(_columns.name_hash == hash_of_name(name)))


def _require_allowed(
    database: Database, connection: Connection, attempt: Attempt, password_hash: str
) -> None:
    since = attempt.created_at - WINDOW
    _unwritten[database] = [
        (one, against)
        for one, against in _unwritten.get(database, ())
        if one.created_at >= since
        and (one.name_hash != attempt.name_hash or against == password_hash)
    ]
    alike = or_(_columns.name_hash == attempt.name_hash, _columns.address == attempt.address)
    query = select(*_columns["name_hash", "address"]).where(alike, _columns.created_at >= since)
    earlier = [Attempt(*row) for row in connection.execute(query)]
    earlier += [one for one, _against in _unwritten[database]]
    at_address = [one for one in earlier if attempt.address and one.address == attempt.address]
    if (
        at_address.count(attempt) >= LIMIT_FOR_NAME_AT_ADDRESS
        or len(at_address) >= LIMIT_FOR_ADDRESS
        or sum(one.name_hash == attempt.name_hash for one in earlier) >= LIMIT_FOR_NAME
    ):
        raise ThrottledError(
            _("Too many logins have failed. Wait {minutes} minutes.", minutes=WINDOW.seconds // 60)
        )
