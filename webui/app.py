"""The Flask application."""

from apiflask import APIFlask

from catalog.database.connection import Database
from webui import api, errors, guards, pages, state, templating
from webui.urls import RecordIdConverter

MAX_REQUEST_BYTES = 2 * 1024 * 1024


def create_app(database: Database) -> APIFlask:
    app = APIFlask(
        "webui", title="fragcat", version="1", spec_path="/api/v1/openapi.json", docs_path=None
    )
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        OPENAPI_VERSION="3.1.0",
        AUTO_SERVERS=False,
        AUTO_404_RESPONSE=False,
        AUTO_VALIDATION_ERROR_RESPONSE=False,
        SYNC_LOCAL_SPEC=False,
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.converters["record"] = RecordIdConverter
    app.url_map.merge_slashes = False  # Imported ids can hold a double slash.
    state.install(app, database)
    guards.install(app)
    errors.install(app)
    templating.install(app)
    api.install(app)
    pages.install(app)
    return app
