"""Several records on one chart, in the first one's units."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.records import Capacity, DemandModel, Fragility, Hazard, Record, Vulnerability
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined, term, terms
from fragcat_catalog.units import Unit, parse_unit
from fragcat_compute.arrays import as_floats
from fragcat_compute.queries.basics import sampling
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_webui.display.chart import Chart, Series
from fragcat_webui.display.words import axis_label, state_name
from fragcat_webui.features.records.charts import record_chart

COMPARABLE_KINDS = ("fragility", "vulnerability", "hazard", "demand model", "capacity")


def comparison_chart(revisions: Sequence[Revision[Any]], state: str | None = None) -> Chart:
    """A colour per record and a dash pattern per state. `state` keeps only that limit state."""
    first = revisions[0]
    for other in revisions:
        _require_comparable(first, other)
    chart = record_chart(first.content, first.id)
    if chart is None:
        raise InputError(_("{id} has no curve to draw.", id=first.id), "id")
    labels = [r.pinned if [o.id for o in revisions].count(r.id) > 1 else r.id for r in revisions]
    if isinstance(first.content, Fragility | Vulnerability):
        series = _curve_series(revisions, labels, state)
    else:
        series = _converted_series(revisions, labels)
    x_label = chart.x_label
    if isinstance(first.content, DemandModel):
        x_label = axis_label(first.content.measure.model_copy(update={"period": None}))
    return replace(chart, key="comparison", title=_("Comparison"), x_label=x_label, series=series)


def _require_comparable(first: Revision[Any], other: Revision[Any]) -> None:
    a, b = first.content, other.content
    if b.kind not in COMPARABLE_KINDS:
        raise InputError(
            _(
                "{id} is a {kind} record. Compare {kinds} records.",
                id=other.id,
                kind=term("kind", b.kind),
                kinds=listed(terms("kind", COMPARABLE_KINDS), "or"),
            ),
            "id",
        )
    if a.kind != b.kind:
        raise InputError(
            _(
                "{id} is a {kind} record and {other_id} is a {other_kind} record, so they do not "
                "share axes.",
                id=first.id,
                kind=term("kind", a.kind),
                other_id=other.id,
                other_kind=term("kind", b.kind),
            ),
            "id",
        )
    if isinstance(a, Capacity):
        return
    if isinstance(a, DemandModel):
        # Retrofit changes a structure's period, so its models are drawn each at its own.
        pairs = [(a.measure.name, b.measure.name), (str(a.demand), str(b.demand))]
    else:
        pairs = [(str(a.measure), str(b.measure))]
    for ours, theirs in pairs:
        if ours != theirs:
            raise InputError(
                _(
                    "{id} is on {ours}, but {other_id} is on {theirs}. Measures do not convert, "
                    "so they cannot share an axis.",
                    id=first.id,
                    ours=term("measure", ours),
                    other_id=other.id,
                    theirs=term("measure", theirs),
                ),
                "id",
            )
    with blaming("id"):
        b.measure.scale.factor_to(a.measure.scale)


def _curve_series(
    revisions: Sequence[Revision[Any]], labels: list[str], state: str | None
) -> list[Series]:
    models = [curves_of(revision.id, revision.content) for revision in revisions]
    unit = models[0].measure.scale
    x = sampling.intensity_grid(models, unit)
    states = list(dict.fromkeys(name for model in models for name in model.names))
    series = []
    for colour, (label, model) in enumerate(zip(labels, models, strict=True)):
        if state and state not in model.names:
            raise InputError(
                _("{id} has no limit state named {state}.", id=model.id, state=state_name(state)),
                "state",
            )
        values = model.curves.exceedance(x * unit.factor_to(model.measure.scale))
        for name, y in zip(model.names, values, strict=True):
            if len(states) == 1 or name == state:
                series.append(Series(label, x, y))
            elif not state:
                series.append(
                    Series(
                        joined(", ", [label, state_name(name)]),
                        x,
                        y,
                        colour=colour,
                        dash=states.index(name),
                    )
                )
    return series


def _axis_units(record: Record) -> tuple[Unit, Unit]:
    if isinstance(record, Capacity):
        return parse_unit(record.displacement_unit), parse_unit(record.acceleration_unit)
    if isinstance(record, DemandModel):
        return record.measure.scale, record.demand.scale
    if isinstance(record, Hazard):
        return record.measure.scale, parse_unit("ratio")
    raise TypeError(f"{record.kind} records have no axes.")


def _converted_series(revisions: Sequence[Revision[Any]], labels: list[str]) -> list[Series]:
    x_target, y_target = _axis_units(revisions[0].content)
    series = []
    for label, revision in zip(labels, revisions, strict=True):
        record = revision.content
        chart = record_chart(record, revision.id)
        x_unit, y_unit = _axis_units(record)
        for own in chart.series[:1] if chart else ():
            period = record.measure.period if isinstance(record, DemandModel) else None
            detail = _("median, T = {period:g} s", period=period) if period else own.name
            series.append(
                Series(
                    joined(", ", [label, detail]),
                    as_floats(own.x) * x_unit.factor_to(x_target),
                    as_floats(own.y) * y_unit.factor_to(y_target),
                )
            )
    return series


def overlay(revisions: Sequence[Revision[Any]], title: str = _("Both versions")) -> Chart | None:
    """Versions of a record on one chart, if they can share one."""
    try:
        chart = comparison_chart(revisions)
    except InputError:
        return None
    # A colour per state and a dashed earlier version, so that each pair is easy to follow.
    series = [
        one if one.dash is None else replace(one, colour=one.dash, dash=int(one.colour == 0))
        for one in chart.series
    ]
    return replace(chart, title=title, series=series)
