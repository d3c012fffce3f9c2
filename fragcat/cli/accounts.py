"""`user` and `settings`. Whoever can run these can reach the database, so they ask for no login."""

import sys

import click

from fragcat.cli import printing
from fragcat.cli.common import Session, with_session
from fragcat_catalog.accounts import tokens, trail, users
from fragcat_catalog.accounts.actors import ROLES
from fragcat_catalog.accounts.team_settings import (
    TeamSettings,
    read_team_settings,
    write_team_settings,
)
from fragcat_catalog.validating import validated
from fragcat_webui.display.numbers import moment
from fragcat_webui.display.report import Table


def _read_password() -> str:
    """From a prompt, or from standard input, so that it stays out of the shell's history."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


def _print_users(found: list[users.User]) -> None:
    rows = [[u.name, u.role, "yes" if u.active else "no", moment(u.created_at)] for u in found]
    printing.print_table(Table("Accounts", ["Name", "Role", "Active", "Added"], rows, 4))


@click.group()
def user() -> None:
    """Manage accounts. The first one turns on team mode."""


@user.command("add")
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(ROLES),
    help="What the account may do. The first account is an admin by default, and later ones are"
    " contributors.",
)
@with_session
def add_user(session: Session, name: str, role: str | None) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    new = validated(users.NewUser, {"name": name, "role": role, "password": _read_password()})
    with session.writing() as connection:
        added = users.add_user(connection, new)
    session.answer(added.as_json(), lambda: _print_users([added]))


@user.command("list")
@with_session
def list_users(session: Session) -> None:
    """List the accounts."""
    with session.reader() as reader:
        found = users.list_users(reader.connection)
    session.answer({"items": [one.as_json() for one in found]}, lambda: _print_users(found))


@user.command("set")
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES), help="What the account may do.")
@click.option(
    "--active/--inactive",
    default=None,
    help="Allow or forbid the account to log in. Forbidding it revokes its API tokens.",
)
@click.option(
    "--new-password",
    is_flag=True,
    help="Ask for a new password. This revokes the account's API tokens, and lifts its lockout.",
)
@with_session
def set_user(
    session: Session, name: str, role: str | None, active: bool | None, new_password: bool
) -> None:
    """Change an account."""
    password = _read_password() if new_password else None
    change = validated(users.UserChange, {"role": role, "active": active, "password": password})
    with session.writing() as connection:
        changed = users.change_user(connection, name, change)
    session.answer(changed.as_json(), lambda: _print_users([changed]))


@user.command("token")
@click.argument("name")
@click.option(
    "--label",
    default="Made on the command line",
    help="A few words that say what the token is for.",
)
@click.option(
    "--days",
    type=int,
    default=tokens.USUAL_DAYS,
    help=f"The number of days after which the token expires. Default: {tokens.USUAL_DAYS}.",
)
@with_session
def add_token(session: Session, name: str, label: str, days: int) -> None:
    """Make an API token and print it, once."""
    new = validated(tokens.NewToken, {"label": label, "days": days})
    with session.writing() as connection:
        made = tokens.add_token(connection, name, new)
    session.answer(made.as_json(), lambda: click.echo(made.token))


def _print_tokens(title: str, found: list[tokens.Token]) -> None:
    rows = [
        [
            *(str(one.number), one.user, one.label, moment(one.created_at)),
            moment(one.expires_at) if one.expires_at else "never",
        ]
        for one in found
    ]
    printing.print_table(Table(title, ["Number", "Account", "Label", "Made", "Expires"], rows, 5))


@user.command("tokens")
@click.argument("name", required=False)
@with_session
def list_tokens(session: Session, name: str | None) -> None:
    """List the API tokens that are in force: one account's, or everyone's."""
    with session.reader() as reader:
        owner = name and users.existing_user_row(reader.connection, name).name
        found = tokens.list_tokens(reader.connection, owner)
    document = {"items": [one.as_json() for one in found]}
    session.answer(document, lambda: _print_tokens("API tokens", found))


@user.command("revoke")
@click.argument("number", type=int)
@with_session
def revoke_token(session: Session, number: int) -> None:
    """Revoke an API token. The command "user tokens" lists their numbers."""
    with session.writing() as connection:
        revoked = tokens.revoke_token(connection, number)
    session.answer(revoked.as_json(), lambda: _print_tokens("Revoked", [revoked]))


@user.command("history")
@click.argument("name", required=False)
@with_session
def account_history(session: Session, name: str | None) -> None:
    """List the changes to accounts, tokens and settings, newest first."""
    with session.reader() as reader:
        account = name and users.existing_user_row(reader.connection, name).name
        _total, found = trail.account_history(reader.connection, account)
    rows = [
        [moment(e.created_at), e.actor, e.account or "", e.action, e.detail or ""] for e in found
    ]
    table = Table("Changes to accounts", ["Time", "By", "Account", "Change", "Detail"], rows, 5)
    session.answer({"items": [one.as_json() for one in found]}, lambda: printing.print_table(table))


@click.command()
@click.option(
    "--anonymous-reading/--no-anonymous-reading",
    default=None,
    help="In team mode, allow or forbid people to read and calculate without logging in.",
)
@with_session
def settings(session: Session, anonymous_reading: bool | None) -> None:
    """Show or change the team's settings."""
    with session.writing() as connection:
        if anonymous_reading is not None:
            write_team_settings(connection, TeamSettings(anonymous_reading=anonymous_reading))
        current = read_team_settings(connection)
    state = "on" if current.anonymous_reading else "off"
    session.answer(current.as_json(), lambda: printing.print_facts([("Anonymous reading", state)]))
