"""The person behind a change."""

import getpass
from dataclasses import dataclass
from typing import Literal, get_args

from fragcat_catalog.errors import NotAllowedError
from fragcat_catalog.text import _, term

Role = Literal["contributor", "reviewer", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each role may do all that the ones before it may."""


@dataclass(frozen=True)
class Actor:
    name: str
    role: Role
    in_team: bool = True

    def has(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def require(self, role: Role) -> None:
        if not self.has(role):
            raise NotAllowedError(
                _(
                    "This needs the {needed} role, and {name} is a {role}.",
                    needed=term("role", role),
                    name=self.name,
                    role=term("role", self.role),
                )
            )


def login_name() -> str:
    """The system's name for whoever runs this program."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "local"
