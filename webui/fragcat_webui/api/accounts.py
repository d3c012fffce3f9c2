"""Accounts, API tokens and settings."""

from apiflask import APIBlueprint
from flask import Response, jsonify

from fragcat_catalog.accounts import tokens, trail, users
from fragcat_catalog.accounts.team_settings import (
    TeamSettings,
    read_team_settings,
    write_team_settings,
)
from fragcat_webui.access import actor, needs, require_team
from fragcat_webui.api.paging import Page, PageQuery, page_of
from fragcat_webui.state import reader, writing

blueprint = APIBlueprint("accounts", __name__)
blueprint.before_request(require_team)


class UserPage(Page[users.User]):
    pass


class TokenPage(Page[tokens.Token]):
    pass


class AccountHistoryPage(Page[trail.AccountEvent]):
    pass


@blueprint.get("/users")
@needs("admin")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(UserPage)
def list_users(query: PageQuery) -> Response:
    """List the accounts."""
    return page_of(users.list_users(reader().connection), query)


@blueprint.post("/users")
@needs("admin")
@blueprint.input(users.NewUser, arg_name="new")
@blueprint.output(users.User, status_code=201)
def add_user(new: users.NewUser) -> users.User:
    """Add an account."""
    with writing() as connection:
        return users.add_user(connection, new, actor())


@blueprint.patch("/users/<name>")
@needs("admin")
@blueprint.input(users.UserChange, arg_name="change")
@blueprint.output(users.User)
def change_user(name: str, change: users.UserChange) -> users.User:
    """Change an account's role or password, or deactivate it. The last two revoke its tokens."""
    with writing() as connection:
        return users.change_user(connection, name, change, actor())


@blueprint.get("/account-history")
@needs("admin")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(AccountHistoryPage)
def list_account_history(query: PageQuery) -> Response:
    """List the changes to accounts, tokens and settings, newest first."""
    total, found = trail.account_history(reader().connection, None, query.limit, query.offset)
    return page_of(found, query, total)


@blueprint.get("/tokens")
@needs("contributor")
@blueprint.input(PageQuery, location="query", arg_name="query")
@blueprint.output(TokenPage)
def list_tokens(query: PageQuery) -> Response:
    """List your API tokens. An admin sees everyone's."""
    owner = None if actor().has("admin") else actor().name
    return page_of(tokens.list_tokens(reader().connection, owner), query)


@blueprint.post("/tokens")
@needs("contributor")
@blueprint.input(tokens.NewToken, arg_name="new")
@blueprint.output(tokens.Token, status_code=201)
def add_token(new: tokens.NewToken) -> tokens.Token:
    """Make an API token for yourself. Its secret is given only here."""
    with writing() as connection:
        return tokens.add_token(connection, actor().name, new, actor())


@blueprint.delete("/tokens/<int:number>")
@needs("contributor")
@blueprint.output(tokens.Token)
def revoke_token(number: int) -> Response:
    """Revoke an API token."""
    with writing() as connection:
        return jsonify(tokens.revoke_token(connection, number, actor()).as_json())


@blueprint.get("/settings")
@needs("admin")
@blueprint.output(TeamSettings)
def get_settings() -> TeamSettings:
    """Read the team's settings."""
    return read_team_settings(reader().connection)


@blueprint.put("/settings")
@needs("admin")
@blueprint.input(TeamSettings, arg_name="settings")
@blueprint.output(TeamSettings)
def put_settings(settings: TeamSettings) -> TeamSettings:
    """Change the team's settings."""
    with writing() as connection:
        write_team_settings(connection, settings, actor())
    return settings
