"""The trail of changes to accounts, tokens and settings. It holds no secret, and never changes."""

from datetime import UTC, datetime

from sqlalchemy import Connection, func, select

from fragcat_catalog.accounts.actors import Actor, login_name
from fragcat_catalog.database.tables import account_events
from fragcat_catalog.fields import Frozen


class AccountEvent(Frozen):
    created_at: datetime
    actor: str
    """An account, or the system's name for whoever ran a command, with '(command line)'."""
    account: str | None = None
    """The account that was changed. A setting has none."""
    action: str
    """One of added, role changed, deactivated, activated, password changed, token made, token
    revoked, anonymous reading allowed and anonymous reading forbidden."""
    detail: str | None = None
    """The new role, or the token's number and label."""


def note(
    connection: Connection,
    by: Actor | None,
    account: str | None,
    action: str,
    detail: str | None = None,
) -> None:
    """With no actor, it is the operator at the command line."""
    actor = by.name if by else f"{login_name()} (command line)"
    event = {"actor": actor, "account": account, "action": action, "detail": detail}
    connection.execute(account_events.insert().values(**event, created_at=datetime.now(UTC)))


def account_history(
    connection: Connection, account: str | None = None, limit: int | None = None, offset: int = 0
) -> tuple[int, list[AccountEvent]]:
    """How many changes there are, and a page of them, newest first."""
    its = [account_events.c.account == account] if account else []
    total = select(func.count()).select_from(account_events).where(*its)
    query = select(*account_events.c[tuple(AccountEvent.model_fields)]).where(*its)
    rows = connection.execute(
        query.order_by(account_events.c.pk.desc()).limit(limit).offset(offset)
    )
    page = [AccountEvent(**row._asdict()) for row in rows]
    return connection.execute(total).scalar_one(), page
