"""Records as pelicun tables, each with its JSON metadata."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.csv_writing import Verbatim, csv_bytes, number
from fragcat_catalog.formats.output import NotHeldError, Output, names_for_other_programs
from fragcat_catalog.formats.pelicun.demands import read_demand, write_demand, write_unit
from fragcat_catalog.formats.pelicun.points import as_cdf, six_digit_points
from fragcat_catalog.formats.source import Fields, stated_only, without_noise
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import Consequence, Fragility, Record, Vulnerability
from fragcat_catalog.records.consequence import RATIO_UNITS, ByState, TabulatedLoss, UnitCosts
from fragcat_catalog.records.curves import Curve, Lognormal, Normal, Tabulated, Unfinished
from fragcat_catalog.records.purpose import loss_type_of, loss_unit, peril_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term

_TABULATED = _("It was written as a table in SI units, which pelicun holds to about 1e-6.")
_VARIABLES = {"repair cost": "Cost", "damage ratio": "Cost", "loss": "Cost", "repair time": "Time"}


def write_pelicun(revisions: Iterable[Revision[Record]], output: Output) -> None:
    chosen = list(revisions)
    names = names_for_other_programs(chosen)
    tables: dict[str, dict[str, tuple[Fields, Revision[Record]]]] = defaultdict(dict)

    def write(revision: Revision[Record]) -> None:
        record = revision.content
        if not isinstance(record, Fragility | Vulnerability | Consequence):
            raise NotHeldError(
                _("pelicun has no table for a {kind} record.", kind=term("kind", record.kind))
            )
        if not isinstance(record, Fragility) and loss_unit(loss_type_of(record)) != "money":
            raise NotHeldError(
                _("pelicun's repair tables hold only cost, time, carbon and energy.")
            )
        name = _pelicun_id(names[revision.pinned], record, revision.id, output)
        table, cells = _WRITERS[record.kind](record, revision.id, output)
        if name in tables[table]:
            raise NotHeldError(
                _("Its id in pelicun would be {name}, which another record has already.", name=name)
            )
        tables[table][name] = {"ID": name, "Incomplete": int(record.incomplete)} | cells, revision

    output.each(chosen, write)
    for label, entries in tables.items():
        rows = [row for row, __ in entries.values()]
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
            raise NotHeldError(
                _("pelicun's repair tables hold only cost, time, carbon and energy.")
            )
        ending = f"-{variable}"
    if "-" in name:
        output.note(_("The hyphens in its id became _, since pelicun splits ids there."), record_id)
    return name.replace("-", "_") + ending


def _demand(
    measure: Measure, extras: dict[str, str], record_id: str, output: Output, *, in_si: bool = False
) -> tuple[Fields, float]:
    if (found := write_unit(measure, in_si=in_si)) is None:
        raise NotHeldError(
            _("pelicun has no unit for {measure}.", measure=term("measure", measure.name))
        )
    (demand_type, is_known), own = write_demand(measure), extras.get("Demand-Type")
    try:
        if own and Measure(**read_demand(own, found[0])).named == measure.named:
            demand_type, is_known = own, True
    except InputError:
        pass  # The record has been moved to another measure since.
    if not is_known:
        output.note(
            _("pelicun may not know the demand type {name}.", name=demand_type),
            record_id,
        )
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


def _came_from_pelicun(record: Fragility | Vulnerability, curve: Any) -> bool:
    """Its table then goes back as it came, so that pelicun gives what it gave before."""
    is_straight = isinstance(curve, Tabulated) and curve.interpolation == "linear"
    return (
        is_straight
        and not curve.has_steps
        and "Demand-Type" in record.extras
        and not record.is_limited
    )


def _fragility(record: Fragility, record_id: str, output: Output) -> tuple[str, Fields]:
    if record.valid_range and not record.valid_range.clamp:
        output.note(_("pelicun has no valid range, so that is lost."), record_id)
    states = record.limit_states
    needs_points = any(_parameters(record, state.curve, 1.0) is None for state in states)
    if needs_points and record.incomplete:
        raise NotHeldError(_("It is incomplete, and would have to be tabulated."))
    cells, factor = _demand(record.measure, record.extras, record_id, output, in_si=needs_points)
    levels, values = output.tabulate(record) if needs_points else ([], [])
    for at, state in enumerate(states):
        parameters = _parameters(record, state.curve, factor)
        if parameters is None:
            table, is_extended = as_cdf(six_digit_points([x * factor for x in levels], values[at]))
            parameters = "multilinear_CDF", _pair(*zip(*table, strict=True)), None
            output.note(_TABULATED, record_id)
            if is_extended:
                output.note(
                    _("pelicun's tables must reach 1, so a far point was added."), record_id
                )
        weights = " | ".join(map(number, state.weights)) or None
        columns = ("Family", "Theta_0", "Theta_1", "DamageStateWeights")
        cells |= {
            f"LS{at + 1}-{c}": v for c, v in zip(columns, (*parameters, weights), strict=True)
        }
    return "fragility", cells


def _parameters(
    record: Fragility, curve: Curve, factor: float
) -> tuple[str, Any, float | None] | None:
    """pelicun names a Weibull family, but version 3.10 fails on loading one from a table."""
    if record.is_limited:
        return None
    if isinstance(curve, Tabulated) and curve.has_steps and curve.values == (0, 1):
        return "", curve.intensities[0] * factor, None  # With no family, a capacity is certain.
    if isinstance(curve, Tabulated) and _came_from_pelicun(record, curve):
        is_a_cdf = (curve.values[0], curve.values[-1]) == (0, 1)
        if is_a_cdf and len(set(curve.values)) == len(curve.values):
            return (
                "multilinear_CDF",
                _pair([x * factor for x in curve.intensities], curve.values),
                None,
            )
    if isinstance(curve, Lognormal | Unfinished):
        return "lognormal", curve.median and curve.median * factor, curve.beta
    if isinstance(curve, Normal) and curve.mean > 0:
        return "normal", curve.mean * factor, without_noise(curve.std / curve.mean)
    if isinstance(curve, Normal):
        return "normal_std", curve.mean * factor, curve.std * factor
    return None


def _vulnerability(record: Vulnerability, record_id: str, output: Output) -> tuple[str, Fields]:
    curve = record.curve
    as_it_came = _came_from_pelicun(record, curve)
    cells, factor = _demand(record.measure, record.extras, record_id, output, in_si=not as_it_came)
    if isinstance(curve, Tabulated) and as_it_came:
        points = [(x * factor, y) for x, y in zip(curve.intensities, curve.values, strict=True)]
    else:
        levels, (values,) = output.tabulate(record.model_copy(update={"incomplete": False}))
        points = six_digit_points([x * factor for x in levels], values)
        output.note(_TABULATED, record_id)
    means = [mean for __, mean in points]
    cells |= {"DV-Unit": "loss_ratio"}
    covs = set(record.spread.covs) if record.spread else {0.0}
    if record.spread and record.spread.distribution == "lognormal" and len(covs) == 1 and any(covs):
        variance = math.log1p(covs.pop() ** 2)
        means = [without_noise(mean * math.exp(-variance / 2)) for mean in means]
        cells |= {"LossFunction-Family": "lognormal", "LossFunction-Theta_1": math.sqrt(variance)}
    elif any(covs) or record.outcomes:
        output.note(_("pelicun cannot hold its spread, so only the mean was written."), record_id)
    output.note(_("pelicun refuses a demand outside a loss function's table; fragcat does not."))
    return "loss_repair", cells | {"LossFunction-Theta_0": _pair(means, [x for x, __ in points])}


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
            output.note(_("Its standard deviations were not written."), record_id)
        by_state = enumerate(model.rows[0].values, 1)
        return "consequence_repair", cells | {
            f"DS{n}-Theta_0": without_noise(v * size) for n, v in by_state
        }
    if not isinstance(model, UnitCosts):
        raise NotHeldError(_("pelicun holds one cost per damage state, or a table against demand."))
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
    for name, (__, revision) in entries.items():
        record = revision.content
        entry = {
            "Description": record.name,
            "Comments": "\n".join(filter(None, [record.description, *record.provenance.caveats])),
            "SuggestedComponentBlockSize": record.extras.get("SuggestedComponentBlockSize", "1 EA"),
            "RoundUpToIntegerQuantity": record.extras.get("RoundUpToIntegerQuantity", "True"),
            "Reference": [revision.pinned],
            "LossType": loss_type_of(record),
            "Peril": peril_of(record, revision.id),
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
