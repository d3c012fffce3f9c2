"""API tokens. Only a hash is stored, so a token is shown once."""

import hashlib
import secrets
from datetime import UTC, datetime

from sqlalchemy import Connection, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.users import existing_user_row
from fragcat_catalog.database.tables import api_tokens, users
from fragcat_catalog.errors import NotFoundError
from fragcat_catalog.fields import Frozen, Name
from fragcat_catalog.ids import id_key
from fragcat_catalog.text import _


class NewToken(Frozen):
    label: Name
    """A few words that say what the token is for."""


class Token(Frozen):
    number: int
    user: str
    label: str
    created_at: datetime
    token: str | None = None
    """The secret. It is given only when the token is made."""


def add_token(connection: Connection, name: str, new: NewToken) -> Token:
    user, now = existing_user_row(connection, name), datetime.now(UTC)
    secret = f"fragcat_{secrets.token_urlsafe(32)}"
    values = {
        "user_pk": user.pk,
        "label": new.label,
        "token_hash": _hash(secret),
        "created_at": now,
    }
    number = connection.execute(
        api_tokens.insert().values(values).returning(api_tokens.c.pk)
    ).scalar_one()
    return Token(number=number, user=user.name, label=new.label, created_at=now, token=secret)


def list_tokens(connection: Connection, name: str | None = None) -> list[Token]:
    """The tokens in force: one account's, or everyone's."""
    query = select(api_tokens, users.c.name).join(users).where(api_tokens.c.revoked_at.is_(None))
    if name is not None:
        query = query.where(users.c.name_key == id_key(name))
    return [
        Token(number=row.pk, user=row.name, label=row.label, created_at=row.created_at)
        for row in connection.execute(query.order_by(api_tokens.c.pk))
    ]


def revoke_token(connection: Connection, number: int, actor: Actor | None = None) -> Token:
    """People revoke their own tokens. An admin or the operator may revoke anyone's."""
    owner = None if actor is None or actor.has("admin") else actor.name
    token = next((t for t in list_tokens(connection, owner) if t.number == number), None)
    if token is None:
        raise NotFoundError(
            _("There is no token {number} for you to revoke.", number=number), "number"
        )
    revoked = api_tokens.update().where(api_tokens.c.pk == number)
    connection.execute(revoked.values(revoked_at=datetime.now(UTC)))
    return token


def actor_of_token(connection: Connection, secret: str) -> Actor | None:
    in_force = api_tokens.c.token_hash == _hash(secret), api_tokens.c.revoked_at.is_(None)
    row = connection.execute(
        users.select().join(api_tokens).where(*in_force, users.c.active)
    ).first()
    return None if row is None else Actor(row.name, row.role)


def _hash(secret: str) -> str:
    # A token is random and long, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
