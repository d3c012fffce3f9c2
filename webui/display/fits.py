"""The result of a fit, as a report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from webui.display.intervals import between, level
from webui.display.numbers import MISSING, number
from webui.display.report import Cell, Report, Table, stated

if TYPE_CHECKING:
    from compute.queries.fits.results import FitResult, GroupFit

_INTERVAL_METHODS = {"profile": "profile likelihood", "bootstrap": "studentised bootstrap"}
_GOODNESS = {"largest_gap": "Largest gap", "rmse": "RMSE", "r_squared": "R²"}


def fit_report(result: FitResult) -> Report:
    methods = dict.fromkeys(m for fit in result.fits for m in fit.interval_method.split("; "))
    first = result.fits[0]
    facts = stated(
        ("Observations", f"{sum(fit.observations for fit in result.fits):,}"),
        ("Columns", "; ".join(f"{role}: {', '.join(c)}" for role, c in result.columns.items())),
        ("Intervals by", "; ".join(_INTERVAL_METHODS.get(method, method) for method in methods)),
        ("Log-likelihood", _log_likelihood(first) if len(result.fits) == 1 else None),
    )
    noun = "Demand model" if first.demand_model else f"{result.kind.capitalize()} curve"
    plural = "s" if len(result.fits) > 1 or len(first.lines) > 1 else ""
    return Report(
        f"{noun}{plural}{f' on {result.measure}' if result.measure else ''}",
        notes=[result.no_record] if result.no_record else [],
        facts=facts,
        tables=[_parameters(result), _support(result)],
    )


def _log_likelihood(fit: GroupFit) -> str | None:
    return None if fit.log_likelihood is None else number(fit.log_likelihood, 6)


def _group_heading(result: FitResult) -> list[str]:
    first = result.fits[0]
    return [] if first.group is None else ["Level" if first.demand_model else "Class"]


def _estimates(fit: GroupFit, unit: str) -> list[tuple[str, Any, str]]:
    """The label, the line and the name of each parameter. A shared β comes once."""
    if fit.demand_model:
        names = {"a": "a", "b": "b", "beta": "β"}
        return [(label, fit.demand_model, name) for name, label in names.items()]
    curves = fit.curves or []
    if len(curves) == 1:
        return [(f"Median{unit}", curves[0], "median"), ("β", curves[0], "beta")]
    medians = [(f"Median of {curve.state}{unit}", curve, "median") for curve in curves]
    if len({curve.beta for curve in curves}) == 1:
        return [*medians, ("β, shared", curves[0], "beta")]
    return [*medians, *((f"β of {curve.state}", curve, "beta") for curve in curves)]


def _parameters(result: FitResult) -> Table:
    rows: list[list[Cell]] = [
        [
            *filter(None, [fit.group]),
            label,
            number(getattr(line, name)),
            between(getattr(line, f"{name}_lower"), getattr(line, f"{name}_upper")),
            number(getattr(line, f"{name}_se"), 2),
        ]
        for fit in result.fits
        for label, line, name in _estimates(fit, f" ({result.unit})" if result.unit else "")
    ]
    words = [*_group_heading(result), "Parameter"]
    figures = ["Estimate", f"{level(result.confidence)} interval", "Std. error"]
    caption = "Parameters"
    if result.fits[0].demand_model:
        demand, intensity = (
            f"{name}{f' in {unit}' if unit else ''}"
            for name, unit in (
                (result.demand_measure or "demand", result.demand_unit),
                (result.measure or "intensity", result.unit),
            )
        )
        caption = f"Median {demand} = a × ({intensity})^b"
    return Table(caption, [*words, *figures], rows, len(words))


def _support(result: FitResult) -> Table:
    lines = [(fit, line) for fit in result.fits for line in fit.lines]
    columns: dict[str, list[Cell]] = {
        heading: [fit.group or "" for fit, _ in lines] for heading in _group_heading(result)
    }
    if result.fits[0].curves:
        columns["State"] = [line.state for _, line in lines]
    if len({fit.measure for fit in result.fits}) > 1:
        columns["Measure"] = [fit.measure or "" for fit, _ in lines]
    words = len(columns)
    if len(result.fits) > 1:
        columns["Observations"] = [f"{fit.observations:,}" for fit, _ in lines]
    columns[f"Data range{f' ({result.unit})' if result.unit else ''}"] = [
        between(line.lowest_intensity, line.highest_intensity) for _, line in lines
    ]
    for test in dict.fromkeys(line.test for _, line in lines if line.test):
        columns[f"{test}, p"] = [
            _p(line.p_value if line.test == test else None) for _, line in lines
        ]
    for name, heading in _GOODNESS.items():
        if any(getattr(line, name) is not None for _, line in lines):
            columns[heading] = [number(getattr(line, name), 3) for _, line in lines]
    rows = list(zip(*columns.values(), strict=True))
    return Table("Range and goodness of fit", list(columns), rows, words)


def _p(value: float | None) -> str:
    return MISSING if value is None else "< 0.001" if value < 0.001 else f"{value:.2g}"
