"""Checking passwords, slowly enough to make guessing useless."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache

from sqlalchemy import Connection, func, select
from werkzeug.security import check_password_hash, generate_password_hash

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.users import MAX_PASSWORD_LENGTH, user_row
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.tables import login_attempts, users
from fragcat_catalog.errors import InputError, ThrottledError
from fragcat_catalog.ids import id_key
from fragcat_catalog.text import _

WINDOW = timedelta(minutes=15)
# The wider limits are higher, so that a stranger cannot easily lock a colleague out.
LIMIT_FOR_NAME_AT_ADDRESS = 5
LIMIT_FOR_NAME = 25
LIMIT_FOR_ADDRESS = 100


@dataclass(frozen=True)
class Login:
    actor: Actor
    session_key: str


def log_in(database: Database, name: str, password: str, address: str) -> Login:
    # Hashed, because people type passwords into the name box.
    name_hash = hashlib.sha256(id_key(name.strip()).encode(errors="replace")).hexdigest()
    # The attempt counts before it is checked, so that parallel guesses cannot outrun the limit.
    with database.writing() as connection:
        _count_attempt(connection, name_hash, address)
        row = user_row(connection, name) if name.isprintable() else None
    stored = row.password_hash if row else _decoy_hash()
    is_right = len(password) <= MAX_PASSWORD_LENGTH and check_password_hash(stored, password)
    if row is None or not row.active or not is_right:
        raise InputError(_("The name or the password is wrong."), "password")
    with database.writing() as connection:
        ours = login_attempts.c.name_hash == name_hash, login_attempts.c.address == address
        connection.execute(login_attempts.delete().where(*ours))
    return Login(Actor(row.name, row.role), row.session_key)


def resume_session(connection: Connection, session_key: str) -> Login | None:
    query = users.select().where(users.c.session_key == session_key, users.c.active)
    row = connection.execute(query).first()
    return None if row is None else Login(Actor(row.name, row.role), session_key)


def _count_attempt(connection: Connection, name_hash: str, address: str) -> None:
    now, columns = datetime.now(UTC), login_attempts.c
    connection.execute(login_attempts.delete().where(columns.created_at < now - WINDOW))
    same_name, same_address = columns.name_hash == name_hash, columns.address == address
    for conditions, limit in [
        ([same_name, same_address], LIMIT_FOR_NAME_AT_ADDRESS),
        ([same_name], LIMIT_FOR_NAME),
        ([same_address], LIMIT_FOR_ADDRESS),
    ]:
        if connection.execute(select(func.count()).where(*conditions)).scalar_one() >= limit:
            raise ThrottledError(
                _(
                    "Too many logins have failed. Wait {minutes} minutes.",
                    minutes=WINDOW.seconds // 60,
                )
            )
    attempt = {"name_hash": name_hash, "address": address, "created_at": now}
    connection.execute(login_attempts.insert().values(attempt))


@cache
def _decoy_hash() -> str:
    """So that an unknown name takes as long to refuse as a wrong password."""
    return generate_password_hash(secrets.token_hex())
