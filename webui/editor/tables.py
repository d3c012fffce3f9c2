"""Tables whose rows are laid out differently from the record's fields."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from catalog.errors import InputError, quoted
from webui.forms import options
from webui.forms.fields import Arguments, Content, Filled, Group, Rows, split_list
from webui.forms.values import value_at

_PARAMETERS = {
    "lognormal": ("median", "beta"),
    "normal": ("mean", "std"),
    "weibull": ("scale", "shape"),
}
_INTERPOLATIONS = {"tabulated": "linear", "probit-log": "probit-log"}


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
class ValuesByState(Rows):
    """A consequence table, with a row per part and state."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        parts: dict[str, dict[str, str]] = {}
        for row in self.rows(arguments):
            values, state = parts.setdefault(row.get("part", "all"), {}), row.get("state", "")
            if state in values:
                raise InputError(
                    f"The state {quoted(state)} appears twice for one part.", self.path
                )
            values[state] = row.get("value", "")
        states = list(dict.fromkeys(state for values in parts.values() for state in values))
        rows = [
            {"name": name, "values": [own.get(s, "") for s in states]}
            for name, own in parts.items()
        ]
        return {"model.states": states, "model.rows": rows}

    def fill(self, content: Content) -> Filled:
        model = content["model"]
        return self.filled_with(
            [
                {"state": state, "value": value, "part": row["name"]}
                for row in model["rows"]
                for state, value in zip(model["states"], row["values"], strict=True)
            ]
        )


_STATES = Rows(
    "limit_states",
    "Limit states",
    {"name": "State", "median": "Median", "beta": "β", "form": "Form", "weights": "Weights"},
    choices={
        "form": options.fixed(
            **{"": "lognormal", "normal": "normal", "weibull": "Weibull"},
            **{"tabulated": "tabulated", "probit-log": "tabulated, probit-log"},
        )
    },
    hint=(
        "From the mildest state down. A normal curve takes its mean and standard deviation, and a "
        "Weibull its scale and shape. Weights split a state: 0.87; 0.13."
    ),
)
_POINTS = Rows(
    "state_points",
    "Points",
    {"state": "State", "level": "Intensity", "value": "Exceedance"},
    hint="A row per point, in rising order of intensity. The exceedance runs from 0 to 1.",
)


@dataclass(frozen=True)
class LimitStates(Group):
    def read(self, arguments: Arguments) -> dict[str, Any]:
        points = _POINTS.rows(arguments)
        rows = _STATES.rows(arguments)
        tabulated = {row.get("name") for row in rows if row.get("form") in _INTERPOLATIONS}
        if stray := [point for point in points if point.get("state") not in tabulated]:
            name = quoted(stray[0].get("state", ""))
            raise InputError(
                f"There are points for {name}, which is not a tabulated state.", _POINTS.path
            )
        states = [
            {
                "name": row.get("name", ""),
                "curve": _curve(row, points),
                "weights": split_list(row.get("weights", "")),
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
                first, second = (curve.get(name) for name in _PARAMETERS[curve["form"]])
                row |= {
                    "median": first,
                    "beta": second,
                    "form": curve["form"].replace("lognormal", ""),
                }
            rows.append(row)
        return _STATES.filled_with(rows) | _POINTS.filled_with(points)


def _curve(row: dict[str, str], points: list[dict[str, str]]) -> dict[str, Any]:
    form = row.get("form", "lognormal")
    if form in _INTERPOLATIONS:
        own = [point for point in points if point.get("state") == row.get("name")]
        return {
            "form": "tabulated",
            "interpolation": _INTERPOLATIONS[form],
            "intensities": [point.get("level", "") for point in own],
            "values": [point.get("value", "") for point in own],
        }
    typed = zip(_PARAMETERS.get(form, ()), ("median", "beta"), strict=False)
    return {"form": form} | {name: row[column] for name, column in typed if column in row}


LIMIT_STATES = LimitStates(
    "states",
    "Limit states",
    [_STATES, Group("points", "Points of tabulated states", [_POINTS], folded=True)],
)
