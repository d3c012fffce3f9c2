"""The result of a fit, as a report."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fragcat_catalog.text import _, bracketed, joined, ngettext, term
from fragcat_compute.queries import QUERY_NAMES
from fragcat_webui.display.intervals import between, level
from fragcat_webui.display.numbers import MISSING, number
from fragcat_webui.display.report import Cell, Report, Table, stated
from fragcat_webui.display.words import measure_name, state_name

if TYPE_CHECKING:
    from fragcat_compute.queries.fits.results import FitResult, GroupFit

_INTERVAL_METHODS = {"profile": _("profile likelihood"), "bootstrap": _("studentised bootstrap")}
_GOODNESS = {"largest_gap": _("Largest gap"), "rmse": "RMSE", "r_squared": "R²"}


def fit_report(result: FitResult) -> Report:
    methods = dict.fromkeys(m for fit in result.fits for m in fit.interval_method.split("; "))
    first = result.fits[0]
    columns = (
        joined(": ", [term("field", role), ", ".join(c)]) for role, c in result.columns.items()
    )
    facts = stated(
        (_("Observations"), f"{sum(fit.observations for fit in result.fits):,}"),
        (_("Columns"), joined("; ", columns)),
        (
            _("Intervals by"),
            joined("; ", (_INTERVAL_METHODS.get(m, term("test", m)) for m in methods)),
        ),
        (_("Log-likelihood"), _log_likelihood(first) if len(result.fits) == 1 else None),
    )
    title, measure = _noun(result), result.measure
    return Report(
        _("{curves} on {measure}", curves=title, measure=measure_name(measure))
        if measure
        else title,
        notes=[result.no_record] if result.no_record else [],
        facts=facts,
        tables=[_parameters(result), _support(result)],
    )


def _noun(result: FitResult) -> str:
    count = sum(len(fit.lines) for fit in result.fits)
    if result.fits[0].demand_model:
        return ngettext("Demand model", "Demand models", count)
    if result.kind == "vulnerability":
        return ngettext("Vulnerability curve", "Vulnerability curves", count)
    return ngettext("Fragility curve", "Fragility curves", count)


def _log_likelihood(fit: GroupFit) -> str | None:
    return None if fit.log_likelihood is None else number(fit.log_likelihood, 6)


def _group_heading(result: FitResult) -> list[str]:
    first = result.fits[0]
    return [] if first.group is None else [_("Level") if first.demand_model else _("Class")]


def _estimates(fit: GroupFit, unit: str | None) -> list[tuple[str, Any, str]]:
    """The label, the line and the name of each parameter. A shared β comes once."""
    if fit.demand_model:
        names = {"a": "a", "b": "b", "beta": "β"}
        return [(label, fit.demand_model, name) for name, label in names.items()]
    curves = fit.curves or []
    if len(curves) == 1:
        return [(bracketed(_("Median"), unit), curves[0], "median"), ("β", curves[0], "beta")]
    medians = [
        (bracketed(_("Median of {state}", state=state_name(curve.state)), unit), curve, "median")
        for curve in curves
    ]
    if len({curve.beta for curve in curves}) == 1:
        return [*medians, (_("β, shared"), curves[0], "beta")]
    return [
        *medians,
        *((_("β of {state}", state=state_name(curve.state)), curve, "beta") for curve in curves),
    ]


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
        for label, line, name in _estimates(fit, result.unit)
    ]
    words = [*_group_heading(result), _("Parameter")]
    figures = [
        _("Estimate"),
        _("{level} interval", level=level(result.confidence)),
        _("Standard error"),
    ]
    caption = _("Parameters")
    if result.fits[0].demand_model:
        demand, intensity = (
            _("{measure} in {unit}", measure=measure_name(name), unit=unit)
            if unit
            else measure_name(name)
            for name, unit in (
                (result.demand_measure or "demand", result.demand_unit),
                (result.measure or "intensity", result.unit),
            )
        )
        caption = _("Median {demand} = a × ({intensity})^b", demand=demand, intensity=intensity)
    return Table(caption, [*words, *figures], rows, len(words))


def _support(result: FitResult) -> Table:
    lines = [(fit, line) for fit in result.fits for line in fit.lines]
    columns: dict[str, list[Cell]] = {
        heading: [fit.group or "" for fit, _line in lines] for heading in _group_heading(result)
    }
    if result.fits[0].curves:
        columns[_("State")] = [state_name(line.state) for _fit, line in lines]
    if len({fit.measure for fit in result.fits}) > 1:
        columns[_("Measure")] = [measure_name(fit.measure or "") for fit, _line in lines]
    words = len(columns)
    if len(result.fits) > 1:
        columns[_("Observations")] = [f"{fit.observations:,}" for fit, _line in lines]
    columns[bracketed(_("Data range"), result.unit)] = [
        between(line.lowest_intensity, line.highest_intensity) for _fit, line in lines
    ]
    for test in dict.fromkeys(line.test for _fit, line in lines if line.test):
        columns[joined(", ", [term("test", test), "p"])] = [
            _p(line.p_value if line.test == test else None) for _fit, line in lines
        ]
    for name, heading in _GOODNESS.items():
        if any(getattr(line, name) is not None for _fit, line in lines):
            columns[heading] = [number(getattr(line, name), 3) for _fit, line in lines]
    rows = list(zip(*columns.values(), strict=True))
    return Table(_("Range and goodness of fit"), list(columns), rows, words)


def _p(value: float | None) -> str:
    return MISSING if value is None else "< 0.001" if value < 0.001 else f"{value:.2g}"


REPORTS = {name: fit_report for name in QUERY_NAMES if name.startswith("fit-")}
