"""Whose an upload or a job is."""

import secrets
from typing import Literal

from flask import g, request, session
from pydantic import BaseModel

Whose = Literal["mine", "anonymous", "all"]


class Owner(BaseModel, frozen=True):
    account: str | None = None
    address: str = ""
    """An anonymous reader's quota goes by this, since a cookie can be thrown away."""
    visitor: str = ""
    """Their list of jobs goes by this cookie, since strangers can share an address."""
    in_team: bool = True

    @property
    def is_anonymous(self) -> bool:
        return self.in_team and self.account is None

    def shares_quota_with(self, other: "Owner") -> bool:
        return (self.account, self.address) == (other.account, other.address)

    def is_same_person(self, other: "Owner") -> bool:
        return (self.account, self.visitor) == (other.account, other.visitor)


def current_owner() -> Owner:
    actor = g.get("actor")
    if actor or not g.get("is_team"):
        return Owner(account=actor and actor.name, in_team=bool(g.get("is_team")))
    visitor = session.setdefault("visitor", secrets.token_hex(16))
    return Owner(address=request.remote_addr or "", visitor=visitor)
