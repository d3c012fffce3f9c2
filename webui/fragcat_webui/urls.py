"""Record ids and query strings in URLs."""

import re
from collections.abc import Mapping
from urllib.parse import quote, urlencode

from flask import current_app, request, url_for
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
    return _this_path_with(kept)


def lookup_with(arguments: Mapping[str, object], changes: Mapping[str, object]) -> str:
    """The lookup of one of the classes that a building's page shows."""
    unused = ("material", "system", "scheme", "year_built", "ubc_zone", "total_floor_area")
    own = {**arguments, **dict.fromkeys([*unused, "code_rule"]), **changes}
    query = urlencode({name: value for name, value in own.items() if value}, doseq=True, safe="@")
    return f"{url_for('calculation.lookup')}?{query}#result"


def has_inputs() -> bool:
    """Whether the URL says what to work out, and not only how to show it."""
    return bool(request.args.keys() - {"format", "download"})


def _this_path_with(arguments: Mapping[str, object]) -> str:
    path = quote(request.script_root + request.path, safe="/@")
    return f"{path}?{urlencode(arguments, doseq=True, safe='@')}" if arguments else path


def way_back() -> str:
    """This page's address. One that only answers a form has none, so the form's page stands in."""
    if request.method in ("GET", "HEAD") or (
        (routes := current_app.create_url_adapter(request)) and routes.test(method="GET")
    ):
        return _this_path_with(request.args.to_dict(flat=False))
    return on_this_site((request.referrer or "").removeprefix(request.host_url.rstrip("/")))


def on_this_site(wanted: str) -> str:
    """Where to redirect to: `wanted` if it is a path here, and otherwise the home page."""
    return wanted if re.fullmatch(r"/(?![/\\])[^\x00-\x1f]*", wanted) else url_for("home.home")
