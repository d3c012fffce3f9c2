"""From a site's spectra to a building's displacement, by the Hazus method."""

from dataclasses import dataclass
from typing import Any

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import BuildingClass, Capacity
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded
from fragcat_compute.earthquakes.hazus_method import HazusBuilding
from fragcat_compute.queries.classes.building_choice import Building, borrowing, counterpart_of
from fragcat_compute.queries.classes.class_choice import ClassChoice, linked
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import DampingInput
from fragcat_compute.queries.earthquakes.hazus_response import (
    displacement_under,
    hazus_building,
    is_a_response,
    response_on,
)
from fragcat_compute.queries.places.site_choice import read_site, spectrum_site
from fragcat_compute.queries.places.spectrum_site import SpectrumSite
from fragcat_compute.queries.risks.sites import Site, SiteInput

LEANS_HIGH = "rates-lean-high"


@dataclass(frozen=True)
class HazusRoute:
    building: Building
    capacity_id: str
    model: HazusBuilding
    why: list[str]

    def site(self, context: Context, request: SiteInput, measure: Measure) -> Site:
        """The hazard on SD, or on PFA for the parts that feel the building's acceleration."""
        site = spectrum_site(context, request)
        if site is None:
            raise InputError(_("The Hazus method needs a place or a spectrum."), "site")
        warn_of_double_scatter(context)
        return context.once((site, self.model, measure), lambda: self.hazard_at(site, measure))

    def hazard_at(self, site: SpectrumSite, measure: Measure) -> Site:
        return site.hazard_of(
            lambda spectra: response_on(
                self.model, measure, displacement_under(self.model, spectra)
            )
        )


def warn_of_double_scatter(context: Context) -> None:
    said = _(
        "These rates lean high: Hazus's curves hold the scatter of ground motion, and the "
        "hazard counts it again."
    )
    context.warn(coded(LEANS_HIGH, said))


def hazus_route(context: Context, building: Building, damping: DampingInput) -> HazusRoute | None:
    """None if the building has no capacity curve."""
    capacity = linked(context, building.with_capacity, "capacity", Capacity)
    if capacity is None:
        return None
    model, why = hazus_building(context, capacity, damping)
    borrowed = building.counterpart.why if building.counterpart else []
    return HazusRoute(building, capacity.id, model, [*borrowed, why])


def site_for_curve(
    context: Context, request: SiteInput, curve: Revision[Any]
) -> tuple[Site, HazusRoute | None]:
    """A site's hazard for one curve. One on SD takes the capacity curve of its class."""
    measure = curve.content.measure
    by_hazus = is_a_response(measure) and not request.measure and spectrum_site(context, request)
    if by_hazus and (route := route_of_curve(context, curve)):
        return route.site(context, request, measure), route
    return read_site(context, request, measure, curve.id), None


def classes_of_curve(context: Context, curve: Revision[Any]) -> list[ClassChoice]:
    """Each class and code level that the curve serves."""

    def levels_of(one: Revision[Any]) -> list[str | None]:
        links, key = getattr(one.content, "served_by", ()), id_key(curve.id)
        own = [link for link in links if id_key(Reference.parse(link.record).id) == key]
        return [*dict.fromkeys(link.code_level for link in own)]

    classes: list[Revision[Any]] = [*filter(levels_of, context.pinned(BuildingClass))]
    classes = classes or context.reader.linking_to(curve.id)
    return [ClassChoice(one, level, []) for one in classes for level in levels_of(one)]


def route_of_curve(context: Context, curve: Revision[Any]) -> HazusRoute | None:
    routes: dict[str, HazusRoute] = {}
    for choice in classes_of_curve(context, curve):
        lender = counterpart_of(context, choice.revision, None)
        building = borrowing(choice, lender, choice.code_level) if lender else Building(choice)
        if route := hazus_route(context, building, DampingInput()):
            routes.setdefault(route.capacity_id, route)
    if len(routes) > 1:
        raise InputError(
            _(
                "{id} goes with several capacity curves: {capacities}. Look up one of its classes "
                "instead.",
                id=curve.id,
                capacities=listed(list(routes)),
            ),
            "id",
        )
    for route in routes.values():
        context.use(route.building.choice.revision.pinned, BuildingClass, "id")
        return route
    return None
