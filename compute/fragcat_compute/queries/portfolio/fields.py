"""A scenario of ground-motion fields: an intensity for each site, in one event or in many."""

from itertools import count, islice

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import BLOCK, Indices
from fragcat_compute.geography.nearest import EARTH_RADIUS_KM
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.field_files import FieldFile
from fragcat_compute.queries.portfolio.hazards import Rows, Seen
from fragcat_compute.queries.portfolio.layout import Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.scenario import Scenario, converted
from fragcat_compute.queries.portfolio.site_matching import Examples, SiteMatcher, Sites


class Fields(Scenario):
    can_be_swapped = False

    def __init__(
        self, context: Context, file: FieldFile, name: str, layout: Layout, request: PortfolioInput
    ) -> None:
        super().__init__(context, file.columns, _("the fields"), request)
        self._values, self._name = file.values, name
        self.events = _all_events(context, file, name, request.events)
        self.is_of_the_ground = not file.events
        distance = request.max_distance
        if distance is None and not file.sites.ids and "lon" in layout.roles:
            distance = _spacing(context, file.sites)
        matcher = SiteMatcher(context, file.sites, layout, distance)
        self.matchers, self.notes = [matcher], [matcher.note]

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        super().prepare(context, models, examples)
        self.require_fitting_units("fields")
        for at, column in enumerate(self.columns):
            if column.unit is None and len(self.terms_on(at)):
                self.require_one_unit(at)
                context.warn(
                    _(
                        "In the fields, {measure} has no unit, so it was read in the unit of the "
                        "curves.",
                        measure=column.measure,
                    )
                )

    def read(self, rows: Rows, column: int, part: Indices, seen: Seen) -> Floats:
        values = self._values[column, rows.sites[0][rows.positions[part]], 0]
        problem = _("{name} has no data at its place.", name=self._name)
        self.lack(rows, part[np.isnan(values)], None, problem)
        return converted(values, self.factors[column].take(rows.terms[part]))

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        """The means over the events. Assets that share a site and a curve are worked out once."""
        if not self.events:
            return super().evaluate(models, rows, seen)
        sites, floors = rows.sites[0][rows.positions], rows.assets.floor_m
        alike = sites * len(models.terms) + rows.terms if floors is None else rows.positions
        __, firsts, which = np.unique(alike, return_index=True, return_inverse=True)
        values = np.bincount(which, rows.assets.known_value[rows.positions] * rows.weights)
        depth, given = models.bank.depth, self._values.shape[2]
        means = np.empty((depth + len(models.shares), len(firsts)))
        for start in range(0, len(firsts), step := max(4 * BLOCK // given, 1)):
            part, own = slice(start, start + step), firsts[start : start + step]
            heights = None if floors is None else floors[rows.positions[own]]
            by_event = self._by_event(models, sites[own], rows.terms[own], heights, seen)
            means[:, part] = by_event.sum(axis=2) / len(self.events)
            seen.loss_by_event = seen.loss_by_event + values[part] @ by_event[depth]
        return means[:depth, which], means[depth:, which]

    def _by_event(
        self, models: Models, sites: Indices, terms: Indices, floors: Floats | None, seen: Seen
    ) -> Floats:
        given = self._values.shape[2]
        each, cells = np.repeat(terms, given), (sites[:, None] * given + np.arange(given)).ravel()

        def read(column: int, part: Indices) -> Floats:
            values = self._values[column].take(cells[part])
            return converted(values, self.factors[column].take(each[part]))

        heights = None if floors is None else np.repeat(floors, given)
        found = self.outputs(models, each, read, heights, seen)
        return np.concatenate(found).reshape(-1, len(terms), given)


def _all_events(context: Context, file: FieldFile, name: str, stated: int | None) -> list[str]:
    """Those with rows, and then those that the request says have none."""
    events = file.events
    if stated is not None and not (events and stated >= len(events)):
        raise InputError(
            _("{name} has {count:,} events already.", name=name, count=len(events))
            if events
            else _("{name} has no column of events.", name=name),
            "events",
        )
    numbers = (
        {int(e) for e in events} if all(e.isdecimal() and len(e) < 19 for e in events) else set()
    )
    # OpenQuake counts its events from 0.
    first = min(numbers, default=0) if not file.is_openquake else 0
    if stated is None and numbers and max(numbers) - first >= len(numbers):
        context.warn(
            _(
                "The events of {name} run from {first} to {last}, but only {count:,} have a row. "
                "The means are over those, so they are too high if the others did no damage. To "
                "count those too, set {--events} to the number of events.",
                name=name,
                first=first,
                last=max(numbers),
                count=len(events),
            )
        )
    taken = set(events)
    unused = (str(n) for n in count(first) if n not in numbers and str(n) not in taken)
    return [*events, *islice(unused, (stated or len(events)) - len(events))]


def _spacing(context: Context, sites: Sites) -> float | None:
    """The usual distance between neighbouring sites, in km, which covers the cells of a grid."""
    from scipy.spatial import KDTree

    if sites.places is None or len(sites.places[0]) < 2:
        return None
    lon, lat = np.radians(sites.places)
    points = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    chords = KDTree(points).query(points[:: len(points) // 5000 + 1], k=2)[0][:, 1]
    km = float(f"{EARTH_RADIUS_KM * np.median(chords):.3g}")
    context.warn(
        _(
            "No distance was given, so each asset takes the nearest site within {most:g} km, the "
            "spacing of {name}. To change that, set {--max-distance}.",
            most=km,
            name=sites.name,
        )
    )
    return km
