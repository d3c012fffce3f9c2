"""The chart of each kind of record."""

from dataclasses import replace
from functools import singledispatch

from fragcat_catalog.measures import Measure
from fragcat_catalog.records import (
    Capacity,
    Consequence,
    DemandModel,
    Hazard,
    Record,
    Vulnerability,
)
from fragcat_catalog.records.consequence import ByState, UnitCosts
from fragcat_catalog.records.fragility import Fragility
from fragcat_catalog.text import _, bracketed, term
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.risks.sites import site_of
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import axis_label, described, state_name
from fragcat_webui.features.records.bands import with_bands
from fragcat_webui.features.records.tables import quantity_label

_EXAMPLE_PERIODS_S = (0.5, 1.0, 1.5)


def curves_chart(model: NamedCurves, at: float | None = None, over: Floats | None = None) -> Chart:
    """`at` is an intensity to mark, and `over` the intensities to draw at."""
    x = sampling.intensity_grid([model], model.measure.scale, at or 0.0) if over is None else over
    values = model.curves.exceedance(x)
    return Chart(
        "curves",
        _("Curves of {id}", id=model.id),
        axis_label(model.measure),
        _("Mean damage ratio") if model.is_mean_damage else _("Probability of exceedance"),
        [Series(state_name(name), x, y) for name, y in zip(model.names, values, strict=True)],
        y_is_share=True,
        rules=[] if at is None else [at],
    )


def hazard_chart(title: str, measure: Measure, series: list[Series]) -> Chart:
    label = _("Annual rate of exceedance")
    return Chart("hazard", title, axis_label(measure), label, series, log_x=True, log_y=True)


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
    observed = [Series(_("observed"), x, y, mark="dots")] if seen else []
    return with_bands(replace(chart, series=[*chart.series, *observed], rules=[]), record)


@record_chart.register
def _hazard(record: Hazard, record_id: str) -> Chart:
    measures = {_("hazard"): record.measure}
    if record.holds_at_any_period:
        measures = {
            f"T = {period:g} s": record.measure.model_copy(update={"period": period})
            for period in _EXAMPLE_PERIODS_S
        }
    lines = [
        Series(name, *sampling.hazard_points(site_of(record_id, record, measure)))
        for name, measure in measures.items()
    ]
    chart = hazard_chart(_("Hazard curve of {name}", name=record_id), record.measure, lines)
    points = getattr(record.curve, "fitted_to", ())
    x, y = [point.intensity for point in points], [point.rate for point in points]
    fitted = [Series(_("map points"), x, y, mark="dots")] if points else []
    return replace(chart, series=[*chart.series, *fitted])


@record_chart.register
def _demand_model(record: DemandModel, record_id: str) -> Chart:
    scores = {_("median"): 0, _("median + 1 σ"): 1, _("median − 1 σ"): -1}
    series = [
        Series(name, *sampling.demand_points(record, score)) for name, score in scores.items()
    ]
    labels = axis_label(record.measure), axis_label(record.demand)
    return with_bands(Chart("demand", _("Demand of {id}", id=record_id), *labels, series), record)


@record_chart.register
def _capacity(record: Capacity, record_id: str) -> Chart:
    return Chart(
        "capacity",
        _("Capacity curve of {id}", id=record_id),
        bracketed(described("SD"), record.displacement_unit),
        bracketed(described("SA"), record.acceleration_unit),
        [Series(_("capacity"), *sampling.capacity_points(record))],
    )


@record_chart.register
def _consequence(record: Consequence, record_id: str) -> Chart | None:
    model = record.model
    if isinstance(model, ByState | UnitCosts):
        return None
    label = quantity_label(record)
    series = [Series(term("quantity", record.quantity), *sampling.loss_points(model))]
    return Chart(
        "loss", _("Loss function of {id}", id=record_id), axis_label(model.demand), label, series
    )
