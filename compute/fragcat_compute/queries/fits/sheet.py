"""Choosing a fit's columns, and checking their cells."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError, first_few, quoted
from fragcat_catalog.formats.faults import Faults
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.text import _, input_name, joined, ngettext
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.fits.data import Data, Labels
from fragcat_compute.queries.fits.scales import measure_in

NO_COLUMN = "-"
_LISTED_FAULTS = 12
_LARGEST_COUNT = 1e9
_SIZES = (1e-30, 1e30)

# The headings that can only mean one thing. Any other column must be named.
_HEADINGS = {
    "intensity": ("im", "iml", "intensity_measure"),
    "trials": ("runs", "records", "n_records", "motions", "analyses"),
    "failures": ("collapses", "n_collapse", "n_failures", "exceedances"),
    "failed": ("failure", "collapse", "collapsed", "outcome"),
    "response": ("demand", "edp"),
    "demand": ("edp", "response", "drift"),
    "grade": ("damage", "damage_grade", "damage_state", "damagestate", "ds"),
    "class": ("building_class", "buildingclass", "taxonomy"),
    "count": ("buildings",),
    "level": ("retrofit_level",),
    "value": ("probability", "damage_ratio", "mean_damage_ratio"),
}
# Headings that might mean an optional column. To leave one out unawares would bias the fit.
_DOUBTFUL = {
    "count": re.compile(r"n|num|number|(n|num|number_of)_buildings|counts|freq.*|total|weight"),
    "class": re.compile(r"(building_?)?(type|typology)"),
    "censored": re.compile(r"collapsed?|converged|status"),
    "level": re.compile(r"retrofit.*|brace.*"),
}
_YES_OR_NO = {
    **dict.fromkeys(("1", "true", "yes", "y", "예"), 1.0),
    **dict.fromkeys(("0", "false", "no", "n", "아니오"), 0.0),
}
_OUTCOMES = {
    **dict.fromkeys(("fail", "failed", "failure", "collapse", "collapsed", "파괴"), 1.0),
    **dict.fromkeys(("pass", "passed", "ok", "safe", "survived", "안전"), 0.0),
}


class Sheet(Faults):
    """Choose the columns, `read` them, take their values, and then `raise_faults`."""

    def __init__(self, data: Data) -> None:
        super().__init__(place=data.place)
        self._data = data
        self.headings = data.headings
        self.chosen: dict[str, list[str]] = {}
        """The headings in use, by the input that names them."""

        self._absent: list[str] = []
        self.notes = list(data.warnings)

    def optional(self, role: str, typed: str | None, *, obvious: bool = True) -> str | None:
        """The column named, or else the one whose heading is `obvious` for this input."""
        if typed == NO_COLUMN:
            return None
        name = self._named(role, typed) if typed else self._obvious(role) if obvious else None
        if name is not None:
            written = self.headings[name].written
            if other := next((key for key, used in self.chosen.items() if written in used), None):
                raise InputError(
                    _(
                        "The column {column} is already in use for {role}.",
                        column=quoted(written),
                        role=input_name(other),
                    ),
                    role,
                )
            self.chosen.setdefault(role, []).append(written)
        else:
            self._absent.append(role)
        return name

    def warnings(self) -> list[str]:
        return [
            *self.notes,
            *(
                _(
                    "The column {column} was not used. If it should be, choose it with {role}.",
                    column=quoted(self.headings[name].written),
                    role=input_name(role),
                )
                for role in self._absent
                for name in self._free()
                if role in _DOUBTFUL and _DOUBTFUL[role].fullmatch(name)
            ),
        ]

    def required(self, role: str, typed: str | None) -> str:
        name = self.optional(role, typed)
        if name is None:
            request = _("Say which column to use, with {role}.", role=input_name(role))
            raise InputError(joined(" ", [request, self._offer()]), role)
        return name

    def several(self, role: str, typed: Sequence[str]) -> list[str]:
        return [self.required(role, one) for one in typed or [""]]

    def _named(self, role: str, typed: str) -> str:
        by_text = [name for name, heading in self.headings.items() if heading.written == typed]
        name = by_text[0] if by_text else Heading.parse(typed).name
        if name not in self.headings:
            fault = _("There is no column {column}.", column=quoted(typed))
            raise InputError(joined(" ", [fault, self._offer()]), role)
        return name

    def _free(self) -> list[str]:
        used = {written for group in self.chosen.values() for written in group}
        return [name for name, heading in self.headings.items() if heading.written not in used]

    def _obvious(self, role: str) -> str | None:
        free = self._free()
        if role in free:
            return role
        found = [name for name in free if name in _HEADINGS.get(role, ())]
        if not found and role in ("intensity", "capacity"):
            found = [name for name in free if name != "drift" and measure_in(self.headings[name])]
        return found[0] if len(found) == 1 else None

    def _offer(self) -> str:
        headings = [quoted(heading.written) for heading in self.headings.values()]
        return _("The table has {columns}.", columns=first_few(headings, 30))

    def read(self, numeric: Sequence[str | None], text: Sequence[str | None] = ()) -> None:
        self._columns = self._data.read([n for n in numeric if n], [n for n in text if n])
        self.size = len(self._columns.lines)
        self._is_refused = {name: np.zeros(self.size, bool) for name in (*numeric, *text) if name}
        for row, name, fault in self._columns.faults:
            self._is_refused[name][row] = True
            self._add_cell_fault(row, name, fault)

    def refuse(
        self, wrong: NDArray[np.bool_], name: str, fault: str | Callable[[int], str]
    ) -> None:
        """A cell keeps the first fault that is found in it."""
        for row in np.flatnonzero(wrong & ~self._is_refused[name])[:_LISTED_FAULTS].tolist():
            self._add_cell_fault(row, name, fault if isinstance(fault, str) else fault(row))
        self._is_refused[name] |= wrong

    def _add_cell_fault(self, row: int, name: str, fault: str) -> None:
        self.add_fault(int(self._columns.lines[row]), self.headings[name].written, fault)

    def _refusal(self, messages: Sequence[str]) -> InputError:
        lines = [_("The data have faults, so nothing was fitted."), *messages[:_LISTED_FAULTS]]
        more = sum(int(cells.sum()) for cells in self._is_refused.values()) - _LISTED_FAULTS
        if more > 0:
            lines.append(
                ngettext("There is {count:,} more fault.", "There are {count:,} more faults.", more)
            )
        return InputError(joined("\n", lines), "data")

    def numbers(self, name: str, *, may_be_empty: bool = False) -> Floats:
        values = self._columns.numbers[name]
        if not may_be_empty:
            self.refuse(
                np.isnan(values), name, _("it is empty or NA. Fill it in, or remove the row.")
            )
        return values

    def require_sizes(self, values: Floats, name: str, *, zero: bool, remedy: str = "") -> None:
        """Values that have a logarithm, or may be `zero`."""

        def below(row: int) -> str:
            if zero:
                return _("{value:g} is negative.", value=values[row]) + remedy
            return _("{value:g} is not above zero.", value=values[row]) + remedy

        self.refuse(values < 0 if zero else values <= 0, name, below)
        absurd = (values > _SIZES[1]) | ((values > 0) & (values < _SIZES[0]))
        self.refuse(
            absurd,
            name,
            lambda row: _("{value:g} is far too large or too small.", value=values[row]),
        )

    def counts(self, name: str | None) -> Floats:
        """With no such column, each row counts once."""
        if name is None:
            return np.ones(self.size)
        values = self.numbers(name)
        wrong = (values < 0) | (values > _LARGEST_COUNT) | (values > np.floor(values))
        self.refuse(
            wrong,
            name,
            lambda row: _("{value:g} is not a count, such as 0 or 12.", value=values[row]),
        )
        return values

    def labels(self, name: str) -> Labels:
        labels = self._columns.labels[name]
        is_empty = labels.mapped([text == "" for text in labels.texts]) > 0
        self.refuse(is_empty, name, _("it is empty. Fill it in, or remove the row."))
        return labels

    def flags(self, name: str, *, are_outcomes: bool = False) -> NDArray[np.bool_]:
        """Only outcomes may be words such as collapse: of censoring, that could mean either."""
        labels, answers = self.labels(name), _YES_OR_NO | (_OUTCOMES if are_outcomes else {})
        values = labels.mapped([answers.get(whole(t).casefold(), np.nan) for t in labels.texts])

        def unknown(row: int) -> str:
            cell = quoted(labels.texts[labels.codes[row]])
            if are_outcomes:
                return _("{cell} is not 1 or 0, yes or no, or fail or pass.", cell=cell)
            return _("{cell} is not 1 or 0, or yes or no.", cell=cell)

        self.refuse(np.isnan(values), name, unknown)
        return np.asarray(values == 1)


def whole(text: str) -> str:
    """`1.0` and `1,00` are the label 1."""
    digits, __, decimals = text.replace(",", ".").partition(".")
    return digits if digits.isdecimal() and not decimals.strip("0") else text
