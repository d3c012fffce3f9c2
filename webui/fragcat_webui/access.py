"""Who is asking, and whether they may. A write that declares no role is refused."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from flask import Flask, current_app, g, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, current_user
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, NotFound, Unauthorized, UnsupportedMediaType

from fragcat_catalog.accounts.actors import Actor, Role
from fragcat_catalog.accounts.logins import Login, resume_session
from fragcat_catalog.accounts.team_settings import read_team_settings
from fragcat_catalog.accounts.tokens import actor_of_token
from fragcat_catalog.accounts.users import is_team, sole_user
from fragcat_catalog.text import _
from fragcat_webui import guards
from fragcat_webui.errors import wants_json
from fragcat_webui.state import reader
from fragcat_webui.work.uploads import is_upload_route

View = TypeVar("View", bound=Callable[..., Any])
Access = Role | Literal["anyone", "reader"]
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class SessionUser:
    """What Flask-Login expects of a user."""

    login: Login
    is_authenticated = is_active = True

    def get_id(self) -> str:
        return self.login.session_key


def needs(access: Access) -> Callable[[View], View]:
    """A role; `reader` for a POST that changes nothing; or `anyone` for no login at all."""

    def declare(view: View) -> View:
        view.access = access  # type: ignore[attr-defined]
        return view

    return declare


def actor() -> Actor:
    """The person behind a view that needs a role."""
    found: Actor = g.actor
    return found


def require_team() -> None:
    if not g.is_team:
        raise NotFound(
            _("This catalog has no accounts. To add the first, run: fragcat user add NAME")
        )


def install(app: Flask, secret_key: str, *, is_https: bool) -> None:
    app.config.update(
        SECRET_KEY=secret_key,
        # Browsers share cookies between ports, so two catalogs on one machine need two names.
        SESSION_COOKIE_NAME=f"fragcat-{hashlib.sha256(secret_key.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=is_https,
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,  # A long edit must not expire.
    )
    CSRFProtect(app)
    logins = LoginManager(app)
    logins.session_protection = None
    logins.user_loader(_session_user)
    app.before_request(_check_request)
    app.after_request(guards.add_security_headers)


def _session_user(session_key: str) -> SessionUser | None:
    login = resume_session(reader().connection, session_key)
    return SessionUser(login) if login else None


def _check_request() -> ResponseReturnValue | None:
    if request.endpoint == "static":
        return None
    g.is_team = is_team(reader().connection)
    if not g.is_team:
        guards.require_local_request()
    view = current_app.view_functions.get(request.endpoint or "")
    is_safe, is_api = request.method in SAFE_METHODS, request.path.startswith("/api/")
    access = getattr(view, "access", "reader" if is_safe or view is None else None)
    if access is None:
        raise Forbidden(_("This route does not say who may use it."))
    if not is_safe:
        guards.require_same_site()

    # A browser sends its cookie unasked, so an API write must bring a token.
    g.actor = _identify(by_cookie=not is_api or is_safe or access == "reader")
    if g.actor is None and not _is_open(access):
        return _ask_for_login(is_page=is_safe and not wants_json())
    if access not in ("anyone", "reader"):
        g.actor.require(access)
    if not is_safe and view is not None:
        _require_deliberate(is_api, changes=access != "reader")
    return None


def _identify(*, by_cookie: bool) -> Actor | None:
    if not g.is_team:
        return sole_user()
    if request.authorization and request.authorization.type == "bearer":
        found = actor_of_token(reader().connection, request.authorization.token or "")
        if found is None:
            raise _unauthorized(_("The API token is unknown, expired or revoked."))
        return found
    return current_user.login.actor if by_cookie and current_user.is_authenticated else None


def _is_open(access: str) -> bool:
    if access == "reader":
        return read_team_settings(reader().connection).anonymous_reading
    return access == "anyone"


def _ask_for_login(*, is_page: bool) -> ResponseReturnValue:
    if is_page:
        return redirect(url_for("account.login", next=request.full_path.rstrip("?")))
    if wants_json():
        raise _unauthorized("Send an API token as 'Authorization: Bearer TOKEN'.")
    raise _unauthorized(
        _("You are logged out. Log in from another tab, then go back and try again.")
    )


def _unauthorized(message: str) -> Unauthorized:
    return Unauthorized(message, www_authenticate=WWWAuthenticate("Bearer"))


def _require_deliberate(is_api: bool, *, changes: bool) -> None:
    if not is_api:
        try:
            current_app.extensions["csrf"].protect()
        except CSRFError:
            raise Forbidden(
                _("The form has expired. Go back, copy your typing, and reload.")
            ) from None
    # An upload is a form, but every browser names the site that sends one, and that is checked.
    elif is_upload_route():
        if request.mimetype != "multipart/form-data":
            raise UnsupportedMediaType("Send the file as multipart/form-data.")
    # No form on another site can send this type, or these methods.
    elif changes and request.method != "DELETE" and not request.is_json:
        raise UnsupportedMediaType("Send JSON, with 'Content-Type: application/json'.")
