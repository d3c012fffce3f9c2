"""Fields that choose among the columns of a fit's data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _, joined
from fragcat_compute.queries.fits.sheet import NO_COLUMN
from fragcat_webui.forms.fields import (
    Arguments,
    Option,
    Rows,
    Select,
)

_BY_HEADING = _("find it by its heading")


@dataclass(frozen=True)
class Column(Select):
    """A choice among the data's columns."""


@dataclass(frozen=True)
class States(Rows):
    """A row for each limit state. Each of its columns is an input with one value per state."""

    def read(self, arguments: Arguments) -> dict[str, Any]:
        rows = self.rows(arguments)
        values = {name: [row.get(name) for row in rows] for name in self.columns}
        if any(values.get("censored", ())):
            values["censored"] = [value or NO_COLUMN for value in values["censored"]]
        for name, column in values.items():
            if any(column) and not all(column):
                raise InputError(
                    _("Give “{columns}” in every row, or in none.", columns=self.columns[name]),
                    self.name,
                )
        return {name: column for name, column in values.items() if any(column)}


class Choosers:
    def __init__(self, headings: Sequence[str]) -> None:
        self._options = [Option(heading, heading) for heading in headings]

    def one(self, name: str, label: str, hint: str = "") -> Column:
        return Column(name, label, lambda: self._options, blank=_BY_HEADING, hint=hint)

    def optional(self, name: str, label: str, hint: str = "") -> Column:
        choices = [Option(NO_COLUMN, _("none")), *self._options]
        return Column(name, label, lambda: choices, blank=_("by its heading, if any"), hint=hint)

    def states(self, hint: str, **columns: str) -> States:
        return States(
            next(iter(columns)),
            _("Limit states"),
            columns | {"states": _("State's name")},
            minimum=1,
            choices={name: partial(self._in_a_row, name) for name in columns},
            hint=joined(" ", [hint, _("One row per state, mildest first.")]),
        )

    def _in_a_row(self, name: str) -> list[Option]:
        return [
            Option("", ""),
            *[Option(NO_COLUMN, _("none"))] * (name == "censored"),
            *self._options,
        ]
