"""What every scenario does with its intensities: units, the Hazus method, floors and no data."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.openquake.measures import usual_unit
from fragcat_catalog.measures import KNOWN_MEASURES, Measure, MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.units import Unit, parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.queries.basics.plausibility import warn_if_impossible
from fragcat_compute.queries.classes.curve_choice import Need
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import METRE, G
from fragcat_compute.queries.earthquakes.hazus_response import hazus_response, response_on
from fragcat_compute.queries.earthquakes.response import outcome_of
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.hazards import (
    FLOOD_DEPTH,
    Hazards,
    Rows,
    Seen,
    need_of_any,
    position_of,
    spectrum_among,
)
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_matching import Examples

INTENSITY = "intensity"
UNTOUCHED = -np.inf
"""The intensity of an asset that the event does not reach. No curve gives it any damage."""

_SPELLINGS = {"psa03": "SA(0.3)", "psa10": "SA(1)", "psa30": "SA(3)", "water_depth": FLOOD_DEPTH}
_NO_DATA = [sign * n for sign in (1, -1) for n in (99, 99.9, 99.99, 255, 999, 999.9, 8888, 9998)]
_NO_DATA += [
    sign * n for sign in (1, -1) for n in (9999, 9999.9, 32767, 32768, 65535, 99999, 999999)
]
# In SI units. One of those numbers is a real intensity as long as it is below this.
_LARGEST = {"length": 25.0, "ratio": 1.0, "acceleration": 50.0, "velocity": 150.0, "force": np.inf}
_LARGEST |= dict.fromkeys(("pressure", "force per length", "momentum flux"), np.inf)

Read = Callable[[int, Indices], Floats]
"""Given a column and some rows: their values, in the units that their terms take."""


@dataclass(frozen=True)
class MeasureColumn:
    name: str
    measure: MeasureName | None
    """None for the plain intensity column, which is on whatever its asset's curve is on."""
    unit: Unit | None


def measure_columns(
    units: Mapping[str, str | None], request: PortfolioInput
) -> list[MeasureColumn]:
    """The columns headed by a well-known measure, or by the one that the request names."""
    with blaming("measure"):
        wanted = MeasureName.parse(request.measure).require_period() if request.measure else None
    found = []
    for name, unit in units.items():
        measure = wanted if name == INTENSITY else _measure_in(name, wanted)
        if measure or name == INTENSITY:
            found.append(MeasureColumn(name, measure, stated_unit(name, unit, request)))
    if len(found) > 1 and INTENSITY in units:
        others = listed([column.name for column in found if column.name != INTENSITY])
        raise InputError(
            _(
                "The table has both intensity and {others}. Remove one, or leave it out with "
                '{--column}, as in "intensity=".',
                others=others,
            ),
            "file",
        )
    if len({column.measure for column in found}) < len(found):
        names = listed([column.name for column in found])
        raise InputError(
            _("Two of the columns {names} hold the same measure.", names=names), "file"
        )
    return found


def _measure_in(name: str, wanted: MeasureName | None) -> MeasureName | None:
    text = re.sub(r"^p?sa_?(\d+)[._](\d+)s?$", r"sa(\1.\2)", name.removeprefix("gmv_"))
    try:
        measure = MeasureName.parse(_SPELLINGS.get(text, text).replace("_", " ")).require_period()
    except InputError:
        return None
    if wanted:
        return measure if measure.matches(wanted) else None
    is_known = measure.name in KNOWN_MEASURES or name.startswith("gmv_") or usual_unit(measure)
    return measure if is_known else None


def stated_unit(name: str, own: str | None, request: PortfolioInput) -> Unit | None:
    with blaming("unit"):
        stated = [parse_unit(text) for text in (own, request.unit) if text]
    if len({one.size for one in stated}) > 1 and stated[0].dimension == stated[1].dimension:
        raise InputError(
            _(
                "The heading of {name} says {unit}, but {--unit} is {given}.",
                name=name,
                unit=own,
                given=request.unit,
            ),
            "unit",
        )
    return next(iter(stated), None)


def is_no_data(values: Floats, unit: Unit | None) -> np.ndarray:
    """The numbers that programs write in place of an empty cell, such as -9999 and 9.97e36."""
    found, large = np.isnan(values), np.flatnonzero(np.abs(values) > 98)
    if len(large):
        own = values[large]
        size, limit = (unit.size, _LARGEST.get(unit.dimension, 0)) if unit else (1.0, 9000.0)
        is_marker = np.isin(own.round(2), _NO_DATA) & ((own < -998) | (np.abs(own) * size > limit))
        found[large] = is_marker | (np.abs(own) > 1e15) | (own < -9000)
    return found


def converted(values: Floats, factors: Floats) -> Floats:
    """Rounded as a single lookup's are, so that 5 %g lands exactly on a limit of 0.05 g."""
    if (factors == 1).all():
        return values
    exact = values * factors
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        scale = 10.0 ** (13 - np.floor(np.log10(np.abs(exact))))
        is_kept = (factors == 1) | (scale > 1e22) | np.isinf(exact)
        return np.where(is_kept, exact, np.rint(exact * scale) / scale)


class Scenario(Hazards):
    """It has columns of intensities, whatever they are read from."""

    is_of_the_ground = False
    """Whether a flood depth of zero is dry land, even for an asset with no height of its floor."""
    can_be_swapped = True

    def __init__(
        self,
        context: Context,
        columns: Sequence[MeasureColumn],
        source: str,
        request: PortfolioInput,
    ) -> None:
        self.columns, self._source, self.fills_gaps = columns, source, request.no_data_as_zero
        self.measures = [column.measure for column in columns if column.measure]
        self._spectrum = spectrum_among(self.measures)
        self.has_spectrum = bool(self._spectrum) and not context.follows("portfolio-pga")

    def wanted(self, context: Context, key: Key) -> Wanted:
        if self.measures:
            return Wanted(need_of_any(self.measures, self._source), self.has_spectrum)
        unit = self.columns[0].unit
        subject = _("an intensity in {unit}", unit=unit.symbol) if unit else _("a bare intensity")

        def fits(measure: Measure) -> bool:
            return unit is None or unit.dimension == measure.scale.dimension

        return Wanted(Need(fits, subject, "measure", False), False)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        terms, by_hazus = models.terms, len(self.columns)
        self._scales = [G if term.route else term.model.measure.scale for term in terms]
        self.column_of = np.array(
            [
                by_hazus
                if t.route
                else position_of(t.model.measure, self.measures)
                if self.measures
                else 0
                for t in terms
            ]
        )
        self.factors = [self.factors_from(column.unit) for column in self.columns]
        self.is_signed = np.array([term.model.measure.signed for term in terms])
        self._per_metre = np.array(
            [
                METRE.factor_to(t.model.measure.scale) if t.model.measure.name == FLOOD_DEPTH else 0
                for t in terms
            ]
        )
        self.has_floods = bool(self._per_metre.any())
        firsts: dict[object, int] = {}
        self._first_alike = np.array(
            [
                firsts.setdefault(t.route and (t.route.capacity_id, t.model.measure), at)
                for at, t in enumerate(terms)
            ]
        )

    def factors_from(self, unit: Unit | None) -> Floats:
        """For each term; NaN where the unit does not fit. A bare number is in the curve's unit."""
        return np.array(
            [
                1.0
                if unit is None
                else unit.size / s.size
                if s.dimension == unit.dimension
                else np.nan
                for s in self._scales
            ]
        )

    def terms_on(self, column: int) -> Indices:
        is_in_spectrum = self._spectrum is not None and column in self._spectrum
        by_hazus = (self.column_of == len(self.columns)) & is_in_spectrum
        return np.flatnonzero((self.column_of == column) | by_hazus)

    def require_one_unit(self, column: int) -> None:
        scales = {self._scales[term] for term in self.terms_on(column)}
        if len({scale.size for scale in scales}) > 1:
            units = sorted(scale.symbol for scale in scales)
            raise InputError(
                _(
                    "The column {column} has no unit, and its curves are in {units}. Put the unit "
                    "in its heading, as in {column} ({unit}).",
                    column=self.columns[column].name,
                    units=listed(units),
                    unit=units[0],
                ),
                "unit",
            )

    def require_fitting_units(self, field: str) -> None:
        for at, column in enumerate(self.columns):
            if column.unit and np.isnan(self.factors[at][self.terms_on(at)]).any():
                raise InputError(
                    _(
                        "{symbol} is not a unit of {measure}.",
                        symbol=column.unit.symbol,
                        measure=column.measure,
                    ),
                    field,
                )

    def read(self, rows: Rows, column: int, part: Indices, seen: Seen) -> Floats:
        """As `Read`. Where there is no data, it says so to the assets, and gives NaN."""
        raise NotImplementedError

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        floors = rows.assets.floor_m
        return self.outputs(
            models,
            rows.terms,
            lambda column, part: self.read(rows, column, part, seen),
            None if floors is None else floors[rows.positions],
            seen,
        )

    def lack(self, rows: Rows, part: Indices, column: str | None, problem: str) -> None:
        if not self.fills_gaps:
            rows.assets.lack(rows.positions[part], column, problem)
        else:
            rows.assets.without_data.append(rows.positions[part])

    def outputs(
        self, models: Models, terms: Indices, read: Read, floors_m: Floats | None, seen: Seen
    ) -> tuple[Floats, Floats]:
        intensity, columns = np.empty(len(terms)), self.column_of.take(terms)
        is_one = len(terms) and columns.min() == columns.max()
        for at, part in [(columns[0], np.arange(len(terms)))] if is_one else groups_of(columns):
            if self._spectrum and at == len(self.columns):
                short, long = (read(column, part) for column in self._spectrum)
                intensity[part] = self._by_hazus(models, terms[part], short, long, seen)
            else:
                intensity[part] = read(at, part)
        if self.has_floods and (floors_m is not None or self.is_of_the_ground):
            intensity = self._above_the_floor(terms, intensity, floors_m)
        is_felt = intensity > UNTOUCHED
        felt: Indices | slice = slice(None) if is_felt.all() else np.flatnonzero(is_felt)
        np.minimum.at(seen.lowest, terms[felt], intensity[felt])
        np.maximum.at(seen.highest, terms[felt], intensity[felt])
        intensity[~is_felt] = 0
        exceedance = models.bank.exceedance(terms, intensity)
        shares, is_capped = models.shares_at(terms, intensity, exceedance)
        seen.is_capped |= is_capped
        if not isinstance(felt, slice):
            exceedance[:, ~is_felt] = shares[:, ~is_felt] = 0
        return exceedance, shares

    def _above_the_floor(self, terms: Indices, depth: Floats, floors_m: Floats | None) -> Floats:
        """With a floor's height, the depth is the ground's, and so zero is dry."""
        per_metre = self._per_metre.take(terms)
        floors = np.full(len(terms), np.nan) if floors_m is None else floors_m
        is_dry = (per_metre > 0) & (depth <= 0) & (self.is_of_the_ground | ~np.isnan(floors))
        above = (depth - np.nan_to_num(floors) * per_metre).round(12)
        return np.where(is_dry, UNTOUCHED, np.where(per_metre > 0, above, depth))

    def _by_hazus(
        self, models: Models, terms: Indices, short: Floats, long: Floats, seen: Seen
    ) -> Floats:
        found, is_known = np.empty(len(terms)), (short >= 0) & (long >= 0)
        if not is_known.all():
            short, long = np.where(is_known, short, 0), np.where(is_known, long, 0)
        seen.note("strong", 0, np.maximum(short, long))
        if self.can_be_swapped:
            seen.note("swapped", 0, long - 1.5 * short, terms, short, long)
        for first, rows in groups_of(self._first_alike.take(terms)):
            term = models.terms[first]
            assert term.route
            sd = term.route.model.displacement(short[rows], long[rows])
            seen.note("displaced", first, sd)
            found[rows] = response_on(term.route.model, term.model.measure, sd)
        return np.where(is_known, found, UNTOUCHED)

    def conclude(self, context: Context, models: Models, seen: Seen) -> None:
        for (doubt, number), (score, *details) in sorted(seen.extremes.items()):
            route = models.terms[int(details[0]) if details else number].route
            if doubt == "strong":
                warn_if_impossible(context, Measure(name="SA", unit="g"), np.array([score]))
            elif route and doubt == "displaced":
                limits = 100 * route.model.yield_sd, 100 * route.model.ultimate_sd
                outcome_of(context, route.capacity_id, 100 * score, *limits)
            elif route and score > 0:
                hazus_response(context, route.capacity_id, route.model, *details[1:])
