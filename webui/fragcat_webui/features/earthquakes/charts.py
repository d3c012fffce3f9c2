"""Acceleration-displacement diagrams, and the curves of a damaged building."""

from dataclasses import replace
from functools import partial

from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes import response_diagram as diagram
from fragcat_compute.queries.earthquakes.methods import hazus_shaking
from fragcat_compute.queries.earthquakes.performance_point import (
    PerformanceInput,
    PerformanceResult,
)
from fragcat_compute.queries.earthquakes.sequence import SequenceInput, SequenceResult, events_of
from fragcat_compute.queries.earthquakes.shaking import spectrum_of
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.features.records.charts import record_chart

_DRAWN_EVENTS = 4


def _diagram(series: list[Series]) -> Chart:
    axes = _("Spectral displacement (cm)"), _("Spectral acceleration (g)")
    return Chart("diagram", _("Capacity and demand"), *axes, series)


def performance_charts(
    context: Context, request: PerformanceInput, result: PerformanceResult
) -> list[Chart]:
    up_to = diagram.widest([result])
    if request.method == "hazus":
        sa_short, sa_1s, _shaking = hazus_shaking(context, request)
        capacity = diagram.hazus_capacity_line(result, up_to)
        demand = partial(diagram.hazus_demand_line, sa_short, sa_1s, up_to)
    else:
        spectrum, _shaking = spectrum_of(context, request, request)
        capacity = diagram.capacity_line(result, up_to)
        demand = partial(diagram.demand_line, spectrum, up_to, request.behaviour)
    series = [Series(_("capacity"), *capacity), Series(_("demand at 5 %"), *demand())]
    if result.sd_cm is not None and result.sa_g is not None:
        reduced = demand(result.damping_pct)
        series.append(
            Series(_("demand at {damping_pct:.3g} %", damping_pct=result.damping_pct), *reduced)
        )
        series.append(Series(_("performance point"), result.sd_cm, result.sa_g, mark="dots"))
    return [_diagram(series)]


def sequence_charts(
    context: Context, request: SequenceInput, result: SequenceResult
) -> list[Chart]:
    damaged = record_chart(result.record, "")
    charts = [replace(damaged, title=_("Fragility of the damaged building"))] if damaged else []
    responses = [step.response for step in result.steps[:_DRAWN_EVENTS] if step.response]
    if not responses:
        return charts
    events, setting, _carries = events_of(request)
    up_to, series = diagram.widest([*responses]), []
    for at, (event, response) in enumerate(zip(events, responses, strict=False)):
        if response.capacity_cm_g is None:
            continue
        spectrum, _shaking = spectrum_of(context, event, setting)
        demand = diagram.demand_line(spectrum, up_to, request.behaviour, response.damping_pct)
        series.append(
            Series(
                _("capacity {event}", event=at + 1),
                *diagram.capacity_line(response, up_to),
                colour=at,
                dash=0,
            )
        )
        series.append(Series(_("demand {event}", event=at + 1), *demand, colour=at, dash=1))
        if response.sd_cm is not None and response.sa_g is not None:
            own = response.sd_cm - response.residual_cm
            series.append(
                Series(_("point {event}", event=at + 1), own, response.sa_g, mark="dots", colour=at)
            )
    return [_diagram(series), *charts]
