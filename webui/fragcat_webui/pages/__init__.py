"""The pages, one blueprint per feature."""

from flask import Flask

from fragcat_webui.language import choice
from fragcat_webui.pages import (
    account,
    admin,
    batches,
    browse,
    calculation,
    compare,
    deriving,
    editing,
    exporting,
    fitting,
    hazard_table,
    history,
    home,
    importing,
    jobs,
    lineage,
    manual,
    places,
    portfolio,
    record,
    releases,
    review,
)
from fragcat_webui.pages.calculations import PAGES


def install(app: Flask) -> None:
    choice.install(app)
    calculations = list(PAGES.values())
    app.jinja_env.globals["calculations"] = calculations
    app.register_blueprint(calculation.blueprint_of(calculations))
    reading = (home, browse, record, compare, exporting, places, portfolio, manual)
    making = (importing, batches, fitting, hazard_table, deriving, lineage, jobs)
    for feature in (*reading, *making, editing, history, review, releases, account, admin):
        app.register_blueprint(feature.blueprint)
