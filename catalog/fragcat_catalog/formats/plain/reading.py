"""Records from a plain table. Each has one or more rows, which share its id."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.grids import Grid
from fragcat_catalog.formats.plain import layout
from fragcat_catalog.formats.plain.hazard import frequency_columns, hazard_point
from fragcat_catalog.formats.plain.names import KNOWN
from fragcat_catalog.formats.plain.shapes import plain_table
from fragcat_catalog.formats.source import (
    Fields,
    ImportOptions,
    Reading,
    Source,
    as_incoming,
    as_name,
    measure_of,
    without_noise,
)
from fragcat_catalog.formats.table_reader import Table, TableRow
from fragcat_catalog.ids import checked_id, id_key
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.records.fragility import MAX_STATES, LimitState
from fragcat_catalog.text import _, input_name, joined, term
from fragcat_catalog.units import parse_unit
from fragcat_catalog.validating import validated

_WITH_A_MEASURE = ("fragility", "vulnerability", "hazard", "demand model")
_SHARES = ("exceedance", "mean_damage_ratio", "cov", "damage_std")
_HIGH_START = 0.05
_DISTRIBUTIONS = {"ln": "lognormal", "bt": "beta"}


def read_plain(source: Source, grids: Sequence[Grid]) -> Reading:
    table = plain_table(grids, source.options)
    source.warnings += [text for text in table.warnings if text not in source.warnings]
    _check_columns(source, table)
    groups = defaultdict(list)
    for row in table.rows:
        with table.checking(row.line, "id"):
            groups[id_key(checked_id(_id_of(source, table, row)))].append(row)
    _check_numbered_ids(source, table)
    for rows in chain.from_iterable(map(_by_purpose, groups.values())):
        if one := _Rows(source, table, rows).record():
            yield replace(one, is_exported="revision" in table.units)
    table.raise_faults()


def _check_numbered_ids(source: Source, table: Table) -> None:
    """A program may have saved 7 as 7.0. But 7.0 is a fair id beside 7.1, so none is rewritten."""
    lines = {row.text("id"): row.line for row in reversed(table.rows)}
    whole = {id: id.partition(".")[0] for id in lines if re.fullmatch(r"[0-9]+\.0+", id)}
    for id in (id for id in whole if whole[id] in lines):
        fault = _(
            "the table has both {id} and {other}. Write them alike if they are one record, and "
            "otherwise rename one.",
            id=id,
            other=whole[id],
        )
        table.add_fault(lines[id], "id", fault)
    if whole and len(whole) == len(lines):
        id = min(whole, key=lines.__getitem__)
        source.warn(
            _(
                "The ids are kept as they are written, so {id} is not the same record as {other}. "
                "If a program added the decimals, remove them.",
                id=id,
                other=whole[id],
            )
        )


def _by_purpose(rows: list[TableRow]) -> Iterable[list[TableRow]]:
    """One id may have a curve for each loss type and peril. An empty cell repeats the one above."""
    columns = ("loss_type", "hazard")
    said = [next(filter(None, (row.text(name) for row in rows)), "") for name in columns]
    groups = defaultdict(list)
    for row in rows:
        said = [row.text(name) or above for name, above in zip(columns, said, strict=True)]
        groups[tuple(map(str.casefold, said))].append(row)
    return groups.values()


def _id_of(source: Source, table: Table, row: TableRow) -> str:
    if "id" not in table.units:
        return source.id_of(source.stem) if source.options.collection else source.stem
    if not row.text("id"):
        raise InputError(_("it is empty. Repeat the id on each of its rows."))
    return source.id_of(row.text("id"))


def lacking_inputs(units: Mapping[str, str | None], options: ImportOptions) -> list[str]:
    """What neither these columns, with their units, nor the options say."""
    is_given = {
        "measure": options.measure or "kind" in units,
        "unit": options.unit or "kind" in units or any(map(units.get, layout.IN_THE_UNIT)),
        "years": options.years or "probability" not in units,
    }
    return [name for name, given in is_given.items() if not given and name not in units]


def _check_columns(source: Source, table: Table) -> None:
    for column in lacking_inputs(table.units, source.options):
        if column != "years":  # Only a hazard needs them, and it says so itself.
            raise InputError(
                _(
                    "The table has no {column} column. Add one, or set {input}.",
                    column=column,
                    input=input_name(column),
                ),
                column,
            )
    for name in table.units.keys() & {*layout.NUMBERS} - {*layout.IN_THE_UNIT, *layout.FREQUENCIES}:
        allowed = (
            ("", "-", "ln") if name == "beta" else ("", "-", "ratio", *["%"] * (name in _SHARES))
        )
        if (table.units[name] or "") not in allowed:
            raise InputError(
                _(
                    "The {name} column is marked {unit}, but its values have no unit.",
                    name=name,
                    unit=quoted(table.units[name]),
                ),
                "file",
            )
    if unknown := [name for name in table.units if name not in KNOWN]:
        source.warn_of_unread(unknown)


@dataclass
class _Rows:
    """The rows of one record."""

    source: Source
    table: Table
    rows: list[TableRow]

    def record(self) -> Incoming | None:
        table, first = self.table, self.rows[0]
        faults_before = len(table.faults)
        kind = self.one_value("kind", str.lower).lower() or self.likely_kind()
        if kind not in _PARTS:
            kinds = listed(list(_PARTS), "or")
            table.add_fault(
                first.line,
                "kind",
                _("a table holds {kinds} records, not {kind}.", kinds=kinds, kind=quoted(kind)),
            )
            return None
        stated: Fields = {"kind": kind}
        if kind in _WITH_A_MEASURE:
            stated["measure"] = self.measure()
        stated |= _PARTS[kind](self)
        for name, column in layout.RECORD_COLUMNS.items():
            if name in table.units and (value := self.record_value(name, column, kind)) != "":
                *parents, last = column.path.split(".")
                part = stated
                for key in parents:
                    part = part.setdefault(key, {})
                part[last] = value
        if len(table.faults) == faults_before:
            with table.checking(first.line, None):
                defaults = {"name": as_name(first.text("id") or self.source.stem)}
                origin = f"Imported table {self.source.collection}"
                return as_incoming(_id_of(self.source, table, first), stated, defaults, origin)
        return None

    def likely_kind(self) -> str:
        if "state" in self.table.units:
            return "fragility"
        return "vulnerability" if "mean_damage_ratio" in self.table.units else "hazard"

    def one_value(self, column: str, same: Callable[[str], Any] = str, *others: str | None) -> str:
        """What the rows say in a column. It may stand on just one of them."""
        stated = [(self.rows[0].line, other) for other in others if other]
        stated += [(row.line, text) for row in self.rows if (text := row.text(column))]
        for line, value in dict.fromkeys(stated):
            if same is not str or value != stated[0][1]:
                with self.table.checking(line, column):
                    if same(value) != same(stated[0][1]):
                        raise InputError(
                            _(
                                "{value} disagrees with {first}, which is given for the same "
                                "record.",
                                value=quoted(value),
                                first=quoted(stated[0][1]),
                            )
                        )
        return stated[0][1] if stated else ""

    def record_value(self, name: str, column: layout.Column, kind: str) -> Any:
        text = self.one_value(name, str.casefold if name in ("loss_type", "hazard") else str)
        if not text:
            return ""
        row = next(row for row in self.rows if row.text(name))
        if column.kinds and kind not in column.kinds:
            fault = _("a {kind} record has no such field.", kind=term("kind", kind))
            self.table.add_fault(row.line, name, fault)
        if name == "caveats":
            return [line for line in text.splitlines() if line.strip()]
        if name == "distribution":
            return _DISTRIBUTIONS.get(text.lower(), text.lower())
        return self.table.number(row, name) if column.is_number else text

    def number(self, row: TableRow, column: str) -> float | None:
        is_marked = column in _SHARES and row.text(column).endswith("%")
        if is_marked:
            row = replace(row, cells={column: row.text(column)[:-1].rstrip()})
        value = self.table.number(row, column)
        is_percent = is_marked or (column in _SHARES and self.table.units.get(column) == "%")
        return value / 100 if value and is_percent else value

    def measure(self) -> Fields | None:
        table, options, line = self.table, self.source.options, self.rows[0].line
        faults_before = len(table.faults)
        name = self.one_value("measure", MeasureName.parse, options.measure)
        in_headings = (table.units.get(column) for column in layout.IN_THE_UNIT)
        unit = self.one_value("unit", parse_unit, options.unit, *in_headings)
        for column, value in [("measure", name), ("unit", unit)]:
            if not value:
                table.add_fault(line, column, _("it is empty."))
        if len(table.faults) == faults_before:
            with table.checking(line, "measure"):
                named = MeasureName.parse(name)
                if any(row.text("period_exponent") for row in self.rows):
                    return {"name": named.name, "period": named.period, "unit": unit}
                return measure_of(named, unit)
        return None

    def curve(self, rows: list[TableRow], values: str) -> Fields:
        """From one row of parameters, or from a row per point."""
        first = rows[0]
        has_points = any(row.text("intensity") for row in rows)
        form = first.text("form").lower() or ("tabulated" if has_points else "lognormal")
        if form in layout.INTERPOLATIONS:
            return {
                "form": "tabulated",
                "interpolation": layout.INTERPOLATIONS[form],
                "intensities": [self.number(row, "intensity") for row in rows],
                "values": [self.number(row, values) for row in rows],
            }
        if form not in layout.FORM_PARAMETERS:
            forms = listed([*layout.FORM_PARAMETERS, *layout.INTERPOLATIONS], "or")
            self.table.add_fault(
                first.line, "form", _("{form} is not {forms}.", form=quoted(form), forms=forms)
            )
            return {"form": None}
        for row in rows[1:]:
            self.table.add_fault(
                row.line,
                None,
                _("a {form} curve takes one row, not several.", form=term("form", form)),
            )
        names = layout.FORM_PARAMETERS[form]
        needed = () if form == "unfinished" else names[:2]
        used = [name for name in names if name in needed or first.text(name)]
        return {"form": form} | {name: self.number(first, name) for name in used}


def _fragility(own: _Rows) -> Fields:
    states: list[list[TableRow]] = []
    for row in own.rows:
        if len(states) > MAX_STATES:  # The record is refused for these already.
            break
        earlier = [rows for rows in states if rows[0].text("state") == row.text("state")]
        if earlier and row.text("intensity"):
            earlier[0].append(row)
        else:
            states.append([row])
    return {"limit_states": [_limit_state(own, rows) for rows in states]}


def _limit_state(own: _Rows, rows: list[TableRow]) -> Fields:
    table, first = own.table, rows[0]
    faults_before = len(table.faults)
    curve = own.curve(rows, "exceedance")
    weights = first.text("weights").replace(",", ".").replace("|", ";").split(";")
    state = {"name": first.text("state"), "curve": curve, "weights": [w for w in weights if w]}
    was_readable = len(table.faults) == faults_before
    try:
        validated(LimitState, state)
    except InputError as error:
        for field, problem in error.faults:
            column = "state" if field == "name" else field.rsplit(".", 1)[-1]
            # An unreadable number is listed already.
            if was_readable or column == "state" or curve.get(column) is not None:
                is_a_column = column in table.units
                table.add_fault(first.line, first.heading(column) if is_a_column else None, problem)
    return state


def _vulnerability(own: _Rows) -> Fields:
    curve = own.curve(own.rows, "mean_damage_ratio")
    stated, means = {"curve": curve}, curve.get("values", [])
    if any(row.text("cov") for row in own.rows):
        covs = [own.number(row, "cov") for row in own.rows]
        stated["spread"] = {"distribution": "lognormal", "covs": covs}
    elif means and any(row.text("damage_std") for row in own.rows):
        stds = [own.number(row, "damage_std") or 0 for row in own.rows]
        covs = [without_noise(s / mean) if mean else 0 for s, mean in zip(stds, means, strict=True)]
        stated["spread"] = {"distribution": "lognormal", "covs": covs}
    first = means and (curve["intensities"][0] or 0, means[0] or 0)
    if first and first[0] > 0 and first[1] > _HIGH_START and "kind" not in own.table.units:
        message = _(
            "Its damage jumps from 0 to {ratio:g} at its first point, {intensity:g}. If it rises "
            "gradually, add the point at which it starts.",
            intensity=first[0],
            ratio=first[1],
        )
        own.source.warnings.append(
            joined(": ", [_id_of(own.source, own.table, own.rows[0]), message])
        )
    return stated


def _hazard(own: _Rows) -> Fields:
    if own.rows[0].text("form").lower() not in ("", "tabulated"):
        return {"curve": own.curve(own.rows, "annual_rate")}
    years, columns = own.source.options.years, frequency_columns(own.table)
    if "probability" in columns and "years" not in columns and not years:
        raise InputError(
            _("The table does not say how many years its probabilities are for. Set {--years}."),
            "years",
        )
    points = filter(None, [hazard_point(own.table, row, columns, years) for row in own.rows])
    return {"curve": {"form": "tabulated", "points": sorted(points, key=lambda p: p["intensity"])}}


def _consequence(own: _Rows) -> Fields:
    parts = defaultdict(list)
    for row in own.rows:
        parts[row.text("part") or "all"].append(row)
    order = {row.text("state"): at for at, row in enumerate(next(iter(parts.values())))}
    for rows in parts.values():
        rows.sort(key=lambda row: order.get(row.text("state"), 0))
    states = [[row.text("state") for row in rows] for rows in parts.values()]
    for rows, named in zip(parts.values(), states, strict=True):
        if named != states[0]:
            own.table.add_fault(rows[0].line, "state", _("every part must list the same states."))
    by_part = [
        {
            "name": name,
            "values": [own.number(row, "value") for row in rows],
            "stds": [own.number(row, "std") for row in rows if rows[0].text("std")],
        }
        for name, rows in parts.items()
    ]
    model = {"form": "by state", "states": states[0], "rows": by_part}
    return {"unit": own.one_value("unit"), "model": model}


def _demand_model(own: _Rows) -> Fields:
    own.one_value("beta")
    return {"beta": own.number(own.rows[0], "beta")}


_PARTS: dict[str, Callable[[_Rows], Fields]] = {
    "fragility": _fragility,
    "vulnerability": _vulnerability,
    "hazard": _hazard,
    "consequence": _consequence,
    "demand model": _demand_model,
    "capacity": lambda _own: {},
}
