"""Arrays in, and DataFrames out. pandas loads on first use."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.inputs import aliases_of, fields_of, takes_many, with_usual_names
from fragcat_catalog.search.indexing import limit_state_rows, measure_of
from fragcat_catalog.search.request import SearchItem, SearchResult

if TYPE_CHECKING:
    from pandas import DataFrame
    from pydantic import BaseModel

    from fragcat_catalog.records import Record
    from fragcat_catalog.revision import Revision

Result = dict[str, Any]


def as_list(value: Any) -> list[Any]:
    """One value or many, as a list of plain Python values."""
    if hasattr(value, "columns"):
        return list(value.to_dict("records"))
    value = _plain(value)
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        return [value]
    return [_plain(item) for item in value]


def plain(inputs: Mapping[str, Any], model: type[BaseModel]) -> dict[str, Any]:
    many = {name for name, field in fields_of(model).items() if takes_many(field)}
    return {
        name: as_list(value) if name in many else _plain(value)
        for name, value in with_usual_names(model, inputs).items()
        if value is not None
    }


def taken(inputs: dict[str, Any], model: type[BaseModel]) -> dict[str, Any]:
    """Take out the inputs that belong to this model, under any of their names."""
    names = [name for name in (*fields_of(model), *aliases_of(model)) if name in inputs]
    return plain({name: inputs.pop(name) for name in names}, model)


def _plain(value: Any) -> Any:
    if hasattr(value, "columns"):
        return value  # A DataFrame's attributes include its columns, such as `magnitude`.
    if hasattr(value, "magnitude"):
        # Stripping a Pint quantity's unit would give a silently wrong number.
        raise InputError("Pass a quantity as text, such as '0.3 g', or as numbers with `unit`.")
    return value.tolist() if hasattr(value, "tolist") else value


def _frame(data: Any, attrs: Result, index: Any = None, name: str | None = None) -> DataFrame:
    import pandas as pd

    frame = pd.DataFrame(data, index=index)
    if name:
        frame.index.name = name
    frame.attrs.update(attrs)
    return frame


def _columns(result: Result, *names: str) -> Result:
    return {name: result[name] for name in names if name in result}


def _range_columns(answer: Result, *names: str) -> Result:
    """Such as `annual_rate_low` and `annual_rate_high`. With no names, every figure's."""
    return {
        f"{name}_{end}": ends[end]
        for name, ends in answer.get("range", {}).items()
        if isinstance(ends, dict) and (name in names or not names)
        for end in ("low", "high")
    }


def _flat(row: Result) -> Result:
    return {name: value for name, value in row.items() if name != "range"} | _range_columns(row)


def of_search(result: SearchResult) -> DataFrame:
    """Each limit state has two columns, such as `slight_median` and `slight_beta`."""
    items = result.items
    names = [name for name in SearchItem.model_fields if name not in ("limit_states", "curves")]
    columns = {name: [getattr(item, name) for item in items] for name in names}
    for row, item in enumerate(items):
        for state in item.limit_states:
            for name, value in (("median", state.median), ("beta", state.beta)):
                if (heading := f"{state.state}_{name}") not in columns:
                    columns[heading] = [math.nan] * len(items)
                columns[heading][row] = math.nan if value is None else value
    attrs = result.model_dump(include={"total", "facets", "warnings", "suggestion"})
    return _frame(columns, attrs, columns.pop("id"), "id")


def of_parameters(revisions: Sequence[Revision[Record]]) -> DataFrame:
    rows = []
    for revision in revisions:
        states, measure = limit_state_rows(revision.content), measure_of(revision.content)
        if not states or measure is None:
            raise InputError(
                f"{revision.id} is a {revision.content.kind} record and has no limit states. "
                "Use show() for it.",
                "id",
            )
        for state in states:
            parameters = _columns(state, "state", "form", "median", "beta")
            rows.append(
                {"id": revision.id, **parameters, "measure": str(measure), "unit": measure.unit}
            )
    return _frame(rows, {"records": [revision.pinned for revision in revisions]})


def of_damage_table(result: Result, at: Any) -> DataFrame:
    """A Series keeps its index. Anything else is indexed by intensity, in the record's unit."""
    by_state = zip(
        result.get("states", []), zip(*result.get("probability", []), strict=True), strict=True
    )
    columns = {**dict(by_state), **_columns(result, "mean_damage_ratio")}
    # pandas copies attrs at every step, so the long lists stay out of them.
    attrs = _columns(result, "records", "warnings", "fragcat_version", "measure", "unit", "states")
    if hasattr(at, "iloc"):
        return _frame(columns, attrs, at.index)
    return _frame(columns, attrs, result["intensity"], f"{result['measure']} ({result['unit']})")


def of_damage(result: Result) -> DataFrame:
    if "states" not in result:
        return _frame({"mean_damage_ratio": [result["mean_damage_ratio"]]}, result)
    columns = {"probability": result["probability"], "exceedance": [1.0, *result["exceedance"]]}
    return _frame(columns, result, result["states"], "state")


def of_intensity(result: Result) -> DataFrame:
    columns = _columns(result, "intensity", "unit")
    return _frame(columns, result, result["limit_states"], "limit_state")


def of_risk(result: Result) -> DataFrame:
    shares = ("tail_share", "extrapolated_share")
    ends = {k: v for k, v in result.get("interval", {}).items() if k != "confidence"}
    figures = (
        ("annual_rate", "probability") if "limit_states" in result else ("annual_damage_ratio",)
    )
    ends |= _range_columns(result, *figures)
    if "limit_states" not in result:
        return _frame(_columns(result, "annual_damage_ratio", *shares) | ends, result)
    columns = _columns(result, "annual_rate", "probability", *shares) | ends
    return _frame(columns, result, result["limit_states"], "limit_state")


def of_lookup(result: Result) -> DataFrame:
    return of_damage(result) if "intensity" in result else of_risk(result)


def of_place(result: Result) -> DataFrame:
    columns = _columns(result, "pga_g", "sa_short_g", "sa_1s_g", "long_period_s")
    return _frame(columns, result, result["return_periods"], "return_period")


def of_building(result: Result) -> DataFrame:
    rows = [
        _columns(one, "building_class", "name", "code_level") | outlook
        for one in result["alternatives"]
        for outlook in one["by_site_class"]
    ]
    return of_rows(result | {"alternatives": rows}, "alternatives")


def of_rows(result: Result, key: str, index: str | None = None) -> DataFrame:
    rows, attrs = result[key], {name: value for name, value in result.items() if name != key}
    frame = _frame([*map(_flat, rows)], attrs)
    return frame.set_index(index) if index else frame


def of_retrofit(result: Result) -> DataFrame:
    figures = ("total_cost", "annual_economic_loss", "annual_life_loss_ratio")
    return of_rows(result, "levels", "level").assign(**_range_columns(result, *figures))


def of_oscillator(result: Result) -> DataFrame:
    columns = {"rms_displacement_m": result.pop("rms_history_m")}
    return _frame(columns, result, result.pop("time_s"), "time_s")


def of_intervals(result: Result, key: str, index: str | None, *names: str) -> DataFrame:
    """As `of_rows`, but an interval `a` becomes the columns a, a_lower and a_upper."""
    rows: list[Result] = [{} for _ in result[key]]
    for row, given in zip(rows, result[key], strict=True):
        for name, value in given.items():
            row[name] = value["value"] if name in names else value
            if name in names:
                row |= {f"{name}_{end}": value.get(end) for end in ("lower", "upper")}
    return of_rows(result | {key: rows}, key, index)


def of_time_history(result: Result) -> DataFrame:
    index = "level" if "level_unit" in result else None
    return of_intervals(result, "levels", index, "a", "b", "beta")


def of_fit(result: Result) -> DataFrame:
    """A row per curve or demand model, indexed by class or level, and by state."""
    rows = [
        _columns(fit, "group", "observations")
        | {name: value for name, value in line.items() if not isinstance(value, dict)}
        for fit in result["fits"]
        for line in fit.get("curves") or [fit["demand_model"]]
    ]
    frame = _frame(rows, result)
    for name in {"median", "a", "beta"} & set(frame):
        frame[f"{name}_upper"] = [row.get(f"{name}_upper", math.inf) for row in rows]
    index = [name for name in ("group", "state") if name in frame]
    return frame.set_index(index) if index else frame
