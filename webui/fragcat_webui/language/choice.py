"""Which language a request gets: the one that was chosen with the switch, or the browser's."""

from flask import Blueprint, Flask, Response, redirect, request, request_started
from flask.typing import ResponseReturnValue
from flask_babel import Babel, get_locale
from werkzeug.exceptions import NotFound

from fragcat_webui.access import needs
from fragcat_webui.language.translating import SOURCE_LANGUAGE, chosen_language, language
from fragcat_webui.urls import on_this_site

LANGUAGES = {"en": "English", "ko": "한국어"}
COOKIE = "fragcat-language"
_COOKIE_LIFE_S = 365 * 24 * 3600

blueprint = Blueprint("language", __name__)


def install(app: Flask) -> None:
    Babel(app, configure_jinja=False, locale_selector=_chosen)
    request_started.connect(_note_language, app)  # Before any check that may show an error.
    app.teardown_request(_forget_language)
    app.jinja_env.globals["languages"] = LANGUAGES
    app.register_blueprint(blueprint)


def _note_language(_app: Flask) -> None:
    chosen_language.set(get_locale().language)


def _forget_language(_error: BaseException | None) -> None:
    chosen_language.set(SOURCE_LANGUAGE)


def _chosen() -> str:
    # Werkzeug's best match would prefer a later "en" to an earlier "ko-KR".
    accepted = sorted(request.accept_languages, key=lambda pair: -pair[1])
    wanted = [tag.lower().partition("-")[0] for tag, quality in accepted if quality > 0]
    candidates = (request.cookies.get(COOKIE, ""), *wanted)
    return next((code for code in candidates if code in LANGUAGES), SOURCE_LANGUAGE)


@blueprint.get("/language/<code>")
@needs("anyone")
def switch(code: str) -> ResponseReturnValue:
    if code not in LANGUAGES:
        raise NotFound("There is no such language.")
    response = redirect(on_this_site(request.args.get("next", "")), 303)
    response.set_cookie(
        COOKIE, code, _COOKIE_LIFE_S, secure=request.is_secure, httponly=True, samesite="Lax"
    )
    return response


@blueprint.after_app_request
def _name_the_language(response: Response) -> Response:
    if response.mimetype == "text/html":
        response.vary.update(["Accept-Language", "Cookie"])
        response.headers["Content-Language"] = language()
    return response
