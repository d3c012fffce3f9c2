"""From an inventory's classes to curves and losses, by the rules of the single lookups."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fragcat_catalog.errors import InputError, NotFoundError, listed
from fragcat_catalog.ids import id_key
from fragcat_catalog.records import BuildingClass, ClassMapping, Fragility, Vulnerability
from fragcat_catalog.records.building_class import STRUCTURAL
from fragcat_catalog.records.purpose import loss_type_of, peril_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _, term, terms
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import STRUCTURE, loss_type_named, peril_named
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.class_rules.attributes import code_level_of, occupancy_of
from fragcat_compute.queries.class_rules.building import Share
from fragcat_compute.queries.classes.building_choice import Building, borrowing, counterpart_of
from fragcat_compute.queries.classes.class_choice import (
    Class,
    ClassChoice,
    ClassInput,
    checked_code_level,
    code_as_stored,
    find_class,
    known_classes,
)
from fragcat_compute.queries.classes.curve_choice import (
    ClassCurve,
    Need,
    WeightedCurves,
    choose_curves,
    class_curves,
)
from fragcat_compute.queries.classes.hazus_route import HazusRoute, hazus_route, route_of_curve
from fragcat_compute.queries.classes.loss_parts import Part
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import DampingInput
from fragcat_compute.queries.earthquakes.hazus_response import is_a_response
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.loss_types import LOSS, OUTPUTS, role_of
from fragcat_compute.queries.portfolio.pricing import Pricing, with_namesakes
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga


@dataclass(frozen=True, eq=False)
class Term:
    """One curve with its losses. Keys share it, whatever their weights."""

    pinned: str
    model: NamedCurves
    parts: list[Part]
    route: HazusRoute | None = None
    """From a spectrum to the curve's measure, by the Hazus method."""
    site: str = ""
    floor_m: float | None = None


class Member(NamedTuple):
    """A term in the mixture that an asset stands for. Most assets have just one."""

    term: Term
    weight: float
    gives_states: bool = True
    """It is false for the curves of an asset's further loss types."""


class Wanted(NamedTuple):
    """What the hazard offers a curve."""

    need: Need
    has_spectrum: bool


class Matcher:
    def __init__(self, context: Context, request: PortfolioInput, layout: Layout) -> None:
        self.context, self.request, self.roles = context, request, layout.amounts.keys()
        self.pricing = Pricing(context, request, self.roles)
        self.scheme = request.scheme or (layout.source and layout.source.scheme)
        self.unused_types: dict[str, None] = {}
        """The loss types that have curves, but no column in the inventory."""
        self._mappings = {
            kind: (one.id, one.content.by_code()) for kind, one in _mappings(context, request)
        }
        self._found: dict[Any, list[Member]] = {}

    def members(self, key: Key, wanted: Wanted) -> list[Member]:
        if self._mappings:
            found = self._mapped(key, wanted)
        elif key.outcome and not key.outcome.problem:
            found = self._mixed(
                key._replace(occupancy=key.outcome.occupancy), key.outcome.classes, wanted
            )
        else:
            try:
                found = self._mixed(key, [Share(key.name, code_level_of(key.code_level))], wanted)
            except InputError:
                # A class that is complete as it stands needs none of the attributes.
                if key.outcome:
                    raise InputError(key.outcome.problem) from None
                raise
        states = {tuple(map(str.casefold, m.term.model.names)) for m in found if m.gives_states}
        if len(states) > 1:
            raise InputError(_("It is mapped to curves with different states."))
        return found

    def _mapped(self, key: Key, wanted: Wanted) -> list[Member]:
        """A mapping for one loss type comes before one for all."""
        groups, left, level = [], frozenset(OUTPUTS), code_level_of(key.code_level)
        for kind, (__, entries) in self._mappings.items():
            is_asked = kind in (None, STRUCTURE) or OUTPUTS[kind or STRUCTURE].role in self.roles
            if (own := entries.get(id_key(key.name))) and is_asked:
                shares = [Share(one.record, one.code_level or level, one.weight) for one in own]
                groups.append(self._mixed(key, shares, wanted, frozenset([kind]) if kind else left))
                left -= {kind}
        if not groups:
            name, entries = next(iter(self._mappings.values()))
            raise NotFoundError(
                _("The mapping {id} has no entry for this class.", id=name),
                None,
                near_matches(key.name, [own[0].code for own in entries.values()]),
            )
        first, *rest = sorted(groups, key=lambda members: members[0].term.model.is_mean_damage)
        return first + [one._replace(gives_states=False) for members in rest for one in members]

    def _mixed(
        self,
        key: Key,
        shares: Sequence[Share],
        wanted: Wanted,
        kinds: frozenset[str] = frozenset(OUTPUTS),
    ) -> list[Member]:
        found = []
        for share in shares:
            if not share.record:
                raise InputError(_("The class is empty."))
            # The asset's own name counts only where it can name a consequence.
            name = key.name if self.request.consequence else ""
            own = Key(
                name, key.scheme, "", occupancy_of(key.occupancy), *key[4:6], None, key.floor_m
            )
            asked = own, share._replace(weight=1), kinds
            if asked not in self._found:
                self._found[asked] = self._members_of(*asked, wanted)
            found += [one._replace(weight=one.weight * share.weight) for one in self._found[asked]]
        return found

    def _members_of(
        self, key: Key, share: Share, kinds: frozenset[str], wanted: Wanted
    ) -> list[Member]:
        scheme, of_class = key.scheme or self.scheme, None
        records = self._records(share.record, scheme)
        if not records or isinstance(records[0].content, BuildingClass):
            named = records[0].pinned if records else share.record
            choice, mixture, route = self._of_class(
                named, share, None if records else scheme, wanted
            )
            of_class = choice, len(mixture) == 1, route and route.model
            curves = [(curve, weight, route) for curve, weight in mixture]
        else:
            records = [_for(kinds, one) for one in records]
            curves = [(c, 1.0, route) for c, route in self._of_curves(records, kinds, wanted)]
        found: list[Member] = []
        own_types = {OUTPUTS[self.pricing.loss_type(curve)].name for curve, *__ in curves}
        barred = {output.name for kind, output in OUTPUTS.items() if kind not in kinds}
        for curve, weight, route in curves:
            own = OUTPUTS[self.pricing.loss_type(curve)].name
            priced = _without_other_perils(self.context, curve) if route else curve
            parts = [
                part
                for part in self.pricing.parts(
                    priced, key.occupancy, [share.record, key.name], of_class
                )
                if part.group in (own, LOSS) or role_of(part.group) in self.roles
                if part.group not in (barred | (own_types - {own} if not of_class else set()))
            ]
            model = curves_of(curve.id, curve.content)
            one = Term(curve.pinned, model, parts, route, key.site, key.floor_m)
            found.append(Member(one, weight, bool(of_class) or not found))
        return found

    def _records(self, name: str, scheme: str | None) -> list[Revision[Any]]:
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

    def _of_curves(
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

    def _of_class(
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


def _for(kinds: frozenset[str], record: Revision[Any]) -> Revision[Any]:
    """A vulnerability curve that names no loss type has that of the mapping which names it."""
    content = record.content
    if len(kinds) > 1 or not isinstance(content, Vulnerability) or loss_type_of(content):
        return record
    return replace(record, content=content.model_copy(update={"loss_type": min(kinds)}))


def _class(context: Context, named: str, scheme: str | None) -> Class:
    if "@" in named:
        return context.use(named, BuildingClass, "class")
    return find_class(context, validated(ClassInput, {"class": named, "scheme": scheme}))[0]


def _codes(context: Context, scheme: str | None) -> dict[str, str]:
    assets = (one.content.asset for one in known_classes(context))
    return {id_key(a.code): a.code for a in assets if a.code and scheme in (None, a.scheme)}


def _without_other_perils(context: Context, curve: Revision[Any]) -> Revision[Any]:
    """NEMA's curves name the damage ratios of debris flow, which would mislead in an earthquake."""
    own = getattr(curve.content, "consequence", None)
    if own is None or peril_of(context.consider(own).content, own) in (None, "earthquake"):
        return curve
    return replace(curve, content=curve.content.model_copy(update={"consequence": None}))


def _mappings(
    context: Context, request: PortfolioInput
) -> Iterator[tuple[str | None, Revision[ClassMapping]]]:
    """The mapping, or else those that its file had for each loss type. The one for all is last."""
    if not (name := request.mapping):
        return
    found: dict[str | None, str] = {}
    with suppress(NotFoundError):
        found[None] = context.peek(name).pinned
    for one in context.reader.ids_beginning(f"{name}.", "mapping", 100) if not found else ():
        words = [w for w in one[len(name) + 1 :].split(".") if w not in ("all", "*")]
        kinds = [loss_type_named(word) for word in words if peril_named(word) != "earthquake"]
        if len(kinds) < 2 and None not in kinds:
            found.setdefault(next(iter(kinds), None), one)
    for kind in (*OUTPUTS, None) if found else (None,):
        if kind in found or not found:
            yield kind, context.use(found.get(kind, name), ClassMapping, "mapping")
