"""Checking passwords and sessions."""

import secrets
from dataclasses import dataclass
from functools import cache

from sqlalchemy import Connection
from werkzeug.security import check_password_hash, generate_password_hash

from fragcat_catalog.accounts import attempts
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.users import MAX_PASSWORD_LENGTH, user_row
from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.tables import users
from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _


@dataclass(frozen=True)
class Login:
    actor: Actor
    session_key: str


def log_in(database: Database, name: str, password: str, address: str) -> Login:
    """`address` is empty when the client's is not known."""
    with database.reading() as connection:
        row = user_row(connection, name) if name.isprintable() else None
    stored = row.password_hash if row else _decoy_hash()
    attempt = attempts.Attempt(attempts.hash_of_name(name), address)
    attempts.count(database, attempt, stored)
    is_right = len(password) <= MAX_PASSWORD_LENGTH and check_password_hash(stored, password)
    if row is None or not row.active or not is_right:
        raise InputError(_("The name or the password is wrong."), "password")
    attempts.forgive(database, attempt)
    return Login(Actor(row.name, row.role), row.session_key)


def resume_session(connection: Connection, session_key: str) -> Login | None:
    query = users.select().where(users.c.session_key == session_key, users.c.active)
    row = connection.execute(query).first()
    return None if row is None else Login(Actor(row.name, row.role), session_key)


@cache
def _decoy_hash() -> str:
    """So that an unknown name takes as long to refuse as a wrong password."""
    return generate_password_hash(secrets.token_hex())
