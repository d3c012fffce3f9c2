"""The page of a query: its form, its result and its charts, at a URL that pins its revisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flask import Blueprint, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError, validated
from fragcat_catalog.problems import problem_of
from fragcat_compute.queries import query_named
from fragcat_compute.queries.context import Context
from fragcat_webui.charts.chart import Chart
from fragcat_webui.display.reports import REPORTS
from fragcat_webui.downloads import requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Field, Group
from fragcat_webui.forms.shared import RELEASE, more_options
from fragcat_webui.state import reader
from fragcat_webui.urls import has_inputs, this_page_with


@dataclass(frozen=True)
class Calculation:
    name: str
    """The query's name, which is also the page's path."""
    title: str
    intro: str
    method: str
    """The heading, in the manual's page, that explains it."""
    fields: Sequence[Field]
    example: Mapping[str, Any]
    """The form's arguments when the page opens."""
    charts: Callable[[Context, Any, Any], list[Chart]] = lambda _context, _inputs, _result: []
    is_illustrative: bool = False
    """Whether the example's inputs are made up."""
    elsewhere: Callable[[InputError, Any, Arguments], str | None] = lambda _e, _inputs, _used: None
    """The address of a page that can answer what this one refuses."""
    manual: str = "methods.md"
    template: str = "calculation.html"
    more_to_show: Callable[[], Mapping[str, Any]] = dict
    """For that template."""

    @property
    def form(self) -> Group:
        """The fields, with the choice of a release among the folded ones."""
        *main, last = self.fields
        if isinstance(last, Group) and last.folded:
            return Group("", "", [*main, replace(last, fields=[*last.fields, RELEASE])])
        return Group("", "", [*self.fields, more_options(RELEASE)])

    def run(self, arguments: Arguments) -> tuple[Any, Any]:
        """The validated inputs, and the result."""
        inputs = self.inputs(arguments)
        return inputs, query_named(self.name).run(reader(), inputs)

    def inputs(self, arguments: Arguments) -> Any:
        given = self.form.read(arguments) | {"pin": arguments.getlist("pin")}
        return validated(query_named(self.name).inputs, given)

    def used(self, arguments: Arguments) -> Arguments:
        """Without the fields that are empty, or in a branch that was not chosen."""
        filled = [leaf.name for leaf in self.form.leaves(arguments) if leaf.read(arguments)]
        unused = {leaf.name for leaf in self.form.leaves(arguments)} - set(filled)
        return MultiDict(
            (name, value)
            for name, value in arguments.items(multi=True)
            if name not in unused and any(name == n or name.startswith(f"{n}_") for n in filled)
        )


def blueprint_of(calculations: Sequence[Calculation]) -> Blueprint:
    blueprint = Blueprint("calculation", __name__)
    for page in calculations:
        blueprint.add_url_rule(f"/{page.name}", page.name, partial(_show, page))
    return blueprint


def _show(page: Calculation) -> ResponseReturnValue:
    is_example = not has_inputs()
    arguments: Arguments = MultiDict(page.example) if is_example else request.args

    def render(**shown: Any) -> str:
        shown |= page.more_to_show()
        return render_template(page.template, page=page, arguments=arguments, **shown)

    if "unfinished" in arguments:
        return render()

    inputs = None
    try:
        inputs = page.inputs(arguments)
        result = query_named(page.name).run(reader(), inputs)
        if wants_json():
            return jsonify(result.as_json())
        is_unpinned = not is_example and list(inputs.pin) != result.records
        if is_unpinned and "download" not in request.args:
            return redirect(this_page_with(pin=result.records))
        context = Context(reader().as_of(inputs.release), result.records)
        charts = page.charts(context, inputs, result)
    except InputError as error:
        if wants_json():
            raise
        if inputs and (address := page.elsewhere(error, inputs, page.used(arguments))):
            return redirect(address)
        faults = faults_of(error, page.form, arguments)
        return render(problem=problem_of(error), faults=faults), 422

    if download := requested_download(charts, page.name):
        return download
    pinned = dict(arguments.lists()) | {"pin": result.records}
    return render(
        result=result,
        report=REPORTS[page.name](result),
        charts=charts,
        is_example=is_example,
        pinned={name: values for name, values in pinned.items() if any(values)},
    )
