"""Record ids and query strings in URLs."""

from collections.abc import Mapping
from urllib.parse import quote, urlencode

from flask import request
from werkzeug.routing import BaseConverter


class RecordIdConverter(BaseConverter):
    """Any id. Its slashes are escaped, so that a browser does not tidy them as a path."""

    regex = ".+"
    part_isolating = False

    def to_url(self, value: str) -> str:
        return quote(value, safe="@")


def this_page_with(changes: Mapping[str, object] | None = None, /, **more: object) -> str:
    """The current URL with arguments replaced. None removes one."""
    arguments: dict[str, object] = {
        name: values for name, values in request.args.lists() if any(values)
    }
    arguments |= {**(changes or {}), **more}
    kept = {name: value for name, value in arguments.items() if value is not None}
    path = quote(request.script_root + request.path, safe="/@")
    return f"{path}?{urlencode(kept, doseq=True, safe='@')}" if kept else path
