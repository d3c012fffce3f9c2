"""Records as pelicun tables, each with its JSON metadata."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from catalog.errors import InputError
from catalog.formats.output import (
    NotHeldError,
    Output,
    Verbatim,
    csv_bytes,
    names_for_other_programs,
    number,
)
from catalog.formats.pelicun.demands import read_demand, write_demand, write_unit
from catalog.formats.source import Fields, rounded, stated_only
from catalog.measures import Measure
from catalog.records import Consequence, Fragility, Record, Vulnerability
from catalog.records.consequence import RATIO_UNITS, ByState, TabulatedLoss, UnitCosts
from catalog.records.curves import Curve, Lognormal, Normal, Tabulated, Unfinished
from catalog.revision import Revision

# pelicun refuses a table whose neighbouring values, in SI units, are within 1e-8 of each other.
_STEP = 3e-8
_VARIABLES = {"repair cost": "Cost", "damage ratio": "Cost", "loss": "Cost", "repair time": "Time"}


def write_pelicun(revisions: Iterable[Revision[Record]], output: Output) -> None:
    chosen = list(revisions)
    names = names_for_other_programs(chosen)
    tables: dict[str, dict[str, tuple[Fields, Revision[Record]]]] = defaultdict(dict)

    def write(revision: Revision[Record]) -> None:
        record = revision.content
        if not isinstance(record, Fragility | Vulnerability | Consequence):
            raise NotHeldError(f"pelicun has no table for a {record.kind} record.")
        name = _pelicun_id(names[revision.pinned], record, revision.id, output)
        table, cells = _WRITERS[record.kind](record, revision.id, output)
        if name in tables[table]:
            raise NotHeldError(f"Its id would be {name} in pelicun, as another record's is.")
        tables[table][name] = {"ID": name, "Incomplete": int(record.incomplete)} | cells, revision

    output.each(chosen, write)
    for label, entries in tables.items():
        rows = [row for row, _ in entries.values()]
        columns = sorted(dict.fromkeys(name for row in rows for name in row), key=_state_number)
        cells: list[Any] = [columns, *([row.get(name) for name in columns] for row in rows)]
        ending = output.add_file(label, ".csv", csv_bytes(cells))
        output.files[f"{ending}.json"] = _metadata(entries)


def _state_number(column: str) -> int:
    match = re.match(r"[LD]S(\d+)-", column)
    return int(match[1]) if match else 0


def _pelicun_id(name: str, record: Record, record_id: str, output: Output) -> str:
    """A hyphen parts the levels of pelicun's ids. A consequence's last level is its variable."""
    ending = ""
    if not isinstance(record, Fragility):
        variable = _VARIABLES.get(getattr(record, "quantity", "repair cost"))
        if match := re.fullmatch(r"(.+)-(Cost|Time|Carbon|Energy)", name):
            name, variable = match[1], match[2]
        if variable is None:
            raise NotHeldError("pelicun's repair tables hold only cost, time, carbon and energy.")
        ending = f"-{variable}"
    if "-" in name:
        output.note("The hyphens in its id became _, since pelicun splits ids there.", record_id)
    return name.replace("-", "_") + ending


def _demand(
    measure: Measure, extras: dict[str, str], record_id: str, output: Output
) -> tuple[Fields, float]:
    if (found := write_unit(measure)) is None:
        raise NotHeldError(f"pelicun has no unit for {measure.name}.")
    (demand_type, is_known), own = write_demand(measure), extras.get("Demand-Type")
    try:
        if own and Measure(**read_demand(own, found[0])).named == measure.named:
            demand_type, is_known = own, True
    except InputError:
        pass  # The record has been moved to another measure since.
    if not is_known:
        output.note(f"pelicun may not know the demand type {demand_type}.", record_id)
    cells = {
        "Demand-Type": demand_type,
        "Demand-Unit": found[0],
        "Demand-Offset": _as_number(extras.get("Demand-Offset", "0")),
        # pelicun would multiply a demand that is not directional by 1.2.
        "Demand-Directional": _as_number(extras.get("Demand-Directional", "1")),
    }
    return cells, found[1]


def _as_number(text: str) -> str | int:
    return int(text) if re.fullmatch(r"-?\d{1,3}", text) else text


def _pair(first: Iterable[float], second: Iterable[float]) -> Verbatim:
    return Verbatim("|".join(",".join(map(number, values)) for values in (first, second)))


def _fragility(record: Fragility, record_id: str, output: Output) -> tuple[str, Fields]:
    cells, factor = _demand(record.measure, record.extras, record_id, output)
    valid = record.valid_range
    is_limited = bool(record.no_damage_limit or (valid and valid.clamp)) and not record.incomplete
    if valid and not valid.clamp:
        output.note("pelicun has no valid range, so that is lost.", record_id)
    if record.incomplete and any(isinstance(s.curve, Tabulated) for s in record.limit_states):
        record = record.model_copy(update={"incomplete": False})
        if any(isinstance(state.curve, Unfinished) for state in record.limit_states):
            raise NotHeldError("It is incomplete.")
    points = None
    for at, state in enumerate(record.limit_states):
        parameters = None if is_limited else _parameters(state.curve, factor)
        if parameters is None:
            points = points or output.tabulate(record)
            size = record.measure.scale.size / factor
            levels = [x * factor for x in points[0]]
            parameters = (
                "multilinear_CDF",
                _cdf(levels, points[1][at], size, record_id, output),
                None,
            )
            if not isinstance(state.curve, Tabulated) or state.curve.interpolation != "linear":
                output.note(
                    "pelicun cannot load this form, so it was tabulated to within 1e-6.", record_id
                )
        weights = " | ".join(map(number, state.weights)) or None
        columns = ("Family", "Theta_0", "Theta_1", "DamageStateWeights")
        cells |= {
            f"LS{at + 1}-{c}": v for c, v in zip(columns, (*parameters, weights), strict=True)
        }
    return "fragility", cells


def _parameters(curve: Curve, factor: float) -> tuple[str, Any, float | None] | None:
    """pelicun names a Weibull family, but version 3.10 fails on loading one from a table."""
    if isinstance(curve, Lognormal | Unfinished):
        return "lognormal", curve.median and curve.median * factor, curve.beta
    if isinstance(curve, Normal) and curve.mean > 0:
        return "normal", curve.mean * factor, rounded(curve.std / curve.mean)
    if isinstance(curve, Normal):
        return "normal_std", curve.mean * factor, curve.std * factor
    return None


def _cdf(
    levels: Sequence[float],
    values: Sequence[float],
    unit_size: float,
    record_id: str,
    output: Output,
) -> str:
    """pelicun needs a table that rises strictly from exactly 0 to exactly 1."""
    gap = _STEP / min(unit_size, 1)
    points = list(zip(levels, values, strict=True))
    near_zero = [y for x, y in points if 0 <= x < 1000 * gap]
    if near_zero and max(near_zero) - min(near_zero) > 1e-6:
        output.note("It rises at demands too near zero for pelicun to tell apart.", record_id)
    if values[0] > 0:
        start = 0.0 if 0 <= levels[0] < gap else levels[0] - gap
        points[:1] = [(start, 0.0), (start + gap, values[0])]
    first = max(at for at, (_, y) in enumerate(points) if y == 0)
    kept = [points[first]]
    rest = points[first + 1 :]
    for at, (x, y) in enumerate(rest):
        floor = kept[-1][1] + _STEP
        if y < floor and at + 1 < len(rest) and rest[at + 1][1] < floor + _STEP:
            continue  # Inside a level stretch, of which only the end is needed.
        if at + 1 < len(rest) and rest[at + 1][0] < kept[-1][0] + gap:
            continue  # The next point is too near as well, and stands for both.
        kept.append((max(x, kept[-1][0] + gap), max(y, floor)))
        if kept[-1][1] > 1 - 10 * _STEP:
            kept[-1] = kept[-1][0], 1.0
            break
    else:
        kept.append((1e12 * max(abs(kept[-1][0]), 1), 1.0))
        output.note("pelicun's tables must reach 1, so a far point was added.", record_id)
    return _pair(*zip(*kept, strict=True))


def _vulnerability(record: Vulnerability, record_id: str, output: Output) -> tuple[str, Fields]:
    cells, factor = _demand(record.measure, record.extras, record_id, output)
    curve, valid = record.curve, record.valid_range
    is_limited = record.no_damage_limit is not None or (valid and valid.clamp)
    if isinstance(curve, Tabulated) and curve.interpolation == "linear" and not is_limited:
        levels, means = list(curve.intensities), list(curve.values)
    else:
        levels, (means,) = output.tabulate(record.model_copy(update={"incomplete": False}))
        output.note("pelicun has no such form, so it was tabulated to within 1e-6.", record_id)
    cells |= {"DV-Unit": "loss_ratio"}
    covs = set(record.spread.covs) if record.spread else {0.0}
    if record.spread and record.spread.distribution == "lognormal" and len(covs) == 1 and any(covs):
        variance = math.log1p(covs.pop() ** 2)
        means = [rounded(mean * math.exp(-variance / 2)) for mean in means]
        cells |= {"LossFunction-Family": "lognormal", "LossFunction-Theta_1": math.sqrt(variance)}
    elif any(covs) or record.outcomes:
        output.note("pelicun cannot hold its spread, so only the mean was written.", record_id)
    output.note("pelicun refuses a demand outside a loss function's table; fragcat does not.")
    return "loss_repair", cells | {
        "LossFunction-Theta_0": _pair(means, [x * factor for x in levels])
    }


def _consequence(record: Consequence, record_id: str, output: Output) -> tuple[str, Fields]:
    model, size = record.model, RATIO_UNITS.get(record.unit, 1.0)
    unit = {"DV-Unit": "loss_ratio" if record.unit in RATIO_UNITS else record.unit}
    if isinstance(model, TabulatedLoss):
        demand, factor = _demand(model.demand, record.extras, record_id, output)
        table = _pair([y * size for y in model.losses], [x * factor for x in model.demands])
        return "loss_repair", demand | unit | {"LossFunction-Theta_0": table}
    cells: Fields = {"Quantity-Unit": record.extras.get("Quantity-Unit", "1 EA"), **unit}
    if isinstance(model, ByState) and len(model.rows) == 1:
        if model.rows[0].stds:
            output.note("Its standard deviations were not written.", record_id)
        by_state = enumerate(model.rows[0].values, 1)
        return "consequence_repair", cells | {
            f"DS{n}-Theta_0": rounded(v * size) for n, v in by_state
        }
    if not isinstance(model, UnitCosts):
        raise NotHeldError("pelicun holds one cost per damage state, or a table against demand.")
    cells["DS1-Theta_0"] = None
    for at, cost in enumerate(model.costs, 1):
        state = cost.state if re.fullmatch(r"DS\d\d?", cost.state) else f"DS{at}"
        values = [value * size for value in cost.values]
        cells |= {
            f"{state}-Family": cost.family,
            f"{state}-Theta_0": _pair(values, cost.quantities)
            if cost.quantities
            else next(iter(values), None),
            f"{state}-Theta_1": cost.dispersion,
            f"{state}-LongLeadTime": None
            if cost.long_lead_time is None
            else int(cost.long_lead_time),
        }
    return "consequence_repair", cells


def _metadata(entries: dict[str, tuple[Fields, Revision[Any]]]) -> bytes:
    general = {"ShortName": "Exported from fragcat", "Description": "Exported from fragcat"}
    document: Fields = {"_GeneralInformation": general | {"Version": "1.0"}, "References": {}}
    for name, (_, revision) in entries.items():
        record = revision.content
        entry = {
            "Description": record.name,
            "Comments": "\n".join(filter(None, [record.description, *record.provenance.caveats])),
            "SuggestedComponentBlockSize": record.extras.get("SuggestedComponentBlockSize", "1 EA"),
            "RoundUpToIntegerQuantity": record.extras.get("RoundUpToIntegerQuantity", "True"),
            "Reference": [revision.pinned],
        }
        if isinstance(record, Fragility):
            entry["LimitStates"], count = {}, 0
            for at, state in enumerate(record.limit_states, 1):
                parts = range(count + 1, (count := count + max(len(state.weights), 1)) + 1)
                text = {"Description": state.description or state.name}
                entry["LimitStates"][f"LS{at}"] = {f"DS{part}": text for part in parts}
        document["References"][revision.pinned] = revision.citation
        document[name] = stated_only(entry)
    return json.dumps(document, indent=2, ensure_ascii=False).encode()


_WRITERS: dict[str, Any] = {
    "fragility": _fragility,
    "vulnerability": _vulnerability,
    "consequence": _consequence,
}
