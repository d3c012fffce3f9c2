"""A scenario from a map of intensities: a ShakeMap or a raster."""

import numpy as np

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.gis.intensity_maps import IntensityMap
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.hazards import Rows, Seen
from fragcat_compute.queries.portfolio.layout import Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.scenario import (
    MeasureColumn,
    Scenario,
    converted,
    is_no_data,
    stated_unit,
)
from fragcat_compute.queries.portfolio.site_matching import Examples


class MapScenario(Scenario):
    is_of_the_ground = True
    can_be_swapped = False

    def __init__(
        self,
        context: Context,
        grid: IntensityMap,
        name: str,
        field: str,
        layout: Layout,
        request: PortfolioInput,
    ) -> None:
        if "lon" not in layout.roles:
            raise InputError(
                _("To take intensities from {name}, the inventory needs lon and lat.", name=name),
                field,
            )
        with blaming("measure"):
            named = MeasureName.parse(request.measure).require_period() if request.measure else None
        self._layers = [
            at
            for at, layer in enumerate(grid.layers)
            if not (named and layer.measure) or named.matches(layer.measure)
        ]
        if not self._layers:
            has = listed([layer.measure for layer in grid.layers])
            raise InputError(_("{name} has only {measures}.", name=name, measures=has), "measure")
        columns = [
            MeasureColumn(
                name, measure or named, stated_unit(name, unit.symbol if unit else None, request)
            )
            for measure, unit in (grid.layers[at] for at in self._layers)
        ]
        for option in ("measure", "unit"):
            if not all(getattr(column, option) for column in columns):
                raise InputError(
                    _(
                        "{name} does not say what it holds. Set {--measure} and {--unit}, such as "
                        "'flood depth' and m.",
                        name=name,
                    ),
                    option,
                )
        super().__init__(context, columns, name, request)
        self._grid, self._name, self._field, self.notes = grid, name, field, [grid.description]
        for warning in grid.warnings:
            context.warn(warning)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        super().prepare(context, models, examples)
        self.require_fitting_units("unit")

    def read(self, rows: Rows, column: int, part: Indices, seen: Seen) -> Floats:
        at, terms = rows.positions[part], rows.terms[part]
        lon, lat, is_placed = (one[at] for one in rows.assets.located())
        values = self._grid.sample(lon, lat, [self._layers[column]])[0]
        is_missing = is_no_data(values, self.columns[column].unit)
        is_missing |= (values < 0) & ~self.is_signed.take(terms)
        if is_missing.any():
            values, gaps = (
                np.where(is_missing, np.nan, values),
                np.flatnonzero(is_missing & is_placed),
            )
            is_inside = self._grid.covers(lon[gaps], lat[gaps])
            outside = _(
                "It is outside {name}, which covers {extent}.",
                name=self._name,
                extent=self._grid.extent,
            )
            self.lack(rows, part[gaps[~is_inside]], None, outside)
            empty = _("{name} has no data at its place.", name=self._name)
            self.lack(rows, part[gaps[is_inside]], None, empty)
        return converted(values, self.factors[column].take(terms))
