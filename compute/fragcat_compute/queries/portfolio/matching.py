"""From an inventory's classes to curves and losses, by the rules of the single lookups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fragcat_catalog.errors import InputError, NotFoundError
from fragcat_catalog.ids import id_key
from fragcat_catalog.records import BuildingClass, Vulnerability
from fragcat_catalog.records.purpose import loss_type_of, peril_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import STRUCTURE
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.class_rules.attributes import code_level_of, occupancy_of
from fragcat_compute.queries.class_rules.building import Share
from fragcat_compute.queries.classes.hazus_route import HazusRoute
from fragcat_compute.queries.classes.loss_parts import Part
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.finding import Finder, Wanted
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.loss_types import LOSS, OUTPUTS, role_of
from fragcat_compute.queries.portfolio.mappings import mappings_of
from fragcat_compute.queries.portfolio.pricing import Pricing
from fragcat_compute.queries.portfolio.request import PortfolioInput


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


class Matcher:
    def __init__(self, context: Context, request: PortfolioInput, layout: Layout) -> None:
        self.context, self.request, self.roles = context, request, layout.amounts.keys()
        self.pricing = Pricing(context, request, self.roles)
        self.scheme = request.scheme or (layout.source.scheme if layout.source else None)
        self.finder = Finder(request, self.pricing, self.roles)
        self._mappings = {
            kind: (one.id, one.content.by_code()) for kind, one in mappings_of(context, request)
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
        records = self.finder.records(share.record, scheme)
        if not records or isinstance(records[0].content, BuildingClass):
            named = records[0].pinned if records else share.record
            choice, mixture, route = self.finder.of_class(
                named, share, None if records else scheme, wanted
            )
            of_class = choice, len(mixture) == 1, route.model if route else None
            curves = [(curve, weight, route) for curve, weight in mixture]
        else:
            records = [_for(kinds, one) for one in records]
            curves = [(c, 1.0, route) for c, route in self.finder.of_curves(records, kinds, wanted)]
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


def _for(kinds: frozenset[str], record: Revision[Any]) -> Revision[Any]:
    """A vulnerability curve that names no loss type has that of the mapping which names it."""
    content = record.content
    if len(kinds) > 1 or not isinstance(content, Vulnerability) or loss_type_of(content):
        return record
    return replace(record, content=content.model_copy(update={"loss_type": min(kinds)}))


def _without_other_perils(context: Context, curve: Revision[Any]) -> Revision[Any]:
    """NEMA's curves name the damage ratios of debris flow, which would mislead in an earthquake."""
    own = getattr(curve.content, "consequence", None)
    if own is None or peril_of(context.consider(own).content, own) in (None, "earthquake"):
        return curve
    return replace(curve, content=curve.content.model_copy(update={"consequence": None}))
