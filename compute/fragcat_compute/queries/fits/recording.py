"""Fits as a result, with a record for each that holds its data, method and settings."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.records import Record, parse_record
from fragcat_catalog.text import _, input_name, joined, message_of, term
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.estimates import Goodness
from fragcat_compute.queries.changes.check import warnings_about
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.fits.inputs import FitInput
from fragcat_compute.queries.fits.results import FitResult, GroupFit, SkippedGroup
from fragcat_compute.queries.fits.scales import Scale
from fragcat_compute.queries.fits.sheet import Sheet

MAX_KEPT_ROWS = 50_000
MAX_GROUPS = 200
BAND_POINTS = 60
_UNLIKELY = 0.01
_KEPT_SETTINGS = ("confidence", "interval", "name", "source", "hazard")


@dataclass(frozen=True)
class Method:
    query: str
    data: str
    """What is fitted, as in 'Fitted to stripes'."""
    approach: str | None = None
    caveats: Sequence[str] = ()
    group: str = ""
    """What each of its groups is: a class or a level."""

    def about(self, group: str | None, text: str) -> str:
        if not group:
            return text
        if self.group == "class":
            return _("Class {group}: {text}", group=group, text=text)
        return _("Level {group}: {text}", group=group, text=text)


@dataclass(frozen=True)
class Fitted:
    """One group's fit, before it has a record."""

    summary: dict[str, Any]
    """The fields of its `GroupFit`."""
    content: Callable[[], dict[str, Any]]
    """The record's figures. They need the measure and its unit."""
    kept: Mapping[str, Any]
    """The data to keep, by column."""
    settings: Mapping[str, Any]
    """The inputs that fit the kept data in the same way."""
    caveats: list[str] = field(default_factory=list)


def misfit(goodness: Goodness, tests: int) -> str | None:
    """The evidence against the fitted form, if it is strong even among so many tests."""
    if goodness.p_value is None or goodness.p_value * tests >= _UNLIKELY:
        return None
    p = "p < 0.0001" if goodness.p_value < 1e-4 else f"p = {goodness.p_value:.2g}"
    return joined(", ", [term("test", goodness.test), p])


def fit_result(
    context: Context,
    request: FitInput,
    method: Method,
    sheet: Sheet,
    groups: Mapping[str | None, Callable[[], Fitted]],
    *,
    kind: str,
    scales: Sequence[Scale],
    missing: Sequence[str] | None = None,
) -> FitResult:
    """Run each group's fit. `missing` are the inputs without which there is no record."""
    for warning in sheet.warnings():
        context.warn(warning)
    fitted, skipped = _run(context, method, groups)
    missing = scales[0].missing if missing is None else missing
    rows = max(len(next(iter(one.kept.values()))) for one in fitted.values())
    no_record = None
    if missing:
        inputs = listed([input_name(name) for name in missing])
        no_record = _("To make a record of this fit, give {inputs}.", inputs=inputs)
        if scales[0].label == "SA" and "measure" in missing:
            no_record += " " + _("SA needs its period in seconds, as in SA(0.3).")
    elif rows > MAX_KEPT_ROWS:
        no_record = _(
            "A record keeps its data, up to {most:,} rows, and this fit has {rows:,}. To make a "
            "record, fit a random sample of them.",
            most=MAX_KEPT_ROWS,
            rows=rows,
        )
    fits = []
    for group, one in fitted.items():
        record = None if no_record else _record(request, method, group, one)
        for warning in [*one.caveats, *(warnings_about(None, "", record) if record else ())]:
            context.warn(method.about(group, warning))
        fits.append(GroupFit(group=group, record=record, **one.summary))
    for caveat in method.caveats:
        context.warn(caveat)
    lines = [line for fit in fits for line in fit.lines]
    single = dict(lines[0]) if len(lines) == 1 and not skipped else {}
    return FitResult(
        kind=kind,
        **{name: single[name] for name in ("median", "a", "b", "beta") if name in single},
        **{name: value for scale in scales for name, value in scale.settings.items()},
        confidence=request.confidence,
        columns=sheet.chosen,
        fits=fits,
        skipped=skipped,
        no_record=no_record,
    )


def require_few(groups: int, field: str) -> None:
    if groups > MAX_GROUPS:
        raise InputError(
            _(
                "The column has {count:,} different values, and a fit takes {most} at most. Is it "
                "the right column?",
                count=groups,
                most=MAX_GROUPS,
            ),
            field,
        )


def _run(
    context: Context, method: Method, groups: Mapping[str | None, Callable[[], Fitted]]
) -> tuple[dict[str | None, Fitted], list[SkippedGroup]]:
    """One rare class must not stop the others."""
    fitted, skipped = {}, []
    for group, fit in groups.items():
        try:
            fitted[group] = fit()
        except CalculationError as error:
            if group is None:
                raise InputError(message_of(error), "data") from None
            skipped.append(SkippedGroup(group=group, reason=message_of(error)))
            context.warn(method.about(group, _("it was not fitted. {reason}", reason=error)))
    if not fitted:
        reasons = [method.about(one.group, one.reason) for one in skipped]
        raise InputError(joined("\n", reasons), "data")
    return fitted, skipped


def _record(request: FitInput, method: Method, group: str | None, fitted: Fitted) -> Record:
    names = [*_KEPT_SETTINGS, *(["resamples", "seed"] if request.interval == "bootstrap" else [])]
    settings = {name: getattr(request, name) for name in names} | dict(fitted.settings)
    data = {heading: _as_json(column) for heading, column in fitted.kept.items()}
    inputs = {name: value for name, value in settings.items() if value is not None}
    name = request.name or f"Fit to {method.data}"
    if group:
        name = f"{name[:200]}, {method.group} {group[:80]}"
        if method.group not in data:
            inputs["name"] = name
    return parse_record(
        {
            **fitted.content(),
            "name": name,
            "hazard": request.hazard,
            "provenance": {
                "source": request.source or f"Fitted to {method.data}",
                "approach": method.approach,
                "caveats": [*fitted.caveats, *method.caveats],
            },
            "derivation": {"method": method.query, "inputs": inputs | {"data": data}},
        }
    )


def _as_json(column: Any) -> list[Any]:
    if not isinstance(column, np.ndarray):
        return list(column)
    return [
        None if math.isnan(value) else int(value) if value.is_integer() and value < 1e15 else value
        for value in column.astype(float).tolist()
    ]
