"""A building's curves and losses, and the way from the request's hazard to those curves."""

from dataclasses import dataclass, replace
from typing import Any

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.measures import Measure, MeasureName, peril_of_measure
from fragcat_catalog.records import Fragility
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries.classes.building_choice import Building, choose_building
from fragcat_compute.queries.classes.class_losses import class_parts
from fragcat_compute.queries.classes.conversion import Conversion, conversion_of, converted_site
from fragcat_compute.queries.classes.curve_choice import (
    Need,
    WeightedCurves,
    choose_curves,
    class_curves,
    need_of_hazard,
    need_of_intensity,
    need_of_measure,
)
from fragcat_compute.queries.classes.hazus_route import HazusRoute, hazus_route
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.loss_parts import Part
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.hazus_response import is_a_response
from fragcat_compute.queries.places.own_sites import site_name_of, sites_with_spectra
from fragcat_compute.queries.places.site_choice import only_earthquakes, read_site, spectrum_site
from fragcat_compute.queries.places.spectrum_site import is_on_the_spectrum
from fragcat_compute.queries.risks.sites import Site, SiteInput


@dataclass(frozen=True)
class ClassModel:
    building: Building
    curves: WeightedCurves
    parts: list[Part]
    covers: list[str]
    why: list[str]
    """How the curves were chosen, and then how the hazard reaches them."""
    hazus: HazusRoute | None
    conversion: Conversion | None
    records: list[str]
    """The revisions that describe the building."""

    @property
    def weights(self) -> list[float]:
        return [weight for __, weight in self.curves]

    def sites(self, context: Context, request: SiteInput) -> list[Site]:
        """The hazard on each curve's measure."""

        def site(curve_id: str, measure: Measure) -> Site:
            if self.hazus:
                return self.hazus.site(context, request, measure)
            if self.conversion:
                return converted_site(context, self.conversion, request, measure)
            return read_site(context, request, measure, curve_id)

        return [site(curve.id, curve.content.measure) for curve, __ in self.curves]


def class_model(context: Context, request: LookupInput) -> ClassModel:
    site, earlier_uses = spectrum_site(context, request), len(context.used)
    has_spectrum = site is not None or request.sa_short is not None
    by_spectrum = has_spectrum and not (request.conversion or request.measure)
    rule = site.hazard_map.content.code_rule if site and site.hazard_map else None
    building = choose_building(context, request, rule, by_spectrum=by_spectrum)
    choice, conversion, hazus = building.choice, None, None

    if request.conversion:
        conversion = conversion_of(context, request, choice, request, request.at)
    elif by_spectrum and _has_a_curve_on_response(context, building, request.component):
        hazus = hazus_route(context, building, request)
    measures = [curve.content.measure for __, curve in class_curves(context, choice)]
    perils = {peril_of_measure(measure.name) for measure in measures}
    if site and perils and perils.isdisjoint([None, "earthquake"]):
        raise only_earthquakes(measures[0], request.hazard_field)
    need = _need(context, request, hazus is not None, has_spectrum)
    curves, why = choose_curves(context, choice, request.component, need)
    if hazus:
        curves = [(_without_other_perils(context, curve), weight) for curve, weight in curves]
    else:
        building = replace(building, counterpart=None)
        if request.site and not has_spectrum and not conversion:
            _point_to_the_spectrum(context, request.site)

    if request.component != STRUCTURAL:
        context.warn(
            _(
                "These are the part's own damage states. They leave out that a ruined structure "
                "takes the part with it, which a lookup of the structure with an occupancy counts."
            )
        )
    is_damped = hazus or request.conversion == "capacity-spectrum"
    if (request.duration or request.elastic_damping) and not is_damped:
        context.warn(_("The duration and the damping count only in a capacity spectrum method."))

    parts, covers = (
        class_parts(
            context, request, choice, curves, request.component, hazus.model if hazus else None
        )
        if request.wants_losses
        else ([], [])
    )
    steps = hazus.why if hazus else [conversion.why] if conversion else []
    records = list(dict.fromkeys(context.used[earlier_uses:]))
    return ClassModel(building, curves, parts, covers, [why, *steps], hazus, conversion, records)


def _has_a_curve_on_response(context: Context, building: Building, component: str) -> bool:
    curves = class_curves(context, building.choice)
    return any(link.role == component and is_a_response(c.content.measure) for link, c in curves)


def _need(context: Context, request: LookupInput, by_hazus: bool, has_spectrum: bool) -> Need:
    if request.conversion:
        return need_of_measure(MeasureName("SD"), "conversion")
    if by_hazus:
        subject = "SD" if request.component != "nonstructural-acceleration" else "PFA"
        return Need(is_a_response, subject, request.hazard_field)
    if request.sa_short is not None:
        raise InputError(
            _(
                "The Hazus method needs a class with a curve on SD, and with a capacity curve or "
                "a counterpart. Give an intensity instead."
            ),
            "sa_short",
        )
    if request.at is not None:
        return need_of_intensity(request.at)
    if not has_spectrum:
        return need_of_hazard(context, request)
    if named := request.typed_measure():
        return need_of_measure(named, "measure")
    return Need(is_on_the_spectrum, listed(["PGA", "SA"], "or"), request.hazard_field)


def _without_other_perils(context: Context, curve: Revision[Any]) -> Revision[Any]:
    """NEMA's curves name the damage ratios of debris flow, which would mislead at a place."""
    record = curve.content
    if not isinstance(record, Fragility) or record.consequence is None:
        return curve
    if context.consider(record.consequence).content.hazard in (None, "earthquake"):
        return curve
    return replace(curve, content=record.model_copy(update={"consequence": None}))


def _point_to_the_spectrum(context: Context, site_id: str) -> None:
    name = site_name_of(context.peek(site_id).id)
    if name in sites_with_spectra(context.reader.ids_beginning(f"{name}.", "hazard", 100)):
        context.warn(
            _(
                "This site has a spectrum too. For the Hazus method, give the site as {name}.",
                name=name,
            )
        )
