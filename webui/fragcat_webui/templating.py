"""What templates may use."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from flask import Flask, before_render_template, g, request
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup
from pydantic_core import to_json

from fragcat_catalog import text
from fragcat_catalog.records.names import record_name, shown_name
from fragcat_webui.display.chart import Chart
from fragcat_webui.display.numbers import moment
from fragcat_webui.display.report import Bar, FullAnswer, Ranged, RecordLink
from fragcat_webui.display.words import measure_name
from fragcat_webui.forms.derived import every_field
from fragcat_webui.forms.fields import Field
from fragcat_webui.language.translating import language, script_phrases, translated
from fragcat_webui.urls import lookup_with, this_page_with, way_back


def install(app: Flask) -> None:
    environment = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.finalize = translated
    before_render_template.connect(_note_labels, app)
    for function in (
        *(text._, text.ngettext, text.pgettext, text.term, text.field_name, text.joined),
        *(record_name, shown_name),
        *(measure_name, language, script_phrases, lookup_with, this_page_with, way_back),
    ):
        environment.globals[function.__name__] = function
    environment.globals["url_for"] = _remembering_urls(app)
    environment.filters |= {"moment": moment, "lines": text.lines_of, "drawable": _drawable}
    environment.tests["record_link"] = lambda cell: isinstance(cell, RecordLink)
    environment.tests["ranged"] = lambda cell: isinstance(cell, Ranged)
    environment.tests["bar"] = lambda cell: isinstance(cell, Bar)
    environment.tests["full_answer"] = lambda cell: isinstance(cell, FullAnswer)


def _note_labels(_app: Flask, context: dict[str, Any], **_signal: object) -> None:
    """So that a message names an input by its label on this page's form."""
    found = [
        *context.values(),
        *context.get("fields", ()),
        getattr(context.get("page"), "form", None),
    ]
    forms = [one for one in found if isinstance(one, Field)]
    g.input_labels = {leaf.path: leaf.label for one in forms for leaf in every_field(one)}


def _drawable(chart: Chart) -> Markup:
    """What the script needs, in the page's language, as JSON for a single-quoted attribute."""
    data = {key: translated(value) for key, value in chart.as_json().items()}
    data["series"] = [one | {"name": translated(one["name"])} for one in data["series"]]
    # Pydantic writes numbers ten times as fast as the json module.
    return htmlsafe_json_dumps(data, lambda it: to_json(it, ensure_ascii=True).decode())


def _remembering_urls(app: Flask) -> Callable[..., str]:
    """Every page has the same two dozen links, and Flask is slow to build one."""

    @lru_cache(maxsize=512, typed=True)
    def built(_root: str, endpoint: str, /, **values: Any) -> str:
        return app.url_for(endpoint, **values)

    def url_for(endpoint: str, /, **values: Any) -> str:
        if endpoint[0] != "." and values.keys() <= {"filename", "name"}:
            return built(request.script_root, endpoint, **values)
        return app.url_for(endpoint, **values)

    return url_for
