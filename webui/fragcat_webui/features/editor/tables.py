"""Tables whose rows are laid out differently from the record's fields."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import zip_longest
from typing import Any

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.plain.layout import INTERPOLATIONS
from fragcat_catalog.records.curves import PARAMETERS
from fragcat_catalog.text import _, term
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import Arguments, Content, Filled, Group, Rows, split_list
from fragcat_webui.forms.values import value_at


@dataclass(frozen=True)
class ParallelLists(Rows):
    """Each column is a list of its own, and the column's key is its path."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        rows = self.rows(arguments)
        used = [path for path in self.columns if any(path in row for row in rows)]
        return {path: [row.get(path, "") for row in rows] for path in used}

    def fill(self, content: Content) -> Filled:
        lists = (value_at(content, path) or [] for path in self.columns)
        return self.filled_with(
            [dict(zip(self.columns, row, strict=True)) for row in zip_longest(*lists)]
        )


@dataclass(frozen=True)
class RowsWithLists(Rows):
    """Some cells hold several values, with semicolons between them."""

    _: KW_ONLY
    lists: Sequence[str]

    def rows(self, arguments: Arguments) -> list[dict[str, Any]]:
        return [
            {key: split_list(cell) if key in self.lists else cell for key, cell in row.items()}
            for row in super().rows(arguments)
        ]

    def filled_with(self, rows: Sequence[Content]) -> Filled:
        # An empty cell reads back as not stated, so a false has to be written out.
        return super().filled_with(
            [{key: "False" if cell is False else cell for key, cell in row.items()} for row in rows]
        )


@dataclass(frozen=True)
class NamedValues(Rows):
    """A mapping, with a row per name."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        values = {row.get("name", ""): row.get("value", "") for row in self.rows(arguments)}
        return {self.path: values} if values else {}

    def fill(self, content: Content) -> Filled:
        values = value_at(content, self.path) or {}
        return self.filled_with([{"name": name, "value": text} for name, text in values.items()])


@dataclass(frozen=True)
class ValuesByState(Rows):
    """A consequence table, with a row per part and state."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        parts: dict[str, dict[str, dict[str, str]]] = {}
        for row in self.rows(arguments):
            own, state = parts.setdefault(row.get("part", "all"), {}), row.get("state", "")
            if state in own:
                raise InputError(
                    _("The state {state} appears twice for one part.", state=quoted(state)),
                    self.path,
                )
            own[state] = row
        states = list(dict.fromkeys(state for own in parts.values() for state in own))
        rows = []
        for name, own in parts.items():
            values, stds = ([own.get(s, {}).get(c, "") for s in states] for c in ("value", "std"))
            rows.append({"name": name, "values": values, "stds": stds if any(stds) else []})
        return {"model.states": states, "model.rows": rows}

    def fill(self, content: Content) -> Filled:
        model = content["model"]
        return self.filled_with(
            [
                {"state": state, "value": value, "std": std, "part": row["name"]}
                for row in model["rows"]
                for state, value, std in zip_longest(model["states"], row["values"], row["stds"])
            ]
        )


_STATES = Rows(
    "limit_states",
    _("Limit states"),
    {
        "name": _("State"),
        "median": _("Median"),
        "beta": "β",
        "form": _("Form"),
        "weights": _("Weights"),
    },
    choices={
        "form": options.fixed(
            **{"" if form == "lognormal" else form: term("form", form) for form in PARAMETERS},
            tabulated=term("form", "tabulated"),
            **{"probit-log": _("tabulated, probit-log")},
        )
    },
    hint=_(
        "From the mildest state down. A normal curve takes its mean and standard deviation, and a "
        "Weibull its scale and shape. Weights split a state: 0.87; 0.13."
    ),
)
_POINTS = Rows(
    "state_points",
    _("Points"),
    {"state": _("State"), "level": _("Intensity"), "value": _("Exceedance")},
    hint=_("A row per point, in rising order of intensity. The exceedance runs from 0 to 1."),
)
_MEANINGS = Rows(
    "state_meanings", _("Meanings"), {"state": _("State"), "text": _("Damage")}, minimum=1
)


@dataclass(frozen=True)
class LimitStates(Group):
    def read(self, arguments: Arguments) -> dict[str, Any]:
        points = _POINTS.rows(arguments)
        rows = _STATES.rows(arguments)
        tabulated = {row.get("name") for row in rows if row.get("form") in INTERPOLATIONS}
        if stray := [point for point in points if point.get("state") not in tabulated]:
            name = quoted(stray[0].get("state", ""))
            raise InputError(
                _("There are points for {name}, which is not a tabulated state.", name=name),
                _POINTS.path,
            )
        meanings = {row.get("state"): row.get("text") for row in _MEANINGS.rows(arguments)}
        if unknown := meanings.keys() - {row.get("name") for row in rows}:
            raise InputError(
                _("{name} is not a state.", name=quoted(unknown.pop() or "")), _MEANINGS.path
            )
        states = [
            {
                "name": row.get("name", ""),
                "curve": _curve(row, points),
                "weights": split_list(row.get("weights", "")),
                "description": meanings.get(row.get("name")),
            }
            for row in rows
        ]
        return {"limit_states": states} if states else {}

    def fill(self, content: Content) -> Filled:
        rows, points = [], []
        for state in content.get("limit_states", []):
            curve = state["curve"]
            row = {"name": state["name"], "weights": state.get("weights")}
            if curve["form"] == "tabulated":
                row["form"] = (
                    "probit-log" if curve.get("interpolation") == "probit-log" else "tabulated"
                )
                pairs = zip(curve["intensities"], curve["values"], strict=True)
                points += [{"state": state["name"], "level": x, "value": y} for x, y in pairs]
            else:
                first, second = (curve.get(name) for name in PARAMETERS[curve["form"]])
                row |= {
                    "median": first,
                    "beta": second,
                    "form": curve["form"].replace("lognormal", ""),
                }
            rows.append(row)
        meanings = [
            {"state": state["name"], "text": state["description"]}
            for state in content.get("limit_states", [])
            if "description" in state
        ]
        return (
            _STATES.filled_with(rows)
            | _POINTS.filled_with(points)
            | _MEANINGS.filled_with(meanings)
        )


def _curve(row: dict[str, str], points: list[dict[str, str]]) -> dict[str, Any]:
    form = row.get("form", "lognormal")
    if form in INTERPOLATIONS:
        own = [point for point in points if point.get("state") == row.get("name")]
        return {
            "form": "tabulated",
            "interpolation": INTERPOLATIONS[form],
            "intensities": [point.get("level", "") for point in own],
            "values": [point.get("value", "") for point in own],
        }
    typed = zip(PARAMETERS.get(form, ()), ("median", "beta"), strict=False)
    return {"form": form} | {name: row[column] for name, column in typed if column in row}


LIMIT_STATES = LimitStates(
    "states",
    _("Limit states"),
    [
        _STATES,
        Group("points", _("Points of tabulated states"), [_POINTS], folded=True),
        Group("meanings", _("What each state means"), [_MEANINGS], folded=True),
    ],
)
