"""The pages, one blueprint per feature."""

from flask import Flask

from fragcat_webui.features.accounts import account, admin
from fragcat_webui.features.changes import batches, history, lineage, releases, review
from fragcat_webui.features.derivations import routes as deriving
from fragcat_webui.features.editor import routes as editing
from fragcat_webui.features.files import exporting, importing
from fragcat_webui.features.fits import routes as fitting
from fragcat_webui.features.places import pages as places
from fragcat_webui.features.portfolio import routes as portfolio
from fragcat_webui.features.records import browse, collections, compare, record
from fragcat_webui.features.records.comparison import COMPARABLE_KINDS
from fragcat_webui.features.records.data_sheet import level_name
from fragcat_webui.features.records.sketches import svg_sketch
from fragcat_webui.features.risks import hazard_table
from fragcat_webui.language import choice
from fragcat_webui.pages import calculation, home, jobs, manual
from fragcat_webui.pages.calculations import PAGES, menu


def install(app: Flask) -> None:
    choice.install(app)
    app.jinja_env.globals |= {
        "calculations": menu(),
        "collection_name": collections.collection_name,
        "comparable_kinds": COMPARABLE_KINDS,
        "level_name": level_name,
        "svg_sketch": svg_sketch,
    }
    app.register_blueprint(calculation.blueprint_of(list(PAGES.values())))
    reading = (home, browse, record, collections, compare, exporting, places, portfolio, manual)
    making = (importing, batches, fitting, hazard_table, deriving, lineage, jobs)
    for feature in (*reading, *making, editing, history, review, releases, account, admin):
        app.register_blueprint(feature.blueprint)
