"""`user` and `settings`. Whoever can run these can reach the database, so they ask for no login."""

import sys

import click

from fragcat.cli import printing
from fragcat.cli.common import Session, with_session
from fragcat_catalog.accounts import tokens, users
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
    help="Allow or forbid the account to log in and to use its API tokens.",
)
@click.option("--new-password", is_flag=True, help="Ask for a new password.")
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
@with_session
def add_token(session: Session, name: str, label: str) -> None:
    """Make an API token and print it, once. The account page revokes it."""
    new = validated(tokens.NewToken, {"label": label})
    with session.writing() as connection:
        made = tokens.add_token(connection, name, new)
    session.answer(made.as_json(), lambda: click.echo(made.token))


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
