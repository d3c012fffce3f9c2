"""Acceleration-displacement diagrams, and the curves of a damaged building."""

from dataclasses import replace

from compute.queries.context import Context
from compute.queries.earthquakes import response_diagram as diagram
from compute.queries.earthquakes.performance_point import PerformanceInput, PerformanceResult
from compute.queries.earthquakes.sequence import SequenceInput, SequenceResult, events_of
from compute.queries.earthquakes.shaking import spectrum_of
from webui.charts.chart import Chart, Series
from webui.charts.records import record_chart

_DRAWN_EVENTS = 4


def _diagram(series: list[Series]) -> Chart:
    axes = "Spectral displacement (cm)", "Spectral acceleration (g)"
    return Chart("diagram", "Capacity and demand", *axes, series)


def performance_charts(
    context: Context, request: PerformanceInput, result: PerformanceResult
) -> list[Chart]:
    spectrum, _ = spectrum_of(context, request, request)
    up_to = diagram.widest([result])
    series = [
        Series("capacity", *diagram.capacity_line(result, up_to)),
        Series("demand at 5 %", *diagram.demand_line(spectrum, up_to)),
    ]
    if result.sd_cm is not None and result.sa_g is not None:
        reduced = diagram.demand_line(spectrum, up_to, request.behaviour, result.damping_pct)
        series.append(Series(f"demand at {result.damping_pct:.3g} %", *reduced))
        series.append(Series("performance point", result.sd_cm, result.sa_g, mark="dots"))
    return [_diagram(series)]


def sequence_charts(
    context: Context, request: SequenceInput, result: SequenceResult
) -> list[Chart]:
    damaged = record_chart(result.record, "the damaged building")
    charts = [replace(damaged, title="Fragility of the damaged building")] if damaged else []
    responses = [step.response for step in result.steps[:_DRAWN_EVENTS] if step.response]
    if not responses:
        return charts
    events, setting, _ = events_of(request)
    up_to, series = diagram.widest([*responses]), []
    for at, (event, response) in enumerate(zip(events, responses, strict=False)):
        if response.capacity_cm_g is None:
            continue
        spectrum, _ = spectrum_of(context, event, setting)
        demand = diagram.demand_line(spectrum, up_to, request.behaviour, response.damping_pct)
        series.append(
            Series(f"capacity {at + 1}", *diagram.capacity_line(response, up_to), colour=at, dash=0)
        )
        series.append(Series(f"demand {at + 1}", *demand, colour=at, dash=1))
        if response.sd_cm is not None and response.sa_g is not None:
            own = response.sd_cm - response.residual_cm
            series.append(Series(f"point {at + 1}", own, response.sa_g, mark="dots", colour=at))
    return [_diagram(series), *charts]
