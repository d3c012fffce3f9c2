"""What the damage on a curve costs: by the asset's occupancy, or by consequence records."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fragcat_catalog.curation.namesakes import namesakes
from fragcat_catalog.errors import InputError, NotFoundError, listed, quoted
from fragcat_catalog.ids import Reference
from fragcat_catalog.records import Consequence, Fragility
from fragcat_catalog.records.consequence import RATIO_UNITS, ByState
from fragcat_catalog.records.purpose import loss_type_of, loss_types_of, peril_of, rows_for
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import STRUCTURE
from fragcat_compute.earthquakes.hazus_method import HazusBuilding
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.classes import loss_parts
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.classes.class_losses import LossInput, parts_of_class_curve
from fragcat_compute.queries.classes.loss_parts import Part, curve_parts
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.loss_types import (
    CASUALTIES,
    CONTENTS_LOSS,
    DEATHS,
    LOSS,
    NONSTRUCTURAL_LOSS,
    OUTPUTS,
)
from fragcat_compute.queries.portfolio.request import PortfolioInput

Curve = Revision[Any]
OfClass = tuple[ClassChoice, bool, HazusBuilding | None]
"""A curve's class, whether the curve is its only one, and its building in the Hazus method."""

_ENDINGS = ("", ".losses", "-Cost", ".fatalities", ".injured", ".homeless")
HAZUS_OCCUPANCY = re.compile(r"[A-Za-z]{3}\d+")
_DEATH = re.compile(r"severity 4|deaths?|fatalities")


def with_namesakes(context: Context, reference: str) -> list[Revision[Any]]:
    """The record of this id, and those that share its name but not its loss type or its peril."""
    found = {}
    with suppress(NotFoundError):
        own = context.peek(reference)
        if own.content.kind == "building class":
            return [own]
        found[own.id] = own
    if "@" not in reference:
        others = context.once(
            ("namesakes", reference), lambda: namesakes(context.reader, reference)
        )
        found |= {one.id: context.peek(one.id) for one in others if one.id not in found}
    return list(found.values())


class Pricing:
    """Each part's group is the name of its output, such as `loss` or `deaths`."""

    def __init__(self, context: Context, request: PortfolioInput, roles: Collection[str]) -> None:
        self.context, self.request, self._roles = context, request, roles
        self.has_types = not context.follows("portfolio-loss-types")
        self.covers: dict[str, None] = {}
        self.tags: dict[str, None] = {}
        """The cells of the occupancy column that were not used as an occupancy."""
        self.used: set[str] = set()
        """Which of the inputs occupancy and consequence gave some ratios."""
        if (start := request.consequence) and not (
            self._records(start) or context.reader.ids_beginning(f"{start}.", "consequence", 1)
        ):
            with suppress(NotFoundError):
                context.peek(start)
                context.use(start, Consequence, "consequence")
            raise NotFoundError(
                _("There is no consequence record or collection {name}.", name=quoted(start)),
                "consequence",
                context.reader.near_ids(start),
            )

    def loss_type(self, curve: Curve) -> str:
        found = loss_type_of(curve.content) if self.has_types else None
        # Hazus prices its non-structural curves as shares of the whole building.
        is_of_the_whole = found == "non-structural" and not _states_its_type(curve)
        return STRUCTURE if found is None or is_of_the_whole else found

    def parts(
        self, curve: Curve, occupancy: str, names: Sequence[str], of_class: OfClass | None
    ) -> list[Part]:
        """`names` are the curve's and the asset's."""
        is_priced = isinstance(curve.content, Fragility)
        is_building = self.loss_type(curve) == STRUCTURE
        if is_priced and is_building and (found := self._by_use(curve, occupancy, of_class)):
            return self._of_the_whole(found)
        if not is_priced or not self.request.consequence:
            found = self._of_lookup(curve, None, of_class)
            return self._of_the_whole(found) if of_class and not _states_its_type(curve) else found
        bare = replace(curve, content=curve.content.model_copy(update={"consequence": None}))
        own = [p for one in self._consequences(curve, names) for p in self._priced(curve, one)]
        self.used.add("consequence")
        rest = self._of_lookup(bare, None, of_class)
        return own + [part for part in rest if part.group not in {one.group for one in own}]

    def _by_use(self, curve: Curve, cell: str, of_class: OfClass | None) -> list[Part] | None:
        for occupancy in dict.fromkeys(filter(None, [cell, self.request.occupancy])):
            try:
                parts = self._of_lookup(curve, occupancy, of_class)
            except InputError as error:
                has_others = self.request.consequence or (
                    curve.content.consequence and not isinstance(error, NotFoundError)
                )
                is_meant = HAZUS_OCCUPANCY.fullmatch(cell) and not has_others
                if error.field != "occupancy" or occupancy == self.request.occupancy or is_meant:
                    raise
                self.tags[cell] = None
            else:
                self.used.add("occupancy")
                self._warn_as_a_lookup(curve)
                return parts
        return None

    def _warn_as_a_lookup(self, curve: Curve) -> None:
        """A lookup also gives the mean of the curve's own damage ratios, with its warnings."""
        if curve.content.consequence is None:
            return
        own = self.context.aside()
        damage_ratios(own, curve, None)
        said = _("That ratio is a single lookup's. Here the loss is the occupancy's repair cost.")
        for warning in own.warnings:
            if warning not in self.context.warnings:
                self.context.warn(warning + " " + said)

    def _of_the_whole(self, parts: list[Part]) -> list[Part]:
        more = [replace(part, group=NONSTRUCTURAL_LOSS) for part in parts if part.group == LOSS]
        if not more or "nonstructural_value" not in self._roles:
            return parts
        said = _(
            "The loss ratio is the whole building's. It is applied to the structural and the "
            "non-structural value alike, so use the sum of those two losses."
        )
        self.context.warn(said)
        return parts + more

    def _of_lookup(
        self, curve: Curve, occupancy: str | None, of_class: OfClass | None
    ) -> list[Part]:
        if of_class:
            choice, is_alone, hazus = of_class
            people = 1 if "occupants" in self._roles else None
            losses = validated(LossInput, {"occupancy": occupancy, "occupants": people})
            parts, covers = parts_of_class_curve(
                self.context, losses, choice, curve, "structural", alone=is_alone, hazus=hazus
            )
        else:
            parts, cover = curve_parts(self.context, curve, occupancy, None)
            covers = [cover] if isinstance(curve.content, Fragility) else []
        self.covers |= dict.fromkeys(filter(None, covers))
        groups = {
            loss_parts.BUILDING: OUTPUTS[self.loss_type(curve)].name,
            loss_parts.CONTENTS: CONTENTS_LOSS,
        }
        deaths = [p for p in parts if p.group == loss_parts.CASUALTIES and _DEATH.fullmatch(p.name)]
        return [
            *(replace(p, group=groups.get(p.group, CASUALTIES + p.name)) for p in parts),
            *(replace(part, group=DEATHS) for part in deaths),
        ]

    def _records(self, reference: str) -> list[Revision[Consequence]]:
        with suppress(InputError):
            found = with_namesakes(self.context, reference)
            return [one for one in found if isinstance(one.content, Consequence)]
        return []

    def _consequences(self, curve: Curve, names: Sequence[str]) -> list[Revision[Consequence]]:
        """A collection has them by name, under the ids that OpenQuake's or pelicun's file gave."""
        start, peril = self.request.consequence or "", peril_of(curve.content, curve.id)
        stems = [f"{start}.{Reference.parse(name).id}" for name in names if name]
        stems = stems if self.has_types else stems[::-1]
        named = self._records(start)
        for stem in stems:
            if named:
                break
            groups = [self._records(stem + ending) for ending in _ENDINGS]
            if any(groups) and not self.has_types:
                return next(filter(None, groups))[:1]
            if found := [one for group in groups for one in _for_peril(group, peril)]:
                return list({one.id: one for one in found}.values())
            for other in (one for group in groups for one in group):
                raise InputError(
                    _(
                        "{id} is for {other_hazard}, but {curve} is for {hazard}.",
                        id=other.id,
                        other_hazard=term("hazard", peril_of(other.content, other.id)),
                        curve=curve.id,
                        hazard=term("hazard", peril),
                    )
                )
        if named:
            return (_for_peril(named, peril) if self.has_types else None) or named[:1]
        tried = listed([quoted(one) for one in dict.fromkeys([start, *stems])], "or")
        raise InputError(_("There is no consequence record {tried}.", tried=tried))

    def _priced(self, curve: Curve, source: Revision[Consequence]) -> list[Part]:
        """A structure's damage prices every loss type that the record has. Any other, its own."""
        own, stated = self.loss_type(curve), loss_type_of(curve.content) or STRUCTURE
        record, parts = source.content, []
        types = loss_types_of(record) if self.has_types else ()
        if record.asset.occupancy or (not types and record.is_share_of_value) or not self.has_types:
            types = (stated,)
        elif not types and source.id == self.request.consequence:
            types = (stated,)  # Only to be refused, with the reason.
        for kind in (kind for kind in types if kind == stated or stated == STRUCTURE):
            output = OUTPUTS[own if kind == stated else kind]
            if kind != stated and output.role not in self._roles:
                continue
            if (ratios := _ratios_by_name(curve, record, kind)) is None:
                found, cover = curve_parts(self.context, curve, None, source.pinned)
            else:
                self.context.use(source.pinned, Consequence, "consequence")
                found = [Part("", kind, curves_of(curve.id, curve.content), ratios)]
                cover = _(
                    "{loss_type}: the ratios of {id}, by the states of {curve}.",
                    loss_type=term("loss_type", kind),
                    id=source.id,
                    curve=curve.id,
                )
            self.covers[cover] = None
            parts += [replace(part, group=output.name) for part in found]
        return parts


def _states_its_type(curve: Curve) -> bool:
    return bool(curve.content.loss_type) or "lossCategory" in curve.content.extras


def _for_peril(
    records: Sequence[Revision[Consequence]], peril: str | None
) -> list[Revision[Consequence]]:
    perils = [peril_of(one.content, one.id) for one in records]
    wanted = peril if peril in perils else None if peril or None in perils else "earthquake"
    return [one for one, own in zip(records, perils, strict=True) if own == wanted]


def _ratios_by_name(curve: Curve, record: Consequence, kind: str) -> np.ndarray | None:
    """None where a single lookup's rule applies, or says what is wrong."""
    table, ours = record.model, [state.name.casefold() for state in curve.content.limit_states]
    if not isinstance(table, ByState) or record.unit not in RATIO_UNITS or record.asset.occupancy:
        return None
    theirs, types = [state.casefold() for state in table.states], loss_types_of(record)
    is_plain = len(table.rows) == 1 and ours == theirs and types in ((), (STRUCTURE,))
    rows = rows_for(record, kind) if types else table.rows
    if is_plain or len(rows) != 1 or sorted(ours) != sorted(theirs):
        return None
    ratios = RATIO_UNITS[record.unit] * np.array([rows[0].values[theirs.index(n)] for n in ours])
    return np.minimum(ratios, 1)
