"""The data, the curve and its confidence band, together."""

from fragcat_catalog.text import _, bracketed, joined, ngettext
from fragcat_compute.queries.fits.results import FitResult, GroupFit, Line
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.intervals import level
from fragcat_webui.display.words import described, state_name


def fit_charts(result: FitResult) -> list[Chart]:
    return [
        (_demand_chart if fit.demand_model else _curves_chart)(result, fit, f"fit-{number}")
        for number, fit in enumerate(result.fits, 1)
    ]


def _axis(measure: str | None, unit: str | None, otherwise: str) -> str:
    return bracketed(described(measure) if measure else otherwise, unit)


def _series(line: Line, names: tuple[str, str, str], colour: int, *, alone: bool) -> list[Series]:
    """The names are those of the line, the band and the data."""
    band, data = line.band, line.observed
    return [
        Series(names[0], band.intensity, band.value, "line", colour, colour),
        Series(
            names[1], band.intensity, band.lower, "band", colour, upper=band.upper, in_legend=alone
        ),
        Series(names[2], data.intensity, data.value, "dots", colour, in_legend=alone),
    ]


def _curves_chart(result: FitResult, fit: GroupFit, key: str) -> Chart:
    curves, band = fit.curves or [], _("{level} band", level=level(result.confidence))
    series = []
    for at, curve in enumerate(curves):
        state, alone = state_name(curve.state), len(curves) == 1
        names: tuple[str, str, str] = _("fit"), band, _("data")
        if not alone:
            names = state, joined(", ", [state, band]), joined(", ", [state, _("data")])
        series += _series(curve, names, at, alone=alone)
    title = ngettext(
        "Data, curve and {level} band",
        "Data, curves and {level} bands",
        len(curves),
        level=level(result.confidence),
    )
    lowest = min(curve.lowest_intensity for curve in curves)
    highest = max(curve.highest_intensity for curve in curves)
    return Chart(
        key,
        _("Class {group}: {title}", group=fit.group, title=title) if fit.group else title,
        _axis(fit.measure, result.unit, _("Intensity")),
        _("Mean damage ratio")
        if result.kind == "vulnerability"
        else _("Probability of exceedance"),
        series,
        log_x=highest > 30 * lowest,
        y_is_share=True,
    )


def _demand_chart(result: FitResult, fit: GroupFit, key: str) -> Chart:
    band, series = _("{level} band", level=level(result.confidence)), []
    if model := fit.demand_model:
        series = _series(model, (_("median"), band, _("data")), 0, alone=True)
        if bound := model.censored:
            series.append(
                Series(_("censored: this or more"), bound.intensity, bound.value, "rings", 1)
            )
    title = _("Data, median demand and its {level} band", level=level(result.confidence))
    return Chart(
        key,
        _("Level {group}: {title}", group=fit.group, title=title) if fit.group else title,
        _axis(fit.measure, result.unit, _("Intensity")),
        _axis(result.demand_measure, result.demand_unit, _("Demand")),
        series,
        log_x=True,
        log_y=True,
    )
