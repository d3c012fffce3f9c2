"""Logging in and out, and one's own password and tokens."""

from typing import Any

from apiflask import APIBlueprint
from flask import redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user

from fragcat_catalog.accounts import tokens, users
from fragcat_catalog.accounts.logins import log_in
from fragcat_catalog.errors import FragcatError, blaming
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, pgettext
from fragcat_catalog.validating import validated
from fragcat_webui.access import SessionUser, actor, needs, require_team
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Field, Group, Password
from fragcat_webui.pages.notices import notify
from fragcat_webui.state import database, reader, stop_reading, writing
from fragcat_webui.urls import on_this_site

blueprint = APIBlueprint("account", __name__, enable_openapi=False)
blueprint.before_request(require_team)

PASSWORD_HINT = _("At least {count} characters", count=users.MIN_PASSWORD_LENGTH)
_LOGIN = Group(
    "",
    "",
    [
        Field("name", pgettext("account", "Name")),
        Password("password", _("Password"), "current-password"),
    ],
)
_PASSWORDS = [
    Password("current", _("Current password"), "current-password"),
    Password("password", _("New password"), hint=PASSWORD_HINT),
]
_LABEL = Field("label", _("What a new token is for"))


def _log_in(name: str, password: str) -> None:
    stop_reading()
    login_user(SessionUser(log_in(database(), name, password, request.remote_addr or "")))


@blueprint.route("/login", methods=["GET", "POST"])
@needs("anyone")
def login() -> ResponseReturnValue:
    shown: dict[str, Any] = {"fields": _LOGIN.fields, "arguments": request.form}
    if request.method != "POST":
        return render_template("login.html", **shown)
    try:
        _log_in(request.form.get("name", ""), request.form.get("password", ""))
    except FragcatError as error:
        faults = faults_of(error, _LOGIN, request.form)
        return render_template("login.html", faults=faults, **shown), problem_of(error).status
    return redirect(on_this_site(request.args.get("next", "")), 303)


@blueprint.post("/logout")
@needs("contributor")
def logout() -> ResponseReturnValue:
    with writing() as connection:
        users.end_sessions(connection, actor().name)
    logout_user()
    session.clear()
    return redirect(url_for(".login"), 303)


@blueprint.get("/account")
@needs("contributor")
def account(
    error: FragcatError | None = None, made: tokens.Token | None = None
) -> ResponseReturnValue:
    page = render_template(
        "account.html",
        tokens=tokens.list_tokens(reader().connection, actor().name),
        made=made,
        passwords=_PASSWORDS,
        label=_LABEL,
        arguments=request.form,
        faults=error and faults_of(error, Group("", "", [*_PASSWORDS, _LABEL]), request.form),
    )
    return page, problem_of(error).status if error else 200, {"Cache-Control": "no-store"}


@blueprint.post("/account/password")
@needs("contributor")
def change_password() -> ResponseReturnValue:
    password = request.form.get("password", "")
    try:
        change = validated(users.UserChange, {"password": password})
        with blaming("current"):
            _log_in(actor().name, request.form.get("current", ""))
    except FragcatError as error:
        return account(error)
    with writing() as connection:
        users.change_user(connection, actor().name, change)
    _log_in(actor().name, password)
    notify(_("Your password is changed, and your other sessions have ended."))
    return redirect(url_for(".account"), 303)


@blueprint.post("/account/tokens")
@needs("contributor")
def add_token() -> ResponseReturnValue:
    try:
        with writing() as connection:
            made = tokens.add_token(
                connection, actor().name, validated(tokens.NewToken, _LABEL.read(request.form))
            )
    except FragcatError as error:
        return account(error)
    return account(made=made)


@blueprint.post("/account/tokens/<int:number>/revoke")
@needs("contributor")
def revoke_token(number: int) -> ResponseReturnValue:
    with writing() as connection:
        revoked = tokens.revoke_token(connection, number, actor())
    notify(_("The token '{label}' is revoked.", label=revoked.label))
    return redirect(url_for(".account" if revoked.user == actor().name else "admin.people"), 303)
