"""The page of a query: its form, its result and its charts, at a URL that pins its revisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from flask import Blueprint, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError
from fragcat_catalog.inputs import fields_of
from fragcat_catalog.problems import problem_of
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import context_of
from fragcat_webui.display.chart import Chart
from fragcat_webui.downloads import requested_download
from fragcat_webui.errors import wants_json
from fragcat_webui.features import report_of
from fragcat_webui.forms.derived import asking, every_field, with_defaults
from fragcat_webui.forms.faults import faults_of
from fragcat_webui.forms.fields import Arguments, Field, Group, Rows
from fragcat_webui.forms.shared import more_options
from fragcat_webui.state import reader
from fragcat_webui.urls import has_inputs, this_page_with


@dataclass(frozen=True)
class Calculation:
    name: str
    """The query's name, which is also the page's path."""
    title: str
    intro: str
    method: str
    """Where the manual explains it, such as `methods.md#risk`."""
    fields: Sequence[Field]
    """The main ones. Every other input of the query goes under More options."""
    charts: Callable[[Context, Any, Any], list[Chart]] = lambda _context, _inputs, _result: []
    is_illustrative: bool = False
    """Whether the example's inputs are made up."""
    elsewhere: Callable[[InputError, Any, Arguments], str | None] = lambda _e, _inputs, _used: None
    """The address of a page that can answer what this one refuses."""
    template: str = "calculation.html"
    more_to_show: Callable[[], Mapping[str, Any]] = dict
    """For that template."""

    @cached_property
    def form(self) -> Group:
        model = query_named(self.name).inputs
        placed = {one.path for one in every_field(Group("", "", self.fields))} | {"pin"}
        rest = sorted(
            (n for n in fields_of(model) if n not in placed), key=lambda n: n == "release"
        )
        more = more_options(*asking(model)(*rest))
        return with_defaults(Group("", "", [*self.fields, more]), model)

    @cached_property
    def example(self) -> Mapping[str, Any]:
        """The form's arguments when the page opens."""
        query = query_named(self.name)
        # A table's rows may be written as text, and only the model can take them apart.
        read = validated(query.inputs, query.example).model_dump(
            mode="json", by_alias=True, exclude_unset=True
        )
        tables = {one.path for one in every_field(self.form) if isinstance(one, Rows)}
        filled = self.form.fill(
            {n: read[n] if n in tables else v for n, v in query.example.items()}
        )
        return {name: value for name, value in filled.items() if any(value)}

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
        context = context_of(reader(), inputs, result.records)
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
        report=report_of(page.name, result),
        charts=charts,
        is_example=is_example,
        pinned={name: values for name, values in pinned.items() if any(values)},
    )
