"""Choosing a fit's columns, and checking their cells."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.text import _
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


class Sheet:
    """Choose the columns, `read` them, take their values, and then `raise_faults`."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self.headings = data.headings
        self.chosen: dict[str, list[str]] = {}
        """The headings in use, by the input that names them."""
        self._faults: dict[tuple[int, str], str] = {}
        self._fault_count = 0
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
                        "The column {written} is in use for {other}.",
                        written=quoted(written),
                        other=other,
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
                    "The column {written} was not used. If it is the column for {role}, say so.",
                    written=quoted(self.headings[name].written),
                    role=quoted(role),
                )
                for role in self._absent
                for name in self._free()
                if role in _DOUBTFUL and _DOUBTFUL[role].fullmatch(name)
            ),
        ]

    def required(self, role: str, typed: str | None) -> str:
        name = self.optional(role, typed)
        if name is None:
            raise InputError(
                _("Say which column is {role}. {offer}", role=quoted(role), offer=self._offer()),
                role,
            )
        return name

    def several(self, role: str, typed: Sequence[str]) -> list[str]:
        return [self.required(role, one) for one in typed or [""]]

    def _named(self, role: str, typed: str) -> str:
        by_text = [name for name, heading in self.headings.items() if heading.written == typed]
        name = by_text[0] if by_text else Heading.parse(typed).name
        if name not in self.headings:
            raise InputError(
                _("There is no column {typed}. {offer}", typed=quoted(typed), offer=self._offer()),
                role,
            )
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
        return _(
            "The table has {values}.",
            values=listed([quoted(h.written) for h in self.headings.values()][:30]),
        )

    def read(self, numeric: Sequence[str | None], text: Sequence[str | None] = ()) -> None:
        self._columns = self._data.read([n for n in numeric if n], [n for n in text if n])
        self.size = len(self._columns.lines)
        self._fault_count += len(self._columns.faults)
        self._faults |= {(row, name): fault for row, name, fault in self._columns.faults}

    def refuse(
        self, wrong: NDArray[np.bool_], name: str, fault: str | Callable[[int], str]
    ) -> None:
        """A cell keeps the first fault that is found in it."""
        rows = [row for row in np.flatnonzero(wrong).tolist() if (row, name) not in self._faults]
        self._fault_count += len(rows)
        for row in rows[:_LISTED_FAULTS]:
            self._faults[row, name] = fault if isinstance(fault, str) else fault(row)

    def raise_faults(self) -> None:
        if not self._faults:
            return
        lines = [
            f"{self._data.place} {self._columns.lines[row]}, column "
            f"{self.headings[name].written}: {fault}"
            for (row, name), fault in sorted(self._faults.items())[:_LISTED_FAULTS]
        ]
        if more := self._fault_count - len(lines):
            lines.append(_("There are {more:,} more faults.", more=more))
        raise InputError(
            "\n".join([_("The data have faults, so nothing was fitted."), *lines]), "data"
        )

    def numbers(self, name: str, *, may_be_empty: bool = False) -> Floats:
        values = self._columns.numbers[name]
        if not may_be_empty:
            self.refuse(
                np.isnan(values), name, _("it is empty or NA. Fill it in, or remove the row.")
            )
        return values

    def require_sizes(self, values: Floats, name: str, *, zero: bool, remedy: str = "") -> None:
        """Values that have a logarithm, or may be `zero`."""
        fault = "is negative" if zero else "is not above zero"
        wrong = values < 0 if zero else values <= 0
        self.refuse(wrong, name, lambda row: f"{values[row]:g} {fault}.{remedy}")
        absurd = (values > _SIZES[1]) | ((values > 0) & (values < _SIZES[0]))
        self.refuse(
            absurd, name, lambda row: _("{values:g} is out of all range.", values=values[row])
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
            lambda row: _("{values:g} is not a count, such as 0 or 12.", values=values[row]),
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
        wanted = "1 or 0, yes or no, or fail or pass" if are_outcomes else "1 or 0, or yes or no"
        self.refuse(
            np.isnan(values),
            name,
            lambda row: _(
                "{texts} is not {wanted}.",
                texts=quoted(labels.texts[labels.codes[row]]),
                wanted=wanted,
            ),
        )
        return np.asarray(values == 1)


def whole(text: str) -> str:
    """`1.0` and `1,00` are the label 1."""
    digits, __, decimals = text.replace(",", ".").partition(".")
    return digits if digits.isdecimal() and not decimals.strip("0") else text
