"""The pages, one blueprint per feature."""

from flask import Flask

from webui.pages import browse, calculation, compare, home, manual, questions, record


def install(app: Flask) -> None:
    calculations = [*questions.PAGES]
    app.jinja_env.globals["calculations"] = calculations
    app.register_blueprint(calculation.blueprint_of(calculations))
    for feature in (home, browse, record, compare, manual):
        app.register_blueprint(feature.blueprint)
