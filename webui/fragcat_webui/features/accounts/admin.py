"""Managing people."""

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fragcat_catalog.accounts import tokens, trail, users
from fragcat_catalog.accounts.actors import ROLES
from fragcat_catalog.accounts.team_settings import (
    TeamSettings,
    read_team_settings,
    write_team_settings,
)
from fragcat_catalog.errors import FragcatError
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, pgettext, term
from fragcat_catalog.validating import validated
from fragcat_webui.access import actor, needs, require_team
from fragcat_webui.features.accounts.account import PASSWORD_HINT
from fragcat_webui.features.changes.review import asked_page
from fragcat_webui.forms import options
from fragcat_webui.forms.faults import Faults, faults_of
from fragcat_webui.forms.fields import Field, Group, Password, Select
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import reader, writing

blueprint = APIBlueprint("admin", __name__, url_prefix="/admin", enable_openapi=False)
blueprint.before_request(require_team)

_NEW = Group(
    "",
    "",
    [
        Field("name", pgettext("account", "Name")),
        Password("password", _("First password"), hint=PASSWORD_HINT),
        Select("role", _("Role"), options.named("role", *ROLES)),
    ],
)


@blueprint.get("")
@needs("admin")
def people(faults: Faults | None = None, status: int = 200) -> ResponseReturnValue:
    connection = reader().connection
    paging = asked_page()
    total, changes = trail.account_history(connection, None, paging.limit, paging.offset)
    page = render_template(
        "admin.html",
        changes=changes,
        total=total,
        paging=paging,
        people=users.list_users(connection),
        tokens=tokens.list_tokens(connection),
        settings=read_team_settings(connection),
        roles=ROLES,
        new=_NEW,
        arguments=request.form,
        faults=faults,
    )
    return page, status


def _done(message: str) -> ResponseReturnValue:
    notify(message)
    return redirect(url_for(".people"), 303)


@blueprint.post("/users")
@needs("admin")
def add_user() -> ResponseReturnValue:
    try:
        with writing() as connection:
            added = users.add_user(
                connection, validated(users.NewUser, _NEW.read(request.form)), actor()
            )
    except FragcatError as error:
        return people(faults_of(error, _NEW, request.form), problem_of(error).status)
    return _done(
        _("{name} is added, with the role {role}.", name=added.name, role=term("role", added.role))
    )


@blueprint.post("/users/<name>")
@needs("admin")
def change_user(name: str) -> ResponseReturnValue:
    form = request.form
    typed = {
        "role": form.get("new_role"),
        "active": "active" in form,
        "password": form.get("new_password") or None,
    }
    try:
        with writing() as connection:
            changed = users.change_user(
                connection, name, validated(users.UserChange, typed), actor()
            )
    except FragcatError as error:
        return people(faults_of(error, Group("", "", []), form), problem_of(error).status)
    return _done(_("The account {name} is changed.", name=changed.name))


@blueprint.post("/settings")
@needs("admin")
def change_settings() -> ResponseReturnValue:
    with writing() as connection:
        write_team_settings(
            connection, TeamSettings(anonymous_reading="anonymous_reading" in request.form), actor()
        )
    return _done(_("The settings are saved."))
