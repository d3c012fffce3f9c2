"""The hazard curves of many sites, from a file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.columns import read_columns
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, fault_at, faulty_file
from fragcat_catalog.formats.openquake import tables as openquake
from fragcat_catalog.formats.source import ImportOptions, Source
from fragcat_catalog.measures import Measure
from fragcat_catalog.records.hazard import Hazard, HazardTable
from fragcat_catalog.text import _, joined
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard.hazard_curves import from_zero
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.headings import SITE_COLUMNS
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_matching import Sites, distinct_ids
from fragcat_compute.queries.portfolio.tables import Given


@dataclass(frozen=True)
class SiteCurves:
    sites: Sites
    measure: Measure
    levels: Floats
    rates: Floats
    """A row per site. A saturated level's is infinite."""
    starts_at_zero: bool
    years: float
    """The span of the file's probabilities, or 1 if it has rates."""

    @classmethod
    def of(
        cls, sites: Sites, measure: Measure, levels: Floats, rates: Floats, years: float
    ) -> "SiteCurves":
        starts_at_zero = levels[0] == 0 and not np.isinf(rates[:, 0]).all()
        if levels[0] == 0:
            levels, rates = (
                from_zero(levels, rates, 20) if starts_at_zero else (levels[1:], rates[:, 1:])
            )
        return cls(sites, measure, levels, rates, starts_at_zero, years)


def read_site_curves(
    context: Context, given: Given, request: PortfolioInput
) -> Iterator[SiteCurves]:
    """One for each measure in the file."""
    if given.path is None:
        raise InputError(_("Give hazard curves as a file."))
    stated = {name: getattr(request, name) for name in ("encoding", "decimal", "measure", "unit")}
    source = Source(given.path, given.name, ImportOptions(**stated, keep_ids=True))
    try:
        table = given.open(source.options)
    except InputError:
        table = None  # It may be XML or JSON. If not, reading it as records fails in the same way.
    if table and openquake.is_hazard(table.units):
        yield _from_openquake_csv(source, table)
    else:
        yield from _from_records(source)
    for warning in source.warnings:
        context.warn(warning)


def _from_openquake_csv(source: Source, table: LargeTable) -> SiteCurves:
    """Straight into arrays, since there may be a million sites."""
    layout = openquake.hazard_layout(source, table.written, table.titles)
    ids = [name for name in SITE_COLUMNS if name in table.units]
    coordinates = ["lon", "lat"] * ({"lon", "lat"} <= table.units.keys())
    chunk = read_columns(table, [*layout.levels, *coordinates], ids)
    levels = np.array(list(layout.levels.values()))
    if levels[0] < 0 or not np.diff(levels).all():
        raise InputError(_("The levels must be positive, and all different."))
    poes = np.stack([chunk.numbers.pop(name) for name in layout.levels], axis=1)
    problems = {
        _("a probability is missing, or is not between 0 and 1."): ~((poes >= 0) & (poes <= 1)).all(
            axis=1
        ),
        _("the probability is 1 at all levels but the last."): poes[:, -2] == 1,
        **{
            _("it has no {name}.", name=name): np.isnan(chunk.numbers[name]) for name in coordinates
        },
        **{
            _(
                "the curve rises between the levels {lower:g} and {upper:g}.",
                lower=levels[at],
                upper=levels[at + 1],
            ): poes[:, at + 1] > poes[:, at]
            for at in range(len(levels) - 1)
        },
    }
    faults = sorted(
        (line, text)
        for text, wrong in problems.items()
        for line in chunk.lines[wrong][:MAX_LISTED_FAULTS]
    )
    if faults:
        raise faulty_file([fault_at(line, None, text, table.place) for line, text in faults])
    with np.errstate(divide="ignore"):
        rates = np.log1p(np.negative(poes, out=poes), out=poes)
    rates /= -layout.years
    sites = Sites(
        source.name,
        {name: distinct_ids(chunk.texts[name], source.name) for name in ids},
        (chunk.numbers["lon"], chunk.numbers["lat"]) if coordinates else None,
    )
    return SiteCurves.of(sites, Measure(**layout.measure), levels, rates, layout.years)


def _from_records(source: Source) -> Iterator[SiteCurves]:
    from fragcat_catalog.formats.detection import (
        read_records,  # Every format, which is slow to load.
    )

    by_measure: dict[Measure, list[Any]] = defaultdict(list)
    for one in list(read_records(source)[1]):
        if not isinstance(one, Incoming):
            raise InputError(joined(": ", [one.id, one.reason]))
        if not isinstance(one.record, Hazard) or not isinstance(one.record.curve, HazardTable):
            raise InputError(_("{id} is not a tabulated hazard curve.", id=one.id))
        by_measure[one.record.measure].append(one)
    for measure, sites in by_measure.items():
        levels = {tuple(point.intensity for point in one.record.curve.levels) for one in sites}
        if len(levels) > 1:
            raise InputError(
                _(
                    "Its sites have different levels. Import it, and name each asset's hazard "
                    "record in a site column."
                )
            )
        where = [one.record.location for one in sites]
        places = np.array([(p.longitude, p.latitude) for p in where if p]).reshape(-1, 2).T
        ids = {"site": [one.id.removesuffix(f".{measure}") for one in sites]}
        yield SiteCurves.of(
            Sites(source.name, ids, (places[0], places[1]) if all(where) else None),
            measure,
            np.array(levels.pop()),
            np.array([[point.rate for point in one.record.curve.levels] for one in sites]),
            sites[0].record.curve.points[0].years or 1,
        )
