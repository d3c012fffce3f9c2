"""API tokens. Only a hash is stored, so a token is shown once."""

import hashlib
import secrets
from datetime import UTC, datetime, timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement, Connection, and_, or_, select

from fragcat_catalog.accounts import trail
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.database.tables import api_tokens, users
from fragcat_catalog.errors import NotFoundError, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name, clean_text
from fragcat_catalog.ids import id_key
from fragcat_catalog.text import _

USUAL_DAYS = 90


class NewToken(Frozen):
    label: Name
    """A few words that say what the token is for."""
    days: Annotated[int, Field(ge=1, le=3650), NOT_BOOLEAN] = USUAL_DAYS
    """The number of days after which the token expires."""


class Token(Frozen):
    number: int
    user: str
    label: str
    created_at: datetime
    expires_at: datetime | None = None
    """A token from a release that had no expiry has none."""
    token: str | None = None
    """The secret. It is given only when the token is made."""


def add_token(connection: Connection, name: str, new: NewToken, by: Actor | None = None) -> Token:
    its = users.c.name_key == id_key(clean_text(name)), users.c.active
    if (user := connection.execute(users.select().where(*its)).first()) is None:
        raise NotFoundError(_("There is no active account {name}.", name=quoted(name)), "name")
    secret, now = f"fragcat_{secrets.token_urlsafe(32)}", datetime.now(UTC)
    values = {"label": new.label, "created_at": now, "expires_at": now + timedelta(days=new.days)}
    adding = api_tokens.insert().values(user_pk=user.pk, token_hash=_hash(secret), **values)
    number = connection.execute(adding.returning(api_tokens.c.pk)).scalar_one()
    trail.note(connection, by, user.name, "token made", f"{number}: {new.label}")
    return Token.model_validate({"number": number, "user": user.name, "token": secret} | values)


def list_tokens(connection: Connection, name: str | None = None) -> list[Token]:
    """The tokens in force: one account's, or everyone's."""
    query = select(api_tokens.c.pk.label("number"), users.c.name.label("user"))
    query = query.add_columns(*api_tokens.c["label", "created_at", "expires_at"])
    query = query.join_from(api_tokens, users).where(_in_force()).order_by(api_tokens.c.pk)
    if name is not None:
        query = query.where(users.c.name_key == id_key(name))
    return [Token(**row._asdict()) for row in connection.execute(query)]


def revoke_token(connection: Connection, number: int, actor: Actor | None = None) -> Token:
    """People revoke their own tokens. An admin or the operator may revoke anyone's."""
    owner = None if actor is None or actor.has("admin") else actor.name
    token = next((t for t in list_tokens(connection, owner) if t.number == number), None)
    if token is None:
        raise NotFoundError(
            _("There is no token {number} for you to revoke.", number=number), "number"
        )
    _revoke(connection, token, actor)
    return token


def revoke_tokens_of(connection: Connection, name: str, by: Actor | None) -> None:
    for token in list_tokens(connection, name):
        _revoke(connection, token, by)


def actor_of_token(connection: Connection, secret: str) -> Actor | None:
    its = api_tokens.c.token_hash == _hash(secret), _in_force(), users.c.active
    row = connection.execute(users.select().join(api_tokens).where(*its)).first()
    return None if row is None else Actor(row.name, row.role)


def _revoke(connection: Connection, token: Token, by: Actor | None) -> None:
    revoked = api_tokens.update().where(api_tokens.c.pk == token.number)
    connection.execute(revoked.values(revoked_at=datetime.now(UTC)))
    trail.note(connection, by, token.user, "token revoked", f"{token.number}: {token.label}")


def _in_force() -> ColumnElement[bool]:
    end = api_tokens.c.expires_at
    return and_(api_tokens.c.revoked_at.is_(None), or_(end.is_(None), end > datetime.now(UTC)))


def _hash(secret: str) -> str:
    # A token is random and long, so a fast hash is enough.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
