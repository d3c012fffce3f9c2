"""The Flask application."""

from apiflask import APIFlask

from fragcat_catalog.accounts.team_settings import secret_key
from fragcat_catalog.accounts.users import is_team
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _
from fragcat_webui import (
    access,
    api,
    errors,
    forwarding,
    guards,
    pages,
    request_log,
    state,
    templating,
)
from fragcat_webui.urls import RecordIdConverter
from fragcat_webui.work import uploads

MAX_REQUEST_BYTES = 2 * 1024 * 1024
MAX_FORM_PARTS = 1000


def create_app(database: Database, public_url: str | None = None) -> APIFlask:
    app = APIFlask(
        "fragcat_webui",
        title="fragcat",
        version="1",
        spec_path="/api/v1/openapi.json",
        docs_path=None,
    )
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES,
        MAX_FORM_PARTS=MAX_FORM_PARTS,
        OPENAPI_VERSION="3.1.0",
        AUTO_SERVERS=False,
        AUTO_404_RESPONSE=False,
        AUTO_VALIDATION_ERROR_RESPONSE=False,
        SYNC_LOCAL_SPEC=False,
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.converters["record"] = RecordIdConverter
    app.url_map.merge_slashes = False  # Imported ids can hold a double slash.
    if public_url:
        with database.reading() as connection:
            if not is_team(connection):
                raise InputError(
                    _("{--public-url} needs a catalog with accounts. Run fragcat user add first."),
                    "public_url",
                )
        proxied = forwarding.only_forwarded_addresses(guards.behind_proxy(app.wsgi_app, public_url))
        app.wsgi_app = proxied  # type: ignore[method-assign, assignment]
    app.wsgi_app = guards.with_limited_work(app.wsgi_app)  # type: ignore[method-assign, assignment]
    request_log.install(app)
    state.install(app, database)
    uploads.install(app)  # Before the access check, which reads the form.
    access.install(app, secret_key(database), is_https=(public_url or "").startswith("https:"))
    errors.install(app)
    templating.install(app)
    api.install(app)
    pages.install(app)
    return app
