"""pelicun's fragility, consequence and loss-function tables."""

import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from fragcat_catalog.curation.incoming import Incoming, Skipped
from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.formats.faults import ModelFaults, judging_a_curve
from fragcat_catalog.formats.headings import HeadingRow
from fragcat_catalog.formats.numbers import read_number
from fragcat_catalog.formats.ordering import fragility_in_any_order
from fragcat_catalog.formats.output import NotHeldError
from fragcat_catalog.formats.pelicun.demands import read_demand
from fragcat_catalog.formats.pelicun.metadata import Metadata, keep_apart_from_hazus
from fragcat_catalog.formats.sites import hazard_of
from fragcat_catalog.formats.source import (
    Fields,
    Reading,
    Source,
    numbers_in,
    stated_only,
    without_noise,
)
from fragcat_catalog.formats.table_reader import Table, TableRow, table_under
from fragcat_catalog.text import _, joined

_KEPT = ("Demand-Type", "Demand-Offset", "Demand-Directional", "Quantity-Unit")
_QUANTITIES = {"Cost": "repair cost", "Time": "repair time"}
_OF_A_ROW = (
    *("id", "incomplete", "dv_unit", "quantity_unit"),
    *(f"demand_{word}" for word in ("type", "unit", "offset", "directional")),
)
_OF_A_STATE = (
    *("family", "theta_0", "theta_1", "damagestateweights", "longleadtime"),
    *("truncatelower", "truncateupper"),
)
_BY_LETTERS = {name.replace("_", ""): name for name in (*_OF_A_ROW, *_OF_A_STATE)}
_FIRST_COLUMNS = ("ls1_theta_0", "ds1_theta_0", "lossfunction_theta_0")
_WEIGHTS = re.compile(r"[01]?[.,]?\d+(\s*\|\s*[01]?[.,]?\d+)+")
_EACH_VALUE, _EACH_WEIGHT = _("Each value"), _("Each weight")


@lru_cache(maxsize=1024)
def _key(column: str) -> str:
    return column.lower().replace("-", "_")


@lru_cache(maxsize=1024)
def _group(key: str, prefix: str) -> int:
    """The 2 of ls2_family, or 0."""
    group = key.partition("_")[0]
    return int(group[2:]) if group[:2] == prefix.lower() and group[2:].isdecimal() else 0


@dataclass
class _Row:
    source: Source
    metadata: Metadata
    table: Table
    cells: TableRow

    def text(self, column: str) -> str:
        cell = self.cells.cells.get(_key(column), "")
        return cell if type(cell) is str else self.cells.text(_key(column))

    def number(self, column: str) -> float | None:
        cell = self.cells.cells.get(_key(column), "")
        try:
            return None if cell == "" else read_number(cell, self.table.decimal)
        except InputError as error:
            raise InputError(str(error), column) from None

    def need(self, column: str) -> float:
        if (value := self.number(column)) is None:
            raise InputError(_("it is empty, and the row is not flagged as incomplete."), column)
        return value

    def lists(self, column: str) -> tuple[list[float], list[float]]:
        halves = self.text(column).split("|")
        with blaming(column):
            if len(halves) != 2:
                raise InputError(_("it must be two lists of numbers, with | between them."))
            first, second = (numbers_in(half.split(","), _EACH_VALUE) for half in halves)
        return first, second

    def flag(self, column: str) -> bool | None:
        text = self.text(column).lower()
        if text not in ("", "0", "1", "0.0", "1.0", "true", "false"):
            raise InputError(_("{text} is not 0 or 1.", text=quoted(text)), column)
        return text in ("1", "1.0", "true") if text else None

    def groups(self, prefix: str) -> list[str]:
        """LS1, LS2 and so on, up to the last that has a value."""
        used = (_group(name, prefix) for name, cell in self.cells.cells.items() if cell != "")
        return [f"{prefix}{number + 1}" for number in range(min(max(used, default=0), 200))]

    def measure(self) -> Fields:
        for column in ("Demand-Type", "Demand-Unit"):
            if not self.text(column):
                raise InputError(_("it is empty."), column)
        with blaming("Demand-Type"):
            return read_demand(self.text("Demand-Type"), self.text("Demand-Unit"))

    def about(self, suffix: str = "") -> tuple[Fields, Fields]:
        own_id = self.text("ID")
        stated, defaults = self.metadata.about(self.source, own_id, suffix)
        kept = stated_only({"id": own_id, **{column: self.text(column) for column in _KEPT}})
        stated["extras"] = stated.get("extras", {}) | kept
        return stated | {"incomplete": bool(self.flag("Incomplete"))}, defaults


@lru_cache(maxsize=1024)
def usual_name(name: str) -> str | None:
    """pelicun's own column, however its heading is spaced or shortened. None if it has none."""
    letters = re.sub(r"[\W_]", "", name)
    match = re.fullmatch(r"([ld]s\d+|lossfunction)(\D.*)", letters)
    if match is None:
        return found if (found := _BY_LETTERS.get(letters)) in _OF_A_ROW else None
    own = "damagestateweights" if "weight" in match[2] else _BY_LETTERS.get(match[2])
    return f"{match[1]}_{own}" if own in _OF_A_STATE else None


def is_table(names: Collection[str]) -> bool:
    return "id" in names and any(usual_name(name) in _FIRST_COLUMNS for name in names)


def read_table(source: Source, heading: HeadingRow, metadata: Metadata | None = None) -> Reading:
    headings = [replace(one, name=usual_name(one.name) or one.name) for one in heading.headings]
    table = table_under(replace(heading, headings=headings), (), source.options)
    if table.decimal is None:
        thetas = [name for name in table.units if "_theta_" in name]
        plain = (row.text(n) for row in table.rows for n in thetas if "|" not in row.text(n))
        table.decimal = "comma" if any("," in text for text in plain) else "point"
    metadata = metadata or Metadata.read(source.metadata)
    readers = dict(zip(_FIRST_COLUMNS, (_fragility, _consequence, _loss_function), strict=True))
    read = next(reader for column, reader in readers.items() if column in table.units)
    if unknown := [name for name in table.units if not usual_name(name)]:
        _require_no_weights(table, unknown)
        source.warn_of_unread([table.written[name] for name in unknown])
    truncations = [name for name in table.units if "_truncate" in name]
    faults = ModelFaults(faults=table.faults)
    for cells in table.rows:
        record_id = source.id_of(cells.text("id"))
        try:
            if any(map(cells.text, truncations)):
                raise NotHeldError(_("Its distribution is truncated."))
            yield faults.read(
                cells.line, record_id, partial(read, _Row(source, metadata, table, cells))
            )
        except NotHeldError as reason:
            yield Skipped(record_id, str(reason))
        except InputError as error:
            column = error.field if re.match(r"[A-Z]", error.field or "") else None
            faults.add_fault(cells.line, column, str(error))
    faults.raise_faults()


def _require_no_weights(table: Table, unread: list[str]) -> None:
    """Without its weights, a split state would take the wrong costs."""
    for name in unread:
        if any(_WEIGHTS.fullmatch(row.text(name)) for row in table.rows):
            raise InputError(
                _(
                    "The column {heading} looks like the weights of a state. Use {--column} to say "
                    "which, as in {heading}=LS1-DamageStateWeights, or to leave it out.",
                    heading=table.written[name],
                ),
                "column",
            )


def _fragility(row: _Row) -> Incoming:
    own_id, (stated, defaults) = row.text("ID"), row.about()
    stated["measure"] = measure = row.measure()
    stated["limit_states"] = [
        {
            "name": state,
            "curve": _curve(row, state, is_incomplete=stated["incomplete"]),
            "weights": _weights(row, f"{state}-DamageStateWeights"),
            "description": row.metadata.state_description(own_id, state),
        }
        for state in row.groups("LS") or ["LS1"]
    ]
    first = stated["limit_states"][0]["curve"]
    starts = [state["curve"].get("intensities", [0])[0] for state in stated["limit_states"]]
    if first["form"] == "tabulated" and min(starts) < 0 and measure["name"] != "flood depth":
        raise NotHeldError(_("Its table starts at a negative demand."))
    stated |= {"valid_range": None, "no_damage_limit": None}
    keep_apart_from_hazus(row.source, own_id, stated, defaults)
    defaults.setdefault("hazard", hazard_of(measure))
    with judging_a_curve():
        return fragility_in_any_order(row.source, own_id, stated, defaults)


def _weights(row: _Row, column: str) -> list[float]:
    if not row.text(column):
        return []
    with blaming(column):
        weights = numbers_in(row.text(column).split("|"), _EACH_WEIGHT)
    total = sum(weights)
    # The tables round their weights, and pelicun scales them to sum to 1.
    return [w / total for w in weights] if 1e-6 < abs(total - 1) < 0.002 else weights


def _curve(row: _Row, state: str, *, is_incomplete: bool) -> Fields:
    family, columns = row.text(f"{state}-Family"), [f"{state}-Theta_0", f"{state}-Theta_1"]
    if family == "multilinear_CDF":
        intensities, values = row.lists(columns[0])
        if values[0] != 0 or values[-1] != 1:
            raise InputError(
                _("a multilinear CDF is written as x|p, and p must run from 0 to 1."), columns[0]
            )
        return {"form": "tabulated", "intensities": intensities, "values": values}
    if is_incomplete and not all(found := [row.number(column) for column in columns]):
        if family not in ("", "lognormal") and any(found):
            raise NotHeldError(_("Its {family} curve lacks a parameter.", family=family))
        return {"form": "unfinished", "median": found[0] or None, "beta": found[1] or None}
    if family in ("", "deterministic"):
        if row.text(columns[1]) and not family:
            raise InputError(_("it is empty."), f"{state}-Family")
        return {"form": "tabulated", "intensities": [row.need(columns[0])] * 2, "values": [0, 1]}
    if family not in _FAMILIES:
        raise InputError(
            _("{family} is not a family of distributions that pelicun has.", family=quoted(family)),
            f"{state}-Family",
        )
    return _FAMILIES[family](*map(row.need, columns))


def _normal_by_cov(mean: float, cov: float) -> Fields:
    return {"form": "normal", "mean": mean, "std": without_noise(abs(mean) * cov)}


_FAMILIES: dict[str, Callable[[float, float], Fields]] = {
    "lognormal": lambda median, beta: {"form": "lognormal", "median": median, "beta": beta},
    "normal": _normal_by_cov,
    "normal_cov": _normal_by_cov,
    "normal_std": lambda mean, std: {"form": "normal", "mean": mean, "std": std},
    "weibull": lambda scale, shape: {"form": "weibull", "scale": scale, "shape": shape},
    "uniform": lambda low, top: {"form": "tabulated", "intensities": [low, top], "values": [0, 1]},
}


def _outcome(row: _Row) -> tuple[Fields, Fields]:
    """The ID ends in the decision variable: Cost, Time, Carbon or Energy."""
    variable = row.text("ID").rpartition("-")[2] if "-" in row.text("ID") else ""
    if not (unit := row.text("DV-Unit")):
        raise InputError(_("it is empty."), "DV-Unit")
    quantity = _QUANTITIES.get(variable, "other")
    stated, defaults = row.about(variable.lower() if quantity == "other" else quantity)
    unit = "ratio" if unit == "loss_ratio" else unit
    return stated | {"kind": "consequence", "quantity": quantity, "unit": unit}, defaults


def _consequence(row: _Row) -> Incoming:
    stated, defaults = _outcome(row)
    states = row.groups("DS")
    costs = [_cost(row, state) for state in states]
    if costs and all(cost.keys() == {"state", "values"} for cost in costs):
        values = [cost["values"][0] for cost in costs]
        rows = [{"name": "all", "values": values}]
        stated["model"] = {"form": "by state", "states": states, "rows": rows}
    else:
        stated["model"] = {"form": "unit costs", "costs": [c for c in costs if len(c) > 1]}
    return row.source.incoming(row.text("ID"), stated, defaults)


def _cost(row: _Row, state: str) -> Fields:
    column = f"{state}-Theta_0"
    if "|" in row.text(column):
        values, quantities = row.lists(column)
    else:
        values, quantities = [value] if (value := row.number(column)) is not None else [], []
    return stated_only(
        {
            "state": state,
            "family": row.text(f"{state}-Family"),
            "values": values,
            "quantities": quantities,
            "dispersion": row.number(f"{state}-Theta_1"),
            "long_lead_time": row.flag(f"{state}-LongLeadTime"),
        }
    )


def _loss_function(row: _Row) -> Incoming:
    """A loss ratio against demand is a vulnerability curve. Any other loss is a consequence."""
    stated, defaults = _outcome(row)
    measure = row.measure()
    losses, demands = row.lists("LossFunction-Theta_0")
    defaults.setdefault("hazard", hazard_of(measure))
    if len(losses) == len(demands) > 2 and math.isnan(losses[-1]):
        while len(losses) > 2 and math.isnan(losses[-1]):
            del losses[-1], demands[-1]
        caveat = _(
            "Its source gives no loss above {demand:g} {unit}.",
            demand=demands[-1],
            unit=measure["unit"],
        )
        defaults["provenance"] = defaults["provenance"] | {"caveats": [caveat]}
        row.source.warn(joined(": ", [row.source.id_of(row.text("ID")), caveat]))
    cov = _loss_cov(row)
    if row.text("LossFunction-Family") == "lognormal":
        losses = [without_noise(median * math.sqrt(1 + cov**2)) for median in losses]
    if stated["unit"] == "ratio" and stated["quantity"] == "repair cost" and max(losses) <= 1:
        stated = {name: value for name, value in stated.items() if name not in ("unit", "quantity")}
        stated |= {
            "kind": "vulnerability",
            "measure": measure,
            "curve": {"form": "tabulated", "intensities": demands, "values": losses},
            "valid_range": {"lower": demands[0], "upper": demands[-1]} if demands[1:] else None,
            "spread": {"distribution": "lognormal", "covs": [cov] * len(losses)} if cov else None,
        }
    elif cov:
        raise NotHeldError(_("It is an uncertain loss that is not a ratio of at most 1."))
    else:
        table = {"form": "tabulated", "demand": measure, "demands": demands, "losses": losses}
        stated["model"] = table
    with judging_a_curve():
        return row.source.incoming(row.text("ID"), stated, defaults)


def _loss_cov(row: _Row) -> float:
    family = row.text("LossFunction-Family")
    if family in ("", "deterministic"):
        return 0.0
    beta = row.need("LossFunction-Theta_1")
    if family != "lognormal" or not 0 <= beta < 10:
        raise NotHeldError(
            _(
                "Its loss has a {family} distribution with the dispersion {beta:g}, which no "
                "record can hold.",
                family=family,
                beta=beta,
            )
        )
    return without_noise(math.sqrt(math.expm1(beta**2)))
