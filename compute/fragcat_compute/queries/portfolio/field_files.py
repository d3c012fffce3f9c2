"""A file of intensities by site, and by event if it has several."""

from dataclasses import dataclass, replace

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
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import indexed
from fragcat_compute.queries.portfolio.headings import SITE_COLUMNS, roles_of
from fragcat_compute.queries.portfolio.layout import first_of
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.scenario import (
    UNTOUCHED,
    MeasureColumn,
    is_no_data,
    measure_columns,
)
from fragcat_compute.queries.portfolio.site_matching import Sites, distinct_ids, join_columns
from fragcat_compute.queries.portfolio.tables import Given

MAX_INTENSITIES = 100_000_000
_SPARE_INTENSITIES = 10_000_000
_EVENT_COLUMNS = ("event", "event_id", "eid")


@dataclass(frozen=True)
class FieldFile:
    columns: list[MeasureColumn]
    sites: Sites
    events: list[str]
    """None are named in a table of one event."""
    values: Floats
    """By column, site and event. It is NaN where a table of one event has no data."""
    is_openquake: bool


def read_fields(
    context: Context, given: Given, sites: Given | None, request: PortfolioInput
) -> FieldFile:
    options = ReadingOptions(encoding=request.encoding, decimal=request.decimal)
    with blaming("fields", f"{given.name}: "):
        table = given.open(options)
        columns = [
            replace(c, unit=usual_unit(c.measure))
            if c.measure and not c.unit and c.name.startswith("gmv_")
            else c
            for c in measure_columns(table.units, request)
        ]
        if not any(column.measure for column in columns):
            raise InputError(_("It needs a column for each measure, such as PGA (g) or gmv_PGA."))
        ids, event = _id_columns(table), first_of(_EVENT_COLUMNS, table.units)
        place = [] if sites else _place_columns(table)
        if not (ids or place):
            raise InputError(_("It needs a column site_id, or the columns lon and lat."))
        names = [column.name for column in columns]
        chunk = read_columns(table, [*names, *place], [*ids, *filter(None, [event])])
        for column in columns:
            chunk.numbers[column.name] = _intensities(table, chunk, column, can_lack=not event)
        _require_places(table, chunk, place)
        found, site_codes = _own_sites(given.name, chunk, ids, place)
    for warning in table.warnings:
        context.warn(warning)
    if sites:
        found, site_codes = _with_places(context, found, site_codes, sites, options)
    event_codes, events = indexed(chunk.texts[event]) if event else (0 * site_codes, [])
    count = len(found.places[0]) if found.places else len(next(iter(found.ids.values())))
    shape = len(names), count, max(len(events), 1)
    if np.prod(shape, dtype=float) > MAX_INTENSITIES:
        raise InputError(
            _("Sites × events × measures must be at most {most:,}.", most=MAX_INTENSITIES), "fields"
        )
    if np.prod(shape) > _SPARE_INTENSITIES + 1000 * len(names) * len(site_codes):
        raise InputError(
            _(
                "{name} has a row for fewer than 1 in 1,000 of its pairs of site and event. Check "
                "those two columns.",
                name=given.name,
            ),
            "fields",
        )
    cells, is_openquake = site_codes * shape[2] + event_codes, names[0].startswith("gmv_")
    _check_cells(context, cells, count * shape[2], given.name, is_openquake=is_openquake)
    values = np.full(shape, UNTOUCHED)
    for at, name in enumerate(names):
        values[at].flat[cells] = chunk.numbers[name]
    return FieldFile(columns, found, events, values, is_openquake)


def _id_columns(table: LargeTable) -> list[str]:
    return [name for name in SITE_COLUMNS if name in table.units]


def _place_columns(table: LargeTable) -> list[str]:
    roles = roles_of(table.units, None)
    return [roles["lon"][0], roles["lat"][0]] if {"lon", "lat"} <= roles.keys() else []


def _refuse(table: LargeTable, chunk: Chunk, wrong: np.ndarray, name: str, fault: str) -> None:
    if lines := chunk.lines[wrong][: MAX_LISTED_FAULTS + 1].tolist():
        raise faulty_file([fault_at(line, name, fault, table.place) for line in lines])


def _intensities(
    table: LargeTable, chunk: Chunk, column: MeasureColumn, *, can_lack: bool
) -> Floats:
    values, known = chunk.numbers[column.name], KNOWN_MEASURES.get(str(column.measure))
    is_missing = is_no_data(values, column.unit)
    is_wrong = (values < 0) & ~is_missing & (not (known and known.signed))
    _refuse(table, chunk, is_wrong, column.name, _("this measure cannot be negative."))
    if not can_lack:
        _refuse(table, chunk, is_missing, column.name, _("it is empty, or stands for no data."))
    return np.where(is_missing, np.nan, values)


def _require_places(table: LargeTable, chunk: Chunk, names: list[str]) -> None:
    for name, limit in zip(names, (360, 90), strict=False):
        is_wrong = ~(np.abs(chunk.numbers[name]) <= limit)
        _refuse(table, chunk, is_wrong, name, _("it is empty or out of range."))


def _own_sites(name: str, chunk: Chunk, ids: list[str], place: list[str]) -> tuple[Sites, Indices]:
    """The sites, and each row's. They are told apart by their ids, or else by their places."""
    at = chunk.numbers[place[0]] + 1j * chunk.numbers[place[1]] if place else None
    keys = indexed(chunk.texts[ids[0]])[0] if ids or at is None else at
    __, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    for row in np.flatnonzero(at != at[firsts][codes])[:1] if at is not None else ():
        site = quoted(chunk.texts[ids[0]][row].as_py())
        raise InputError(_("The site {site} is at two places.", site=site))
    names = {one: distinct_ids(chunk.texts[one].take(firsts), name) for one in ids}
    return Sites(name, names, None if at is None else (at[firsts].real, at[firsts].imag)), codes


def _with_places(
    context: Context, own: Sites, codes: Indices, given: Given, options: ReadingOptions
) -> tuple[Sites, Indices]:
    """The sites of a file of their own, and which of them each row is."""
    with blaming("sites", f"{given.name}: "):
        table = given.open(options)
        ids, place = _id_columns(table), _place_columns(table)
        if not (ids and place):
            wanted = listed(SITE_COLUMNS, "or")
            raise InputError(_("It needs lon, lat and a column {names}.", names=wanted))
        chunk = read_columns(table, place, ids)
        _require_places(table, chunk, place)
        known = {name: distinct_ids(chunk.texts[name], given.name) for name in ids}
    ours, theirs = join_columns(context, own.ids, ids, (own.name, given.name))
    numbers = {name: at for at, name in enumerate(known[theirs])}
    if unknown := [name for name in own.ids[ours] if name not in numbers]:
        raise InputError(
            _("{name} lacks the site {site}.", name=given.name, site=quoted(unknown[0])), "sites"
        )
    places = chunk.numbers[place[0]], chunk.numbers[place[1]]
    return Sites(given.name, known, places), np.array([numbers[n] for n in own.ids[ours]])[codes]


def _check_cells(
    context: Context, cells: Indices, size: int, name: str, *, is_openquake: bool
) -> None:
    is_given = np.zeros(size, dtype=bool)
    is_given[cells] = True
    if is_given.sum() < len(cells):
        raise InputError(_("{name} has two rows for the same site and event.", name=name), "fields")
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
            _("{gap} OpenQuake leaves out weak shaking, so those were taken as zero.", gap=gap)
        )
