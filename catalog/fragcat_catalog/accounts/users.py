"""Accounts."""

import re
import secrets
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import AfterValidator
from sqlalchemy import Connection, Row, func, select

from fragcat_catalog.accounts import trail
from fragcat_catalog.accounts.actors import Actor, Role, login_name
from fragcat_catalog.accounts.attempts import lift_lockout
from fragcat_catalog.accounts.tokens import revoke_tokens_of
from fragcat_catalog.database.tables import users
from fragcat_catalog.errors import (
    ConflictError,
    InputError,
    NotAllowedError,
    NotFoundError,
    blaming,
    quoted,
)
from fragcat_catalog.fields import Frozen, Name, clean_text
from fragcat_catalog.ids import id_key
from fragcat_catalog.memory import remembered
from fragcat_catalog.seeding import SEED_AUTHOR
from fragcat_catalog.text import _

MIN_PASSWORD_LENGTH = 10
MAX_PASSWORD_LENGTH = 200
_ANY_USER = select(users.c.pk).limit(1)


def _account_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.@-]{0,63}", name) or id_key(name) == SEED_AUTHOR:
        raise InputError(
            _(
                "{name} cannot be an account's name. Use up to 64 letters, digits, dots, hyphens "
                "and @. The name '{reserved}' is reserved.",
                name=quoted(name),
                reserved=SEED_AUTHOR,
            )
        )
    return name


def _long_enough(password: str) -> str:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise InputError(
            _(
                "Use {least} to {most} characters.",
                least=MIN_PASSWORD_LENGTH,
                most=MAX_PASSWORD_LENGTH,
            )
        )
    if not password.isprintable():
        raise InputError(_("Use only printable characters."))
    return password


Password = Annotated[str, AfterValidator(_long_enough)]


class NewUser(Frozen):
    name: Annotated[Name, AfterValidator(_account_name)]
    password: Password
    role: Role | None = None
    """The default is admin for the first account, and contributor after that."""


class UserChange(Frozen):
    role: Role | None = None
    active: bool | None = None
    """An inactive account cannot log in, and its tokens are revoked. Its history stays."""
    password: Password | None = None
    """A new password ends the account's sessions, revokes its tokens and lifts its lockout."""


class User(Frozen):
    name: str
    role: Role
    active: bool
    created_at: datetime


@remembered
def is_team(connection: Connection) -> bool:
    return connection.scalar(_ANY_USER) is not None


def list_users(connection: Connection) -> list[User]:
    return [_user(row) for row in connection.execute(users.select().order_by(users.c.name_key))]


def active_names(connection: Connection) -> set[str]:
    """In the form in which names are compared."""
    return set(connection.scalars(select(users.c.name_key).where(users.c.active)))


def user_row(connection: Connection, name: str) -> Row[Any] | None:
    return connection.execute(
        users.select().where(users.c.name_key == id_key(clean_text(name)))
    ).first()


def existing_user_row(connection: Connection, name: str) -> Row[Any]:
    row = user_row(connection, name)
    if row is None:
        raise NotFoundError(_("There is no account {name}.", name=quoted(name)), "name")
    return row


def add_user(connection: Connection, new: NewUser, by: Actor | None = None) -> User:
    if user_row(connection, new.name):
        raise ConflictError(_("There is already an account {name}.", name=new.name), "name")
    connection.execute(
        users.insert().values(
            name=new.name,
            name_key=id_key(new.name),
            role=new.role or ("contributor" if is_team(connection) else "admin"),
            active=True,
            created_at=datetime.now(UTC),
            **_credentials(new.password),
        )
    )
    added = _user(existing_user_row(connection, new.name))
    lift_lockout(connection, added.name)
    trail.note(connection, by, added.name, "added", added.role)
    return added


def change_user(
    connection: Connection, name: str, change: UserChange, by: Actor | None = None
) -> User:
    row = existing_user_row(connection, name)
    values = change.model_dump(exclude_none=True, exclude={"password"})
    steps_down = change.active is False or change.role not in (None, "admin")
    admins = select(func.count()).where(users.c.role == "admin", users.c.active)
    if steps_down and row.role == "admin" and row.active and connection.scalar(admins) == 1:
        raise InputError(
            _("{name} is the only admin. Make another one first.", name=row.name), "role"
        )
    if change.role not in (None, row.role):
        trail.note(connection, by, row.name, "role changed", change.role)
    if change.active not in (None, row.active):
        trail.note(connection, by, row.name, "activated" if change.active else "deactivated")
    if change.password:
        values |= _credentials(change.password)
        trail.note(connection, by, row.name, "password changed")
    if change.password or change.active is False:
        values["session_key"] = _new_session_key()
        revoke_tokens_of(connection, row.name, by)
    if change.password or (change.active and not row.active):
        lift_lockout(connection, row.name)
    if values:
        connection.execute(users.update().where(users.c.pk == row.pk).values(values))
    return _user(existing_user_row(connection, name))


def end_sessions(connection: Connection, name: str) -> None:
    """Log the account out everywhere."""
    this_user = users.c.name_key == id_key(name)
    connection.execute(users.update().where(this_user).values(session_key=_new_session_key()))


def sole_user(name: str | None = None) -> Actor:
    """The person behind a catalog that has no accounts."""
    with blaming("author"):
        return Actor(clean_text(name or "") or login_name(), "admin", in_team=False)


def local_actor(connection: Connection, name: str | None = None) -> Actor:
    """Whoever runs a command or Python. In a team, they act as one of its accounts."""
    alone = sole_user(name)
    if not is_team(connection):
        return alone
    name = alone.name
    row = user_row(connection, name)
    if row is None or not row.active:
        raise NotAllowedError(
            _(
                "This catalog has accounts, and {name} is not an active one. Set {--author} to "
                "the name of your account.",
                name=quoted(name),
            )
        )
    return Actor(row.name, row.role)


def _credentials(password: str) -> dict[str, str]:
    from werkzeug.security import generate_password_hash

    return {"password_hash": generate_password_hash(password), "session_key": _new_session_key()}


def _new_session_key() -> str:
    return secrets.token_urlsafe(24)


def _user(row: Row[Any]) -> User:
    return User(name=row.name, role=row.role, active=row.active, created_at=row.created_at)
