"""Logging in and out, and one's own password and tokens."""

from typing import Any

from apiflask import APIBlueprint
from flask import redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user

from fragcat_catalog.accounts import tokens, users
from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.accounts.logins import log_in
from fragcat_catalog.curation.waiting import waiting_for
from fragcat_catalog.errors import FragcatError, blaming
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, pgettext
from fragcat_catalog.validating import validated
from fragcat_webui.access import SessionUser, actor, needs, require_team
from fragcat_webui.features.changes.waiting import headline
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
_NEW_TOKEN = Group(
    "",
    "",
    [
        Field("label", _("What a new token is for")),
        Field(
            "days",
            _("Days until it expires"),
            hint=_("{days}, if you leave it empty", days=tokens.USUAL_DAYS),
        ),
    ],
)


def _log_in(name: str, password: str) -> Actor:
    stop_reading()
    login = log_in(database(), name, password, request.remote_addr or "")
    login_user(SessionUser(login))
    return login.actor


@blueprint.route("/login", methods=["GET", "POST"])
@needs("anyone")
def login() -> ResponseReturnValue:
    shown: dict[str, Any] = {"fields": _LOGIN.fields, "arguments": request.form}
    if request.method != "POST":
        return render_template("login.html", **shown)
    try:
        person = _log_in(request.form.get("name", ""), request.form.get("password", ""))
    except FragcatError as error:
        faults = faults_of(error, _LOGIN, request.form)
        return render_template("login.html", faults=faults, **shown), problem_of(error).status
    target = on_this_site(request.args.get("next", ""))
    if target != url_for("home.home"):  # That page lists them itself.
        for status, pile in waiting_for(reader(), person, 0).items():
            notify(headline(status, pile.total))
    return redirect(target, 303)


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
        new_token=_NEW_TOKEN.fields,
        arguments=request.form,
        faults=error
        and faults_of(error, Group("", "", [*_PASSWORDS, *_NEW_TOKEN.fields]), request.form),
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
        users.change_user(connection, actor().name, change, actor())
    _log_in(actor().name, password)
    notify(_("Your password is changed. Your other sessions and your API tokens have ended."))
    return redirect(url_for(".account"), 303)


@blueprint.post("/account/tokens")
@needs("contributor")
def add_token() -> ResponseReturnValue:
    try:
        new = validated(tokens.NewToken, _NEW_TOKEN.read(request.form))
        with writing() as connection:
            made = tokens.add_token(connection, actor().name, new, actor())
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
