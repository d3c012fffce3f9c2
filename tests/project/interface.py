"""The public interface as plain facts. `make generated` adds new ones to interface.json.

Each name (a call, a command, a route, a JSON object, a SQL view) has a list of facts. The snapshot
only ever grows, except that an input may stop being needed.
"""

import inspect
import json
import re
import tempfile
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import click
import sqlalchemy

import fragcat
from fragcat.cli import cli
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app

SNAPSHOT = Path(__file__).with_suffix(".json")
NEEDS = "needs "


def every_command(command=cli, path="fragcat"):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from every_command(command.get_command(context, name), f"{path} {name}")


def _parameters(function):
    for position, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            yield "*" if one.kind is one.VAR_POSITIONAL else "**"
        elif one.name != "self":
            if one.kind is not one.KEYWORD_ONLY:
                yield f"{one.name} at {position}"
            yield one.name
            yield NEEDS + one.name if one.default is one.empty else f"{one.name}={one.default!r}"


def _python():
    for name in fragcat.__all__:
        value = getattr(fragcat, name)
        if inspect.isfunction(value):
            yield f"python {name}", _parameters(value)
        else:
            bases = [base.__name__ for base in value.__mro__[1:]]
            yield f"python {name}", [f"is a {base}" for base in bases if base in fragcat.__all__]
    for name, method in inspect.getmembers(fragcat.Catalog, inspect.isfunction):
        if not name.startswith("_") or name == "__enter__":
            yield f"python Catalog.{name}", _parameters(method)


def _options(command):
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    for one in command.params:
        names = one.opts + one.secondary_opts
        if one in arguments:
            names = [f"argument {arguments.index(one) + 1}"]
        yield from names
        yield from [NEEDS + names[0]] * one.required
        yield from (f"{names[0]}={choice}" for choice in getattr(one.type, "choices", ()))


def _pages(app):
    for rule in app.url_map.iter_rules():
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield f"route {method} {re.sub('<[^>]+>', '{}', rule.rule)}", []


def _within(schema):
    """The schema, and those that it is made of, short of its properties."""
    yield schema
    parts = [part for key in ("anyOf", "oneOf", "allOf") for part in schema.get(key, ())]
    for part in [*parts, schema.get("items"), schema.get("additionalProperties")]:
        if isinstance(part, dict):
            yield from _within(part)


def _short(name):
    """The document repeats an object under each of its parents."""
    return re.split("[./]", name)[-1]


def _values(schema):
    for part in _within(schema):
        yield from ([_short(part["$ref"])] if "$ref" in part else [])
        yield from map(repr, part.get("enum", [part["const"]] if "const" in part else []))


def _referred(schemas, names):
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) in schemas and name not in found:
            found.add(name)
            waiting += re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(schemas[name]))
    return found


def _api(document):
    taken = set()
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            facts = []
            for one in operation.get("parameters", ()):
                if one["in"] != "path":
                    facts += [one["name"], *[NEEDS + one["name"]] * one.get("required", False)]
            for body in operation.get("requestBody", {}).get("content", {}).values():
                taken |= set(_values(body["schema"]))
                facts += [f"takes {name}" for name in _values(body["schema"])]
            for status, response in operation["responses"].items():
                for body in response.get("content", {}).values() if status[0] == "2" else ():
                    facts += [f"gives {name}" for name in _values(body.get("schema", {}))]
            yield f"route {method.upper()} {re.sub('{[^}]+}', '{}', path)}", facts
    schemas = document.get("components", {}).get("schemas", {})
    taken = _referred(schemas, taken)
    for name, schema in schemas.items():
        facts = [NEEDS + key for key in schema.get("required", ()) if name in taken]
        for key, part in schema.get("properties", {}).items():
            facts += [key, *(f"{key}={value}" for value in _values(part))]
        yield f"json {_short(name)}", facts


def _views(connection):
    inspector = sqlalchemy.inspect(connection)
    for view in inspector.get_view_names():
        yield f"view {view}", [column["name"] for column in inspector.get_columns(view)]


def describe(db):
    with closing(open_database(db)) as database, database.reading() as connection:
        app = create_app(database)
        document = app.test_client().get("/api/v1/openapi.json").json
        commands = [(f"command {path}", _options(command)) for path, command in every_command()]
        named = [*_python(), *commands, *_pages(app), *_api(document), *_views(connection)]
    found = defaultdict(set)
    for name, facts in named:
        found[name].update(facts)
    return dict(found)


def breaks(released, now):
    """What a program written against the released interface would trip over."""
    found = []
    for name, facts in released.items():
        if name not in now:
            found.append(f"{name} is gone")
            continue
        lost, gained = sorted(set(facts) - now[name]), sorted(now[name] - set(facts))
        found += [f"{name} has lost {fact}" for fact in lost if not fact.startswith(NEEDS)]
        found += [f"{name} now {fact}" for fact in gained if fact.startswith(NEEDS)]
    return found


def read_snapshot():
    return {name: set(facts) for name, facts in json.loads(SNAPSHOT.read_bytes()).items()}


def main():
    with tempfile.TemporaryDirectory() as folder:
        now = describe(Path(folder, "catalog.db"))
    if SNAPSHOT.exists() and (found := breaks(read_snapshot(), now)):
        raise SystemExit("\n".join(["The snapshot stays, because of these breaks:", *found]))
    lines = [f"{json.dumps(name)}: {json.dumps(sorted(now[name]))}" for name in sorted(now)]
    SNAPSHOT.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    main()
