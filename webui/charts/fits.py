"""The data, the curve and its confidence band, together."""

from catalog.measures import KNOWN_MEASURES
from compute.queries.fits.results import FitResult, GroupFit, Line
from webui.charts.chart import Chart, Series
from webui.display.intervals import level


def fit_charts(result: FitResult) -> list[Chart]:
    return [
        (_demand_chart if fit.demand_model else _curves_chart)(result, fit, f"fit-{number}")
        for number, fit in enumerate(result.fits, 1)
    ]


def _axis(measure: str | None, unit: str | None, otherwise: str) -> str:
    known = KNOWN_MEASURES.get(measure or "")
    name = known.description if known else measure or otherwise
    return f"{name} ({unit})" if unit else name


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
    curves, band = fit.curves or [], f"{level(result.confidence)} band"
    series = []
    for at, curve in enumerate(curves):
        state, alone = curve.state, len(curves) == 1
        names = ("fit", band, "data") if alone else (state, f"{state}, {band}", f"{state}, data")
        series += _series(curve, names, at, alone=alone)
    title = f"data, curve and {band}" if len(curves) == 1 else f"data, curves and {band}s"
    lowest = min(curve.lowest_intensity for curve in curves)
    highest = max(curve.highest_intensity for curve in curves)
    return Chart(
        key,
        f"Class {fit.group}: {title}" if fit.group else title.capitalize(),
        _axis(fit.measure, result.unit, "Intensity"),
        "Mean damage ratio" if result.kind == "vulnerability" else "Probability of exceedance",
        series,
        log_x=highest > 30 * lowest,
        y_is_share=True,
    )


def _demand_chart(result: FitResult, fit: GroupFit, key: str) -> Chart:
    band, series = f"{level(result.confidence)} band", []
    if model := fit.demand_model:
        series = _series(model, ("median", band, "data"), 0, alone=True)
        if bound := model.censored:
            series.append(
                Series("censored: this or more", bound.intensity, bound.value, "rings", 1)
            )
    title = f"data, median demand and its {band}"
    return Chart(
        key,
        f"Level {fit.group}: {title}" if fit.group else title.capitalize(),
        _axis(fit.measure, result.unit, "Intensity"),
        _axis(result.demand_measure, result.demand_unit, "Demand"),
        series,
        log_x=True,
        log_y=True,
    )
