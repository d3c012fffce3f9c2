"""A scenario with one intensity per asset: from the inventory's columns, or the same for all."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.numbers import MISSING_WORDS
from fragcat_catalog.measures import Intensity, Measure, MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_quantity, parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.assets import Assets, indexed
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.hazards import Rows, Seen, need_of_any
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.scenario import (
    MeasureColumn,
    Scenario,
    converted,
    is_no_data,
)
from fragcat_compute.queries.portfolio.site_matching import Examples


class SameIntensity(Scenario):
    def __init__(self, context: Context, request: PortfolioInput) -> None:
        with blaming("at"):
            self._given = [Intensity.parse(text) for text in request.at]
        if len({one.measure for one in self._given if one.measure and one.unit}) < len(request.at):
            raise InputError(_("Give each measure once, with its unit, as in 'PGA=0.3 g'."), "at")
        columns = [MeasureColumn(str(one.measure), one.measure, one.unit) for one in self._given]
        super().__init__(context, columns, _("the scenario"), request)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        super().prepare(context, models, examples)
        self._values = np.zeros((len(self.columns), len(models.terms)))
        for at, (given, named) in enumerate(zip(self._given, self.measures, strict=True)):
            for number in self.terms_on(at):
                term = models.terms[number]
                measure = (
                    Measure(name="SA", period=named.period, unit="g")
                    if term.route
                    else term.model.measure
                )
                with blaming("at"):
                    self._values[at, number] = given.value_in(measure)

    def read(self, rows: Rows, column: int, part: Indices, seen: Seen) -> Floats:
        return np.asarray(self._values[column].take(rows.terms[part]))


class OwnIntensities(Scenario):
    def __init__(
        self,
        context: Context,
        table: LargeTable,
        columns: Sequence[MeasureColumn],
        request: PortfolioInput,
    ) -> None:
        super().__init__(context, columns, _("the inventory"), request)
        self._has_unit_column = "unit" in table.units
        names = [column.name for column in columns]
        # Cells such as '0.3 g' are much slower to read, so that is done only if the file starts so.
        worded = _starting_with_units(table, names)
        self.numeric = [name for name in names if name not in worded]
        self.text = [*worded, *["unit"] * self._has_unit_column]
        if self._has_unit_column and len(columns) > 1:
            raise InputError(_("With a column per measure, put each unit in its heading."), "unit")

    @property
    def read_as(self) -> dict[str, str]:
        found = {column.name: str(column.measure or column.name) for column in self.columns}
        return found | ({"unit": "unit"} if self._has_unit_column else {})

    def wanted(self, context: Context, key: Key) -> Wanted:
        if not key.measure:
            return super().wanted(context, key)
        own = MeasureName.parse(key.measure).require_period()
        if not (named := [one for one in self.measures or [own] if one.matches(own)]):
            raise InputError(
                _("Its measure is {measure}, but no column holds that measure.", measure=own)
            )
        return Wanted(need_of_any(named, _("the inventory")), False)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        super().prepare(context, models, examples)
        self._units = [column.unit for column in self.columns]
        for at, column in enumerate(self.columns):
            is_bare = column.unit is None and not self._has_unit_column
            if is_bare and column.measure and column.name in self.numeric:
                self.require_one_unit(at)
            scales = {models.terms[term].model.measure.scale for term in self.terms_on(at)}
            if is_bare and len(scales) == 1:
                self._units[at] = scales.pop()
        for key, number in models.keys.items() if not self.measures else ():
            if len({models.terms[term].model.measure for term in models.terms_of(number)}) > 1:
                raise InputError(
                    _(
                        "{key} is a mixture of measures or units. Give a column for each measure.",
                        key=key,
                    ),
                    "measure",
                )

    def read(self, rows: Rows, column: int, part: Indices, seen: Seen) -> Floats:
        assets, at, terms = rows.assets, rows.positions[part], rows.terms[part]
        name, factors = self.columns[column].name, self.factors[column][terms]
        units = None
        if name in self.numeric:
            values = assets.chunk.numbers[name][at]
        else:
            values, units = _quantities(assets, name, at)
        if self._has_unit_column:
            beside = assets.chunk.texts["unit"].take(at)
            units = beside if units is None else pc.if_else(pc.equal(units, ""), beside, units)
        is_bare, is_missing = (
            self.columns[column].unit is None,
            is_no_data(values, self._units[column]),
        )
        if units is not None:
            codes, symbols = indexed(units)
            is_bare &= "" in symbols
            for code, own in groups_of(codes):
                if symbols[code]:
                    factors[own] = np.nan
                    with suppress(InputError):
                        unit = parse_unit(symbols[code])
                        factors[own] = self.factors_from(unit)[terms[own]]
                        is_missing[own] = is_no_data(values[own], unit)
        seen.bare_numbers |= is_bare
        if is_missing.any():
            values = self._without_markers(rows, part, name, values, is_missing)
        assets.refuse(at[np.isnan(factors)], name, _("its unit does not fit the asset's curve."))
        is_negative = (values < 0) & ~self.is_signed[terms]
        assets.refuse(at[is_negative], name, _("this measure cannot be negative."))
        return converted(values, factors)

    def _without_markers(
        self, rows: Rows, part: Indices, name: str, values: Floats, is_missing: np.ndarray
    ) -> Floats:
        empty = _("there is no intensity. Write 0 if that is meant.")
        self.lack(rows, part[np.isnan(values)], name, empty)
        for marker in np.unique(values[is_missing & ~np.isnan(values)]).tolist():
            problem = _("{marker:g} stands for no data, and is no intensity.", marker=marker)
            self.lack(rows, part[values == marker], name, problem)
        return np.where(is_missing, np.nan, values)


def _starting_with_units(table: LargeTable, names: Sequence[str]) -> list[str]:
    block = next(table.blocks([], names), None)
    texts = block[0]().texts if block else {}
    return [
        name
        for name, cells in texts.items()
        if pc.any(pc.match_substring_regex(cells[:2000], r"^-?[\d.]+ ?[a-df-zA-DF-Z%]")).as_py()
    ]


def _quantities(assets: Assets, name: str, rows: Indices) -> tuple[Floats, object]:
    codes, cells = indexed(assets.chunk.texts[name].take(rows))
    values, symbols = np.full(len(cells), np.nan), [""] * len(cells)
    for code, cell in enumerate(cells):
        try:
            values[code], unit = parse_quantity(cell)
            symbols[code] = unit.symbol if unit else ""
        except InputError as error:
            if cell.casefold() not in MISSING_WORDS and len(assets.chunk.faults) < 1000:
                assets.refuse(rows[codes == code], name, str(error))
    return values[codes], pa.array(symbols).take(codes)
