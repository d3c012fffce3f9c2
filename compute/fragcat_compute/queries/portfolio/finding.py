"""The curves that a name in an inventory stands for, under a given hazard."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from fragcat_catalog.errors import InputError, NotFoundError, listed
from fragcat_catalog.ids import id_key
from fragcat_catalog.records import BuildingClass, Fragility
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.records.purpose import peril_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _, term, terms
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import STRUCTURE
from fragcat_compute.queries.class_rules.building import Share
from fragcat_compute.queries.classes.building_choice import Building, borrowing, counterpart_of
from fragcat_compute.queries.classes.class_choice import (
    Class,
    ClassChoice,
    ClassInput,
    checked_code_level,
    find_class,
    known_classes,
)
from fragcat_compute.queries.classes.class_traits import code_as_stored
from fragcat_compute.queries.classes.curve_choice import (
    ClassCurve,
    Need,
    WeightedCurves,
    choose_curves,
    class_curves,
)
from fragcat_compute.queries.classes.hazus_route import HazusRoute, hazus_route, route_of_curve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import DampingInput
from fragcat_compute.queries.earthquakes.hazus_response import is_a_response
from fragcat_compute.queries.portfolio.loss_types import OUTPUTS
from fragcat_compute.queries.portfolio.pricing import Pricing, with_namesakes
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga


class Wanted(NamedTuple):
    """What the hazard offers a curve."""

    need: Need
    has_spectrum: bool


class Finder:
    def __init__(self, request: PortfolioInput, pricing: Pricing, roles: Collection[str]) -> None:
        self.context, self.request = pricing.context, request
        self.pricing, self.roles = pricing, roles
        self.unused_types: dict[str, None] = {}
        """The loss types that have curves, but no column in the inventory."""

    def records(self, name: str, scheme: str | None) -> list[Revision[Any]]:
        """None stand for a class code. A class is never guessed from words, as a lookup may."""
        collection, context = self.request.collection, self.context
        reference = f"{collection}.{name}" if collection else name
        is_an_id = bool(collection) or "." in name or "@" in name
        if is_an_id and (found := with_namesakes(context, reference)):
            return found
        codes = context.once(("codes", scheme), lambda: _codes(context, scheme))
        if not collection and (id_key(name) in codes or id_key(code_as_stored(name)) in codes):
            return []
        try:
            return with_namesakes(context, reference) or [context.peek(reference)]
        except NotFoundError as error:
            if is_an_id:
                raise
            near = near_matches(name, list(codes.values())) + error.suggestions
            fault = (
                _(
                    "No record has that id, and no class in the {scheme} scheme has that code.",
                    scheme=scheme,
                )
                if scheme
                else _("No record has that id, and no class has that code.")
            )
            raise NotFoundError(fault, None, near) from None

    def of_curves(
        self, records: Sequence[Revision[Any]], kinds: frozenset[str], wanted: Wanted
    ) -> list[tuple[Revision[Any], HazusRoute | None]]:
        """One curve for each loss type. The first gives the asset's damage states."""
        context, loss_type = self.context, self.pricing.loss_type
        curves = [one for one in records if isinstance(one.content, ClassCurve)]
        if not curves or not self.pricing.has_types:
            curves = [context.use(records[0].pinned, ClassCurve, "class")]
        curves = [one for one in curves if loss_type(one) in kinds] or curves
        routes = {
            one.id: route_of_curve(context, one)
            for one in curves
            if wanted.has_spectrum and is_a_response(one.content.measure)
        }
        fitting = [c for c in curves if routes.get(c.id) or wanted.need.fits(c.content.measure)]
        perils = list(dict.fromkeys(peril_of(one.content, one.id) for one in fitting))
        peril = "earthquake" if "earthquake" in perils else next(filter(None, perils), None)
        if others := [one for one in perils if one not in (None, peril)]:
            context.warn(
                _(
                    "A run covers one peril, here {hazard}. For {others}, run it again with "
                    "{--measure} set to that peril's measure.",
                    hazard=term("hazard", peril),
                    others=listed(terms("hazard", others)),
                )
            )
        curves = [c for c in curves if not peril or peril_of(c.content, c.id) in (None, peril)]
        counted = [one for one in curves if OUTPUTS[loss_type(one)].role in self.roles]
        counted += [
            c
            for c in curves
            if c not in counted and isinstance(c.content, Fragility) and loss_type(c) == STRUCTURE
        ]
        self.unused_types |= dict.fromkeys(loss_type(c) for c in curves if c not in counted)
        by_type: dict[str, Revision[Any]] = {}
        for one in sorted(counted or curves, key=lambda c: c not in fitting):
            by_type.setdefault(loss_type(one), one)
        if unfit := [one for one in by_type.values() if one not in fitting]:
            raise InputError(
                _(
                    "{id} is on {measure}, but there is only {subject}. Measures do not convert.",
                    id=unfit[0].id,
                    measure=unfit[0].content.measure,
                    subject=wanted.need.subject,
                )
            )
        chosen = [by_type[kind] for kind in OUTPUTS if kind in by_type]
        chosen.sort(key=lambda one: not isinstance(one.content, Fragility))
        for one in chosen:
            warn_if_equivalent_pga(context, context.use(one.pinned, ClassCurve, "class"))
        return [(one, routes.get(one.id)) for one in chosen]

    def of_class(
        self, named: str, share: Share, scheme: str | None, wanted: Wanted
    ) -> tuple[ClassChoice, WeightedCurves, HazusRoute | None]:
        context = self.context

        def find() -> tuple[ClassChoice, WeightedCurves, HazusRoute | None]:
            found = context.once(("class", named, scheme), lambda: _class(context, named, scheme))
            building, route = self._building(found, share, wanted.has_spectrum), None
            on_response = (
                link.role == STRUCTURAL and is_a_response(curve.content.measure)
                for link, curve in class_curves(context, building.choice)
            )
            if wanted.has_spectrum and any(on_response):
                route = hazus_route(context, building, DampingInput())
            need = Need(is_a_response, "SD", "measure") if route else wanted.need
            curves, __ = choose_curves(context, building.choice, STRUCTURAL, need)
            return building.choice, curves, route

        asked = named, scheme, share, wanted.need.subject, wanted.has_spectrum
        return context.once(("class curves", *asked), find)

    def _building(self, found: Class, share: Share, has_spectrum: bool) -> Building:
        """The request's code level is only for the classes that have levels."""
        lender = None
        if has_spectrum and share.lender:
            lender = self.context.use(share.lender, BuildingClass, "class")
        elif has_spectrum:
            lender = counterpart_of(self.context, found, None)
        has_levels = (lender or found).content.code_levels
        level = share.code_level or (self.request.code_level if has_levels else None)
        # A level that was set for the lender is not the class's own.
        is_own = found.content.code_levels or not (lender or share.lender)
        choice = ClassChoice(found, checked_code_level(found, level) if is_own else None, [])
        if lender is None:
            return Building(choice)
        building = borrowing(choice, lender, level)
        self.pricing.covers |= dict.fromkeys(building.level_why)
        return building


def _class(context: Context, named: str, scheme: str | None) -> Class:
    if "@" in named:
        return context.use(named, BuildingClass, "class")
    return find_class(context, validated(ClassInput, {"class": named, "scheme": scheme}))[0]


def _codes(context: Context, scheme: str | None) -> dict[str, str]:
    assets = (one.content.asset for one in known_classes(context))
    return {id_key(a.code): a.code for a in assets if a.code and scheme in (None, a.scheme)}
