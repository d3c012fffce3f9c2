"""fragcat/_catalog.py, made from the queries' declarations. `make generated` writes it.

A method passes its inputs to a hook: `query`, or a private method in fragcat/ that also reads
files or saves drafts. The hook's own signature and docstring add inputs, or describe them anew.
"""

import inspect
import json
import keyword
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator

from fragcat._browsing import Browsing
from fragcat._curation import Curation
from fragcat._deriving import Deriving
from fragcat._exchange import Exchange
from fragcat._fitting import COLUMNS, Fitting
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.formats.motion_file import MotionOptions
from fragcat_catalog.formats.source import ImportOptions
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.inputs import aliases_of, asked, fields_of
from fragcat_catalog.search.request import SearchRequest
from fragcat_compute.queries import FOR_PROGRAMS_ONLY, QUERY_NAMES, query_named
from fragcat_compute.queries.declaration import RecordMaker, RecordsMaker
from fragcat_compute.queries.files.exporting import ExportRequest
from fragcat_compute.queries.portfolio.request import PortfolioInput

SOURCE = Path(__file__).parents[2] / "fragcat" / "_catalog.py"


@dataclass(frozen=True)
class Method:
    """How a method differs from the usual, which returns its query's result as a dict."""

    returns: str = "The result as the JSON API gives it."
    frame: str = ""
    """The call to a function of fragcat/_frames.py that makes a DataFrame of `result`."""
    hooks: tuple[str, ...] = ()
    """The first is called. The others are there for the inputs that they describe."""
    models: tuple[type[BaseModel], ...] = ()
    """The inputs that the hook takes beside those of the query."""
    arguments: tuple[str, ...] = ()
    """The positional inputs, where a release fixed others than the query declares."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Those that a release put in the signature. Any other is None, which means 'not given'."""
    query: str = ""


_STATES = "A row per damage state, or one row with the mean damage ratio."
_FIT = Method("A row per fitted curve.", "of_fit(result)", ("_fit",), (ReadingOptions,))
_DERIVE = {"hooks": ("_derive",), "models": (MotionOptions,)}
METHODS = {
    "search": Method("A row per record, indexed by id.", "", ("_search",), (SearchRequest,)),
    "portfolio": Method(
        "A row per asset. The inventory's index is kept.", "", ("_portfolio",), (PortfolioInput,)
    ),
    "import_file": Method("A report of what changed.", "", ("_import_file",), (ImportOptions,)),
    "export": Method("A report of what was written.", "", ("_export",), (ExportRequest,)),
    "building": Method(
        "A row per class, code level and soil that fits.",
        "of_building(result)",
        arguments=("place",),
    ),
    "place": Method("A row per return period, with PGA, Ss and S1 in g.", "of_place(result)"),
    "lookup": Method("A row per state. `attrs['chosen']` says why.", "of_lookup(result)"),
    "rank": Method("A row per class, from the highest risk down.", 'of_rows(result, "ranking")'),
    "damage": Method(
        "A row per intensity and a column per state. A Series keeps its index.",
        "of_damage_table(result, at)",
        arguments=("id", "at"),
        query="damage-table",
    ),
    "intensity": Method(
        "A row per limit state.", "of_intensity(result)", arguments=("id", "probability")
    ),
    "risk": Method(
        "A row per limit state.",
        "of_risk(result)",
        arguments=("id", "site", "years"),
        defaults={"years": 50},
    ),
    "retrofit": Method("A row per retrofit level.", "of_retrofit(result)"),
    "debris_flow": Method(_STATES, "of_damage(result)"),
    "sequence": Method(_STATES, "of_damage(result)"),
    "performance_points": Method(
        "A row per capacity record.",
        'of_rows(result, "responses").set_axis(_frames.as_list(ids))',
        arguments=("ids",),
        query="performance-table",
    ),
    "rerun": Method(defaults={"latest": False}),
    "fit_hazard": Method(hooks=("_fit_hazard",), models=(ReadingOptions,)),
    **dict.fromkeys(["fit_stripes", "fit_binary", "fit_ida", "fit_points"], _FIT),
    "fit_cloud": replace(_FIT, returns="A row per retrofit level, with its demand model."),
    "fit_survey": replace(_FIT, arguments=("data", "class")),
    "derive_oscillator": Method(
        "The RMS displacement at each time.",
        "of_oscillator(result)",
        arguments=("period", "damping", "white_noise", "duration"),
    ),
    "derive_random_vibration": Method(
        "A row per PGA.", 'of_rows(result, "levels", "pga_g")', **_DERIVE
    ),
    "derive_time_history": Method("A row per brace level.", "of_time_history(result)", **_DERIVE),
    "derive_site_response": Method(
        "A row per limit.", 'of_intervals(result, "limits", "name", "median_g", "beta")', **_DERIVE
    ),
    "derive_plan": Method(
        "A row per run.", 'of_rows(result, "rows")', ("_plan", "_derive"), (MotionOptions,)
    ),
}

_START = '''\
# Generated by `make generated` (tests/project/python_methods.py). Do not edit it.
"""The Python door to a catalog."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from fragcat import _frames
from fragcat._browsing import Browsing
from fragcat._curation import Curation
from fragcat._deriving import Deriving
from fragcat._exchange import Exchange
from fragcat._fitting import Fitting
from fragcat._keywords import FilePath, Json, Many, Rows, suggesting
from fragcat_catalog.writing import Status

if TYPE_CHECKING:
    from pandas import DataFrame


class Catalog(Browsing, Curation, Exchange, Fitting, Deriving):
    """An open catalog. `fragcat.open()` gives one."""
'''
_MORE = "Other spellings of these inputs, such as the plural of one that takes several values."
_REQUIRED = inspect.Parameter.empty


class _Hooks(Browsing, Curation, Exchange, Fitting, Deriving):
    """`Catalog` without its generated part, which may be missing or out of date."""


@dataclass
class Input:
    name: str
    type: str
    help: str
    note: str
    """What the docstring says after the type."""
    default: Any = None


def documented(function):
    """A numpydoc docstring's introduction, and each section's rows of name, type and text."""
    start, *rest = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(function))
    rows = r"^(\S.*?)(?: : (.*(?:\n {8}.*)*))?((?:\n    .*)+)"
    return start, {
        title: [[" ".join(cell.split()) for cell in row] for row in re.findall(rows, body, re.M)]
        for title, body in zip(rest[::2], rest[1::2], strict=True)
    }


def _type(kind, extras=()):
    """What Python may pass for a declared type, which is more than the model stores."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _type(parts[0], [*extras, *parts[1:]])
    if origin in (Union, UnionType):
        found = (_type(part, extras) for part in parts if part is not NoneType)
        return " | ".join(dict.fromkeys(found))
    if origin in (tuple, list):
        item = _type(parts[0]).replace("Any", "str | float")
        return "Rows" if "Mapping" in item else f"Many[{item}]"
    if origin is Literal:
        text = f"Literal{json.dumps(parts, ensure_ascii=False)}"
        return text if len(text) < 60 else type(parts[0]).__name__
    if kind is float and any(isinstance(x, BeforeValidator) and x != NOT_BOOLEAN for x in extras):
        return "str | float"
    if origin is dict or (inspect.isclass(kind) and issubclass(kind, BaseModel)):
        return "str | Mapping[str, Any]"
    if any(getattr(one, "json_schema", {}).get("type") == "string" for one in extras):
        return "str"
    return kind.__name__ if kind in (str, float, int, bool) else "Any"


def _unit(kind, extras=()):
    """That of a bare number, which the validator made by `in_unit` holds."""
    readers = [one.func for one in extras if isinstance(one, BeforeValidator)]
    units = [inspect.getclosurevars(one).nonlocals.get("symbol") for one in readers]
    units += [_unit(part, getattr(part, "__metadata__", ())) for part in get_args(kind)]
    return next(filter(None, units), None)


def _declared(model):
    for name, one in model.model_fields.items():
        key, alias, text = one.alias or name, asked(one).alias, one.description or asked(one).label
        if (unit := _unit(one.annotation, one.metadata)) and not re.search(
            rf"(\(|in ){re.escape(unit)}(?![\w/])", text
        ):
            text += f" A bare number is in {unit}."
        note = "optional" if one.default in (None, (), "") else f"default {one.default!r}"
        found = Input(name if keyword.iskeyword(key) else key, "", text, note)
        found.type = _type(one.annotation, one.metadata)
        yield (
            key,
            replace(found, note="required", default=_REQUIRED) if one.is_required() else found,
        )
        if alias:
            yield alias, Input(alias, found.type, f"Another name for `{key}`. {text}", "optional")


def _inputs(method, hooks, declared):
    """Each input by the name that the hook takes, and those of them that go by position."""
    inputs, positional = {}, []
    for hook in hooks:
        texts = {name: text for name, _, text in documented(hook)[1].get("Parameters", ())}
        for name, one in list(inspect.signature(hook).parameters.items())[1:]:
            if one.kind in (one.POSITIONAL_ONLY, one.VAR_KEYWORD):
                continue
            if name == "motions" and name not in declared:
                continue
            note = {_REQUIRED: "required", None: "optional"}.get(one.default)
            text = texts.get(name) or declared[name].help
            shown = "*" * (one.kind is one.VAR_POSITIONAL) + name
            kind = one.annotation.removesuffix(" | None")
            note = "optional" if shown != name else note or f"default {one.default!r}"
            inputs[name] = Input(shown, kind, text, note, one.default)
            positional += [name] * (one.kind is not one.KEYWORD_ONLY)
    for name, default in method.defaults.items():
        declared[name].default = default
    for name in declared.keys() & COLUMNS if "_fit" in method.hooks else ():
        declared[name].type = "str | Iterable[Any]"
    last = [name for name in ("save", "author", "pin", "release") if name in inputs | declared]
    inputs |= {name: one for name, one in declared.items() if name not in inputs}
    # A missing keyword is the model's to report, in the same words at every door.
    for name in inputs.keys() - {*positional, *method.arguments}:
        if (
            name in declared
            and inputs[name] is declared[name]
            and inputs[name].default is _REQUIRED
        ):
            inputs[name].default = None
    order = dict.fromkeys(
        [*(method.arguments or positional), *(n for n in inputs if n not in last)]
    )
    return {name: inputs[name] for name in [*order, *last]}, len(method.arguments or positional)


def _in_words(kind):
    kind = re.sub(r"Literal\[(.*?)\]", lambda found: f"{{{found[1]}}}".replace('"', "'"), kind)
    for code, words in {
        "Mapping[str, Any]": "dict",
        "Iterable[Any]": "array",
        "FilePath": "path",
        "Rows": "list of str or dict, or DataFrame",
        "Status": "{'draft', 'submitted', 'published'}",
        " | ": " or ",
    }.items():
        kind = kind.replace(code, words)
    kind = re.sub(r"Sequence\[.*\]", "a list of them", kind)
    return re.sub(r"Many\[(.*)\]", r"\1, or a list of them", kind)


def _wrapped(text, first=0, rest=None):
    text = " ".join(text.split()).replace("\\", "\\\\").replace('"""', "'''")
    indents = {"initial_indent": " " * first, "subsequent_indent": " " * (rest or first)}
    return textwrap.wrap(text, 88, break_on_hyphens=False, **indents)


def _docstring(summary, inputs, returned, returns):
    lines = [*_wrapped(summary), "", "Parameters", "----------"]
    for one in inputs:
        lines += _wrapped(f"{one.name} : {_in_words(one.type)}, {one.note}", 0, 8)
        lines += _wrapped(one.help.strip() or f"The {one.name.replace('_', ' ')}.", 4)
    lines += ["**more", *_wrapped(_MORE, 4), "", "Returns", "-------", _in_words(returned)]
    return ['"""' + lines[0], *lines[1:], *_wrapped(returns, 4), '"""']


def _call(start, items, end=")"):
    """An item to a line, with a last comma, is a layout that the formatter leaves alone."""
    return [f"{start}(", *(f"    {item}," for item in items), end] if items else [f"{start}({end}"]


def _parameter(one):
    if one.default is _REQUIRED:
        return f"{one.name}: {one.type}"
    default = repr(one.default).replace("'", '"')
    return f"{one.name}: {one.type}{' | None' * (one.default is None)} = {default}"


def _source(name, method):
    names, models, passed = method.hooks, method.models, []
    if method.query:
        query = query_named(method.query)
        names += ("_make",) * issubclass(query.result, RecordMaker | RecordsMaker)
        models, passed = (query.inputs, *models), [f'"{method.query}"']
        method = replace(method, arguments=method.arguments or query.arguments)
    hooks = [getattr(_Hooks, one) for one in names or ["query"]]
    spellings = {one for model in models for one in (*fields_of(model), *aliases_of(model))}
    if MotionOptions in models and "motions" not in spellings:
        models = models[:1]
    declared = dict(pair for model in models for pair in _declared(model))
    inputs, count = _inputs(method, hooks, declared)

    signature = ["self", *map(_parameter, inputs.values()), "**more: Any"]
    if count < len(inputs) and not signature[count].startswith("*"):
        signature.insert(count + 1, "*")
    reserved = "".join(
        f'"{key}": {one.name}, ' for key, one in inputs.items() if keyword.iskeyword(key)
    )
    for key, one in inputs.items():
        passed += [one.name if "*" in one.name else f"{key}={key}"] * (not keyword.iskeyword(key))
    passed.append(f"**{{{reserved}**more}}" if reserved else "**more")
    call = f"self.{hooks[0].__name__}"
    if method.frame:
        body = [*_call(f"result = {call}", passed), f"return _frames.{method.frame}"]
    else:
        body = _call(f"return {call}", passed)

    returned = "DataFrame" if method.frame else hooks[0].__annotations__["return"]
    returns = method.returns + " `attrs` holds the rest of the result." * (returned == "DataFrame")
    summary = f"{query.summary.rstrip('.')}." if method.query else documented(hooks[0])[0]
    text = _docstring(summary, inputs.values(), returned.replace("Json", "dict"), returns)
    others = sorted(spellings - {one.name for one in inputs.values()})
    lines = _call("@suggesting", [f'"{one}"' for one in others])
    lines += _call(f"def {name}", signature, f") -> {returned}:")
    return "\n".join([*lines, textwrap.indent("\n".join([*text, *body]), "    "), ""])


def methods():
    """Every query that has a command gets a method, whether or not it is in the table."""
    usual = {n.replace("-", "_"): n for n in QUERY_NAMES if n not in FOR_PROGRAMS_ONLY}
    found = {name: METHODS.get(name, Method()) for name in usual | METHODS}
    return {n: replace(one, query=one.query or usual.get(n, "")) for n, one in found.items()}


def text():
    sources = (textwrap.indent(_source(*pair), "    ") for pair in methods().items())
    return "\n".join([_START, *sources])


if __name__ == "__main__":
    SOURCE.write_text(text(), "utf-8")
