"""The confidence bands of a fitted record, added to its chart."""

from dataclasses import replace

from fragcat_catalog.records import DemandModel, Record
from fragcat_catalog.text import _, joined
from fragcat_compute.arrays import as_floats
from fragcat_compute.fitting.draws import curve_band, demand_band
from fragcat_compute.fitting.estimates import DEFAULT_INTERVALS
from fragcat_compute.queries.fits.uncertainty import spread_of
from fragcat_webui.display import intervals
from fragcat_webui.display.chart import Chart, Series


def with_bands(chart: Chart, record: Record, level: float = DEFAULT_INTERVALS.level) -> Chart:
    """The chart's first series must be the record's curves, or a demand model's median."""
    is_demand, valid = isinstance(record, DemandModel), getattr(record, "valid_range", None)
    if (
        record.uncertainty is None
        or (valid and valid.clamp)
        or is_demand != (chart.key == "demand")
    ):
        return chart
    bands = []
    for at, (line, curve) in enumerate(zip(chart.series, record.uncertainty.curves, strict=False)):
        x = as_floats(line.x)
        x = x[x > (getattr(record, "no_damage_limit", None) or 0)]
        lower, upper = (demand_band if is_demand else curve_band)(spread_of(curve), x, level)
        name = joined(", ", [line.name, _("{level} band", level=intervals.level(level))])
        bands.append(Series(name, x, lower, "band", at, upper=upper, in_legend=False))
    title = _(
        "{title}, with {level} confidence bands", title=chart.title, level=intervals.level(level)
    )
    return replace(chart, title=title, series=[*chart.series, *bands])
