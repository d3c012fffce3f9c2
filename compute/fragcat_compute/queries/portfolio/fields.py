"""A scenario of many ground-motion fields: an intensity for each site and event."""

from dataclasses import replace

import numpy as np

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.formats.chunks import Chunk, LargeTable
from fragcat_catalog.formats.columns import read_columns
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, fault_at, faulty_file
from fragcat_catalog.formats.openquake.measures import usual_unit
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.measures import KNOWN_MEASURES
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import BLOCK, groups_of
from fragcat_compute.queries.classes.curve_choice import Need
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import indexed
from fragcat_compute.queries.portfolio.hazards import (
    Hazards,
    Rows,
    Seen,
    need_of_any,
    position_of,
    scenario_outputs,
)
from fragcat_compute.queries.portfolio.intensities import (
    converted,
    factors_to_curves,
    measure_columns,
    require_one_unit,
)
from fragcat_compute.queries.portfolio.layout import SITE_COLUMNS, Key, Layout, first_of
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_matching import SiteMatcher, distinct_ids
from fragcat_compute.queries.portfolio.tables import Given

MAX_INTENSITIES = 100_000_000
_EVENT_COLUMNS = ("event", "event_id", "eid")


def _column(table: LargeTable, names: tuple[str, ...]) -> str:
    if (name := first_of(names, table.units)) is None:
        raise InputError(_("It needs a column {names}.", names=listed(names, "or")))
    return name


def _require_numbers(table: LargeTable, chunk: Chunk, name: str, lowest: float) -> None:
    wrong = chunk.lines[~(chunk.numbers[name] >= lowest)][: MAX_LISTED_FAULTS + 1]
    if len(wrong):
        fault = _("it is empty or out of range.")
        raise faulty_file([fault_at(line, name, fault, table.place) for line in wrong.tolist()])


class Fields(Hazards):
    def __init__(
        self,
        context: Context,
        given: Given,
        sites: Given | None,
        layout: Layout,
        request: PortfolioInput,
    ) -> None:
        options = ReadingOptions(encoding=request.encoding, decimal=request.decimal)
        with blaming("fields", f"{given.name}: "):
            table = given.open(options)
            site, event = _column(table, SITE_COLUMNS), _column(table, _EVENT_COLUMNS)
            self._columns = [
                replace(c, unit=usual_unit(c.measure))
                if c.measure and not c.unit and c.name.startswith("gmv_")
                else c
                for c in measure_columns(table.units, request)
            ]
            self._measures = [column.measure for column in self._columns if column.measure]
            if not self._measures:
                raise InputError(
                    _("It needs a column for each measure, such as PGA (g) or gmv_PGA.")
                )
            has_places = sites is None and {"lon", "lat"} <= table.units.keys()
            names = [column.name for column in self._columns]
            chunk = read_columns(table, [*names, *["lon", "lat"] * has_places], [site, event])
            for name, measure in zip(names, self._measures, strict=True):
                is_signed = measure.name in KNOWN_MEASURES and KNOWN_MEASURES[measure.name].signed
                _require_numbers(table, chunk, name, -np.inf if is_signed else 0)
            for name in ["lon", "lat"] * has_places:
                _require_numbers(table, chunk, name, -360)
        (site_codes, ids), (event_codes, self.events) = (
            indexed(chunk.texts[site]),
            indexed(chunk.texts[event]),
        )
        places = None
        if has_places:
            firsts = np.unique(site_codes, return_index=True)[1]
            places = chunk.numbers["lon"][firsts], chunk.numbers["lat"][firsts]
        elif sites:
            known, places = _read_sites(sites, options)
            numbers = {name: at for at, name in enumerate(known)}
            if unknown := [name for name in ids if name not in numbers]:
                raise InputError(
                    _(
                        "{name} lacks the site {site}.",
                        name=sites.name,
                        site=quoted(unknown[0]),
                    ),
                    "sites",
                )
            site_codes, ids = np.array([numbers[name] for name in ids])[site_codes], known
        self.matchers = [SiteMatcher(ids, places, layout, request.max_distance, given.name)]

        size = len(ids) * len(self.events)
        if size * len(names) > MAX_INTENSITIES:
            raise InputError(
                _("Sites × events × measures must be at most {most:,}.", most=MAX_INTENSITIES),
                "fields",
            )
        cells = site_codes * len(self.events) + event_codes
        self._check_cells(
            context, cells, size, given.name, is_openquake=names[0].startswith("gmv_")
        )
        self._values = np.zeros((len(names), len(ids), len(self.events)))
        for at, name in enumerate(names):
            self._values[at].flat[cells] = chunk.numbers[name]

    @staticmethod
    def _check_cells(
        context: Context, cells: np.ndarray, size: int, name: str, *, is_openquake: bool
    ) -> None:
        is_given = np.zeros(size, dtype=bool)
        is_given[cells] = True
        if is_given.sum() < len(cells):
            raise InputError(
                _("{name} has two rows for the same site and event.", name=name), "fields"
            )
        if absent := size - len(cells):
            gap = _(
                "{name} has no row for {absent:,} of its {size:,} pairs of site and event.",
                name=name,
                absent=absent,
                size=size,
            )
            if not is_openquake:
                raise InputError(_("{gap} Add them, with 0 if that is meant.", gap=gap), "fields")
            context.warn(
                _(
                    "{gap} OpenQuake leaves out weak shaking, so those were taken as zero. An "
                    "event with no row at all is not counted in the means.",
                    gap=gap,
                )
            )

    def need(self, context: Context, key: Key) -> Need:
        return need_of_any(self._measures, _("the fields"))

    def prepare(self, context: Context, models: Models) -> None:
        self._column_of = np.array(
            [position_of(term.model.measure, self._measures) for term in models.terms]
        )
        self._factors = np.empty(len(models.terms))
        for at, terms in groups_of(self._column_of):
            column = self._columns[at]
            self._factors[terms] = factors_to_curves(models, column.unit)[terms]
            if column.unit is None:
                require_one_unit(models, terms, column.name)
                context.warn(
                    _(
                        "In the fields, {measure} has no unit, so it was read in the unit of the "
                        "curves.",
                        measure=column.measure,
                    )
                )
            elif np.isnan(self._factors[terms]).any():
                raise InputError(
                    _(
                        "{symbol} is not a unit of {measure}.",
                        symbol=column.unit.symbol,
                        measure=column.measure,
                    ),
                    "fields",
                )

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        """The means over the events. Assets that share a site and a curve are worked out once."""
        pairs, which = np.unique(
            rows.sites[0][rows.positions] * len(models.terms) + rows.terms, return_inverse=True
        )
        sites, terms = np.divmod(pairs, len(models.terms))
        value = rows.assets.amount("value")
        weights = np.zeros(len(which)) if value is None else value[rows.positions]
        values = np.bincount(which, weights * models.weights[rows.terms])
        count = len(self.events)
        means = np.empty((models.bank.depth + len(models.shares), len(pairs)))
        for start in range(0, len(pairs), step := max(4 * BLOCK // count, 1)):
            part = slice(start, start + step)
            each = np.repeat(terms[part], count)
            given = self._values[self._column_of[terms[part]], sites[part]].ravel()
            found = scenario_outputs(models, each, converted(given, self._factors[each]), seen)
            by_event = np.concatenate(found).reshape(len(means), -1, count)
            means[:, part] = by_event.mean(axis=2)
            seen.loss_by_event = seen.loss_by_event + values[part] @ by_event[models.bank.depth]
        return means[: models.bank.depth, which], means[models.bank.depth :, which]


def _read_sites(given: Given, options: ReadingOptions) -> tuple[list[str], tuple[Floats, Floats]]:
    with blaming("sites", f"{given.name}: "):
        table = given.open(options)
        names = [_column(table, ("lon", "longitude")), _column(table, ("lat", "latitude"))]
        site = _column(table, SITE_COLUMNS)
        chunk = read_columns(table, names, [site])
        for name in names:
            _require_numbers(table, chunk, name, -360)
    return distinct_ids(chunk.texts[site], given.name), (
        chunk.numbers[names[0]],
        chunk.numbers[names[1]],
    )
