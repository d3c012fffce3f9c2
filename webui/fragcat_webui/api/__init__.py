"""The JSON API, one blueprint per feature."""

from apiflask import APIFlask

from fragcat_webui.api import (
    accounts,
    editing,
    files,
    health,
    jobs,
    openapi,
    portfolios,
    queries,
    records,
    releases,
    review,
)
from fragcat_webui.api.bodies import refuse_repeated_keys


def install(app: APIFlask) -> None:
    app.register_blueprint(health.blueprint)
    for feature in (records, queries, editing, review, releases, files, portfolios, jobs, accounts):
        app.register_blueprint(feature.blueprint, url_prefix="/api/v1")
    app.spec_processor(openapi.completed)
    app.before_request(refuse_repeated_keys)
