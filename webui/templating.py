"""What templates may use."""

from flask import Flask

from webui.display.numbers import moment
from webui.display.report import Bar, RecordLink
from webui.urls import this_page_with


def install(app: Flask) -> None:
    environment = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.globals["this_page_with"] = this_page_with
    environment.filters["moment"] = moment
    environment.tests["record_link"] = lambda cell: isinstance(cell, RecordLink)
    environment.tests["bar"] = lambda cell: isinstance(cell, Bar)
