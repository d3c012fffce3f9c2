"""The chart of each kind of record."""

from dataclasses import replace
from functools import singledispatch

from catalog.measures import Measure
from catalog.records import Capacity, Consequence, DemandModel, Hazard, Record, Vulnerability
from catalog.records.consequence import ByState, UnitCosts
from catalog.records.fragility import Fragility
from compute.queries.basics import sampling
from compute.queries.basics.curves import NamedCurves, curves_of
from compute.queries.risks.sites import Site, site_of
from webui.charts.bands import with_bands
from webui.charts.chart import Chart, Series

_EXAMPLE_PERIODS_S = (0.5, 1.0, 1.5)


def curves_chart(model: NamedCurves, at: float | None = None) -> Chart:
    x = sampling.intensity_grid([model], model.measure.scale, including=at or 0.0)
    values = model.curves.exceedance(x)
    return Chart(
        "curves",
        f"Curves of {model.id}",
        model.measure.axis_label,
        "Mean damage ratio" if model.is_mean_damage else "Probability of exceedance",
        [Series(name, x, y) for name, y in zip(model.names, values, strict=True)],
        y_is_share=True,
        rules=[] if at is None else [at],
    )


def hazard_chart(title: str, measure: Measure, sites: dict[str, Site]) -> Chart:
    series = [Series(name, *sampling.hazard_points(site)) for name, site in sites.items()]
    label = "Annual rate of exceedance"
    return Chart("hazard", title, measure.axis_label, label, series, log_x=True, log_y=True)


@singledispatch
def record_chart(record: Record, record_id: str) -> Chart | None:
    return None


@record_chart.register
def _fragility(record: Fragility, record_id: str) -> Chart | None:
    if record.incomplete:
        return None
    return with_bands(curves_chart(curves_of(record_id, record)), record)


@record_chart.register
def _vulnerability(record: Vulnerability, record_id: str) -> Chart | None:
    if record.incomplete:
        return None
    seen = record.observations
    x, y = [point.intensity for point in seen], [point.damage_ratio for point in seen]
    chart = curves_chart(curves_of(record_id, record), max(x, default=None))
    observed = [Series("observed", x, y, mark="dots")] if seen else []
    return with_bands(replace(chart, series=[*chart.series, *observed], rules=[]), record)


@record_chart.register
def _hazard(record: Hazard, record_id: str) -> Chart:
    measures = {"hazard": record.measure}
    if record.holds_at_any_period:
        measures = {
            f"T = {period:g} s": record.measure.model_copy(update={"period": period})
            for period in _EXAMPLE_PERIODS_S
        }
    sites = {name: site_of(record_id, record, measure) for name, measure in measures.items()}
    chart = hazard_chart(f"Hazard curve of {record_id}", record.measure, sites)
    points = getattr(record.curve, "fitted_to", ())
    x, y = [point.intensity for point in points], [point.rate for point in points]
    fitted = [Series("map points", x, y, mark="dots")] if points else []
    return replace(chart, series=[*chart.series, *fitted])


@record_chart.register
def _demand_model(record: DemandModel, record_id: str) -> Chart:
    scores = {"median": 0, "median + 1 σ": 1, "median − 1 σ": -1}
    series = [
        Series(name, *sampling.demand_points(record, score)) for name, score in scores.items()
    ]
    labels = record.measure.axis_label, record.demand.axis_label
    return with_bands(Chart("demand", f"Demand of {record_id}", *labels, series), record)


@record_chart.register
def _capacity(record: Capacity, record_id: str) -> Chart:
    return Chart(
        "capacity",
        f"Capacity curve of {record_id}",
        f"Spectral displacement ({record.displacement_unit})",
        f"Spectral acceleration ({record.acceleration_unit})",
        [Series("capacity", *sampling.capacity_points(record))],
    )


@record_chart.register
def _consequence(record: Consequence, record_id: str) -> Chart | None:
    model = record.model
    if isinstance(model, ByState | UnitCosts):
        return None
    label = f"{record.quantity.capitalize()} ({record.unit})"
    series = [Series(record.quantity, *sampling.loss_points(model))]
    return Chart("loss", f"Loss function of {record_id}", model.demand.axis_label, label, series)
