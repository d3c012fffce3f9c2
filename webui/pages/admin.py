"""Managing people."""

from apiflask import APIBlueprint
from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from catalog.accounts import tokens, users
from catalog.accounts.actors import ROLES
from catalog.accounts.team_settings import TeamSettings, read_team_settings, write_team_settings
from catalog.errors import FragcatError, validated
from catalog.problems import problem_of
from webui.access import needs, require_team
from webui.forms import options
from webui.forms.faults import Faults, faults_of
from webui.forms.fields import Field, Group, Password, Select
from webui.language.text import _, pgettext, term
from webui.pages.account import PASSWORD_HINT
from webui.pages.notices import notify
from webui.state import reader, writing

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
    page = render_template(
        "admin.html",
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
            added = users.add_user(connection, validated(users.NewUser, _NEW.read(request.form)))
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
            changed = users.change_user(connection, name, validated(users.UserChange, typed))
    except FragcatError as error:
        return people(faults_of(error, Group("", "", []), form), problem_of(error).status)
    return _done(_("The account {name} is changed.", name=changed.name))


@blueprint.post("/settings")
@needs("admin")
def change_settings() -> ResponseReturnValue:
    with writing() as connection:
        write_team_settings(
            connection, TeamSettings(anonymous_reading="anonymous_reading" in request.form)
        )
    return _done(_("The settings are saved."))
