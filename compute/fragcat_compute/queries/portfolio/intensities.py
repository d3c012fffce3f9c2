"""A scenario with one intensity per asset: from the inventory's columns, or the same for all."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.measures import KNOWN_MEASURES, Intensity, MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.units import Unit, parse_quantity, parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.queries.classes.curve_choice import Need
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import Assets, indexed
from fragcat_compute.queries.portfolio.hazards import (
    Hazards,
    Rows,
    Seen,
    need_of_any,
    position_of,
    scenario_outputs,
)
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput

INTENSITY = "intensity"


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
        measure = wanted
        if name != INTENSITY:
            try:
                measure = MeasureName.parse(
                    re.sub(r"^gmv_", "", name).replace("_", " ")
                ).require_period()
            except InputError:
                continue
            if not (measure.matches(wanted) if wanted else measure.name in KNOWN_MEASURES):
                continue
        with blaming("unit"):
            stated = [parse_unit(text) for text in (unit, request.unit) if text]
        if len({one.size for one in stated}) > 1 and stated[0].dimension == stated[1].dimension:
            raise InputError(
                _(
                    "The heading of {name} says {unit}, but {--unit} is {given}.",
                    name=name,
                    unit=unit,
                    given=request.unit,
                ),
                "unit",
            )
        found.append(MeasureColumn(name, measure, next(iter(stated), None)))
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
    return found


def factors_to_curves(models: Models, unit: Unit | None) -> Floats:
    """For each term; NaN where the unit does not fit. A bare number is in the curve's unit."""
    scales = [term.model.measure.scale for term in models.terms]
    return np.array(
        [
            1.0 if unit is None else unit.size / s.size if s.dimension == unit.dimension else np.nan
            for s in scales
        ]
    )


def require_one_unit(models: Models, terms: Indices, column: str) -> None:
    units = {models.terms[term].model.measure.unit for term in terms}
    if len({parse_unit(unit).size for unit in units}) > 1:
        raise InputError(
            _(
                "The column {column} has no unit, and its curves are in {units}. Put the unit in "
                "its heading, as in {column} ({unit}).",
                column=column,
                units=listed(sorted(units)),
                unit=min(units),
            ),
            "unit",
        )


def converted(values: Floats, factors: Floats) -> Floats:
    """Rounded as a single lookup's are, so that 5 %g lands exactly on a limit of 0.05 g."""
    if (factors == 1).all():
        return values
    exact = values * factors
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        scale = 10.0 ** (13 - np.floor(np.log10(np.abs(exact))))
        return np.where((factors == 1) | (scale > 1e22), exact, np.rint(exact * scale) / scale)


class SameIntensity(Hazards):
    def __init__(self, typed: Sequence[str]) -> None:
        with blaming("at"):
            self._given = [Intensity.parse(text) for text in typed]
        self._measures = [one.measure for one in self._given if one.measure and one.unit]
        if len(set(self._measures)) < len(typed):
            raise InputError(_("Give each measure once, with its unit, as in 'PGA=0.3 g'."), "at")

    def need(self, context: Context, key: Key) -> Need:
        return need_of_any(self._measures, _("the scenario"))

    def prepare(self, context: Context, models: Models) -> None:
        measures = (term.model.measure for term in models.terms)
        with blaming("at"):
            self._values = np.array(
                [self._given[position_of(m, self._measures)].value_in(m) for m in measures]
            )

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        return scenario_outputs(models, rows.terms, self._values[rows.terms], seen)


class OwnIntensities(Hazards):
    def __init__(self, table: LargeTable, columns: Sequence[MeasureColumn]) -> None:
        self._columns, self._has_unit_column = columns, "unit" in table.units
        names = [column.name for column in columns]
        # Cells such as '0.3 g' are much slower to read, so that is done only if the file starts so.
        worded = [name for name in names if _starts_with_units(table, name)]
        self.numeric = [name for name in names if name not in worded]
        self.text = [*worded, *["unit"] * self._has_unit_column]
        if self._has_unit_column and len(columns) > 1:
            raise InputError(_("With a column per measure, put each unit in its heading."), "unit")

    def need(self, context: Context, key: Key) -> Need:
        first = self._columns[0]
        named = [column.measure for column in self._columns if column.measure]
        if key.measure:
            own = MeasureName.parse(key.measure).require_period()
            named = [one for one in named or [own] if one.matches(own)]
            if not named:
                raise InputError(
                    _("Its measure is {measure}, but no column holds that measure.", measure=own)
                )
        if named:
            return need_of_any(named, _("the inventory"))
        unit = first.unit
        subject = _("an intensity in {unit}", unit=unit.symbol) if unit else _("a bare intensity")
        return Need(
            lambda m: unit is None or unit.dimension == m.scale.dimension, subject, "measure", False
        )

    def prepare(self, context: Context, models: Models) -> None:
        named = [column.measure for column in self._columns if column.measure]
        measures = [term.model.measure for term in models.terms]
        self._column_of = np.array([position_of(m, named) if named else 0 for m in measures])
        self._is_signed = np.array([measure.signed for measure in measures])
        self._factors = [factors_to_curves(models, column.unit) for column in self._columns]
        for at, column in enumerate(self._columns):
            if (
                column.unit is None
                and column.measure
                and column.name in self.numeric
                and not self._has_unit_column
            ):
                require_one_unit(models, np.flatnonzero(self._column_of == at), column.name)
        for key, terms in zip(
            models.keys, np.split(np.array(measures), models.first_terms[1:]), strict=True
        ):
            if not named and len({(str(m), m.unit) for m in terms}) > 1:
                raise InputError(
                    _(
                        "{key} is a mixture of measures or units. Give a column for each measure.",
                        key=key,
                    ),
                    "measure",
                )

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        intensity = np.empty(len(rows.terms))
        everything = [(0, np.arange(len(intensity)))]
        for at, part in groups_of(self._column_of[rows.terms]) if self._columns[1:] else everything:
            intensity[part] = self._read(
                models, at, rows.assets, rows.positions[part], rows.terms[part], seen
            )
        return scenario_outputs(models, rows.terms, intensity, seen)

    def _read(
        self, models: Models, at: int, assets: Assets, rows: Indices, terms: Indices, seen: Seen
    ) -> Floats:
        name, factors = self._columns[at].name, self._factors[at][terms]
        units = None
        if name in self.numeric:
            values = assets.chunk.numbers[name][rows]
        else:
            values, units = _quantities(assets, name, rows)
        if self._has_unit_column:
            beside = assets.chunk.texts["unit"].take(rows)
            units = beside if units is None else pc.if_else(pc.equal(units, ""), beside, units)
        is_bare = self._columns[at].unit is None
        if units is not None:
            codes, symbols = indexed(units)
            is_bare &= "" in symbols
            for code, part in groups_of(codes):
                if symbols[code]:
                    factors[part] = np.nan
                    with suppress(InputError):
                        factors[part] = factors_to_curves(models, parse_unit(symbols[code]))[
                            terms[part]
                        ]
        seen.bare_numbers |= is_bare
        assets.refuse(
            rows[np.isnan(values)], name, _("there is no intensity. Write 0 if that is meant.")
        )
        assets.refuse(rows[np.isnan(factors)], name, _("its unit does not fit the asset's curve."))
        assets.refuse(
            rows[(values < 0) & ~self._is_signed[terms]],
            name,
            _("this measure cannot be negative."),
        )
        return np.nan_to_num(converted(values, factors))


def _starts_with_units(table: LargeTable, name: str) -> bool:
    block = next(table.blocks([], [name]), None)
    cells = block[0]().texts[name][:2000] if block else []
    return len(cells) > 0 and bool(
        pc.any(pc.match_substring_regex(cells, r"^[\d.]+ ?[a-df-zA-DF-Z%]")).as_py()
    )


def _quantities(assets: Assets, name: str, rows: Indices) -> tuple[Floats, object]:
    codes, cells = indexed(assets.chunk.texts[name].take(rows))
    values, symbols = np.full(len(cells), np.nan), [""] * len(cells)
    for code, cell in enumerate(cells):
        try:
            values[code], unit = parse_quantity(cell)
            symbols[code] = unit.symbol if unit else ""
        except InputError as error:
            if cell and len(assets.chunk.faults) < 1000:
                assets.refuse(rows[codes == code], name, str(error))
    return values[codes], pa.array(symbols).take(codes)
