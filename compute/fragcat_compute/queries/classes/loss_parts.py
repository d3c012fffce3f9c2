"""The parts of a loss, each a function of intensity, and what they add up to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError, NotFoundError, listed, quoted
from fragcat_catalog.records import Consequence, Fragility, Vulnerability
from fragcat_catalog.records.consequence import RATIO_UNITS, ByState
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.request import SearchRequest
from fragcat_catalog.search.results import ids_found
from fragcat_catalog.text import _, term, terms
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import mean_consequence
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.basics.damage_ratios import damage_ratios
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.hazard_range import Events
from fragcat_compute.risk.annual_rates import annual_means_from

BUILDING, CONTENTS, CASUALTIES = "building", "contents", "casualties"


@dataclass(frozen=True)
class Part:
    """A mean share, of the building's value, the contents' value or the occupants."""

    group: str
    name: str
    model: NamedCurves
    by_state: Floats
    """The share that is lost in each of the model's limit states."""
    response: Callable[[Floats], Floats] | None = None
    """Turns the structure's intensity into the one that the model takes, if that is another."""
    corners: Floats | None = None
    """With a response: the structure's intensities between which the part is smooth."""
    written_off_by: NamedCurves | None = None
    """The structure. No state of the part is less likely than the structure's worst."""
    vulnerability: Vulnerability | None = None
    """The record, if the model is its mean damage ratio."""
    member: int = 0
    """Which curve of a mixture it belongs to."""
    weight: float = 1.0
    to_own_unit: float = 1.0
    """From the unit of the mixture's first curve."""

    @property
    def curve_id(self) -> str | None:
        """The curve over whose states the share is just the mean, if there is one."""
        is_plain = not (self.response or self.written_off_by) and self.weight == 1
        return self.model.id if is_plain and self.to_own_unit == 1 else None

    @cached_property
    def knots(self) -> Floats:
        own = self.model.curves.knots() if self.corners is None else self.corners
        return own / self.to_own_unit

    @cached_property
    def steps(self) -> Floats:
        """The rise in the share on reaching each limit state."""
        return np.array([high - low for low, high in pairwise([0.0, *self.by_state.tolist()])])

    def exceedance(self, intensity: Floats) -> Floats:
        return exceedances_of([self], intensity)[0]

    def share(self, intensity: Floats) -> Floats:
        return self.weight * mean_consequence(self.exceedance(intensity), self.by_state)


def exceedances_of(parts: Sequence[Part], intensity: Floats) -> list[Floats]:
    """Of each part's limit states. Curves that several parts share are worked out once."""
    known: dict[tuple[object, ...], Floats] = {}

    def of(model: NamedCurves, factor: float, response: Any = None) -> Floats:
        if (key := (id(model), factor, response)) not in known:
            at = intensity * factor
            known[key] = model.curves.exceedance(response(at) if response else at)
        return known[key]

    each = [(part, of(part.model, part.to_own_unit, part.response)) for part in parts]
    return [
        np.maximum(own, of(part.written_off_by, part.to_own_unit)[-1])
        if part.written_off_by
        else own
        for part, own in each
    ]


def mixed(curves: Sequence[tuple[Revision[Any], float]], each: Sequence[list[Part]]) -> list[Part]:
    """The parts of every curve of a mixture, as functions of the first curve's intensity."""
    unit = curves[0][0].content.measure.scale
    return [
        replace(
            part, member=at, weight=weight, to_own_unit=unit.factor_to(one.content.measure.scale)
        )
        for at, ((one, weight), parts) in enumerate(zip(curves, each, strict=True))
        for part in parts
    ]


def rows_by_state(
    revision: Revision[Consequence], states: Sequence[str], field: str
) -> dict[str, dict[str, float]]:
    """Each row's share by state. The table must have all of `states`."""
    record, table = revision.content, revision.content.model
    if not isinstance(table, ByState) or record.unit not in RATIO_UNITS:
        raise InputError(_("{id} does not hold shares by damage state.", id=revision.id), field)
    known = [state.casefold() for state in table.states]
    if missing := [state for state in states if state.casefold() not in known]:
        raise InputError(
            _(
                "{id} has no value for the state {missing}.",
                id=revision.id,
                missing=listed(terms("state", missing)),
            ),
            field,
        )
    size = RATIO_UNITS[record.unit]
    return {
        row.name.lower(): {s: size * v for s, v in zip(known, row.values, strict=True)}
        for row in table.rows
    }


def in_order(row: dict[str, float], model: NamedCurves) -> Floats:
    return np.array([row[name.casefold()] for name in model.names])


def repair_costs(context: Context, occupancy: str, scheme: str | None) -> Revision[Consequence]:
    """The repair costs of an occupancy, preferring those of the curve's own scheme."""

    def fitting(revisions: list[Revision[Any]], wanted: str | None) -> list[Revision[Any]]:
        costs = [
            r
            for r in revisions
            if getattr(r.content, "quantity", None) == "repair cost" and r.content.asset.occupancy
        ]
        return [
            r
            for r in costs
            if wanted is None or r.content.asset.occupancy.casefold() == wanted.casefold()
        ]

    def searched(text: str) -> list[Revision[Any]]:
        request = SearchRequest(text=text, kind="consequence", limit=200)
        return context.once(
            ("consequences", text),
            lambda: [context.reader.get(one) for one in ids_found(context.reader, request)],
        )

    found = fitting(context.pinned(Consequence), occupancy) or fitting(
        searched(occupancy), occupancy
    )
    found = [r for r in found if r.content.asset.scheme == scheme] or found
    if not found:
        known = sorted({r.content.asset.occupancy for r in fitting(searched("repair"), None)})
        raise NotFoundError(
            _(
                "There are no repair costs for the occupancy {occupancy}. Use {known}.",
                occupancy=quoted(occupancy),
                known=listed(known, "or"),
            ),
            "occupancy",
        )
    if len(found) > 1:
        raise InputError(
            _(
                "{ids} all hold the repair costs of {occupancy}. Retire all but one.",
                ids=listed([r.id for r in found]),
                occupancy=occupancy,
            ),
            "occupancy",
        )
    if scheme and found[0].content.asset.scheme not in (None, scheme):
        context.warn(
            _(
                "{id} was set for the damage states of another scheme than {scheme}.",
                id=found[0].id,
                scheme=scheme,
            )
        )
    return context.use(found[0].pinned, Consequence, "occupancy")


def curve_parts(
    context: Context, revision: Revision[Any], occupancy: str | None, consequence: str | None
) -> tuple[list[Part], str]:
    """The building's loss from one curve alone, and what that covers."""
    record = revision.content
    model = curves_of(revision.id, record)
    if occupancy and consequence:
        raise InputError(_("Give {--occupancy} or {--consequence}, not both."), "occupancy")
    if isinstance(record, Vulnerability):
        if occupancy or consequence:
            raise InputError(
                _(
                    "{id} gives its own mean damage ratio. Leave {--occupancy} and {--consequence} "
                    "out.",
                    id=revision.id,
                ),
                "occupancy",
            )
        return [Part(BUILDING, "building", model, np.ones(1), vulnerability=record)], _(
            "The mean damage ratio of {id}.", id=revision.id
        )
    if occupancy is None:
        ratios = damage_ratios(context, revision, consequence)
        return (
            (
                [Part(BUILDING, "building", model, ratios[0])],
                _("Repair cost: {ratios}.", ratios=ratios[1]),
            )
            if ratios
            else ([], "")
        )
    costs = repair_costs(context, occupancy, record.asset.scheme)
    rows = rows_by_state(costs, model.names, "occupancy")
    component = record.asset.component if isinstance(record, Fragility) else None
    if component in rows and component != "structural":
        return [Part(BUILDING, component, model, in_order(rows[component], model))], _(
            "Repair cost: the {component} parts only.", component=term("part", component)
        )
    covers = _(
        "Repair cost: the whole building. Only the structure's state is known, so every component "
        "is taken to share it, with the summed ratios of {id}.",
        id=costs.id,
    )
    return [Part(BUILDING, name, model, in_order(row, model)) for name, row in rows.items()], covers


def shares_at(context: Context, parts: Sequence[Part], intensities: Floats) -> dict[str, Floats]:
    """Each part by name, and the building's total, which is capped at replacement."""
    shares: dict[str, Floats] = {}
    for part, exceedance in zip(parts, exceedances_of(parts, intensities), strict=True):
        share = (part.weight * part.steps) @ exceedance
        shares[part.name] = shares[part.name] + share if part.name in shares else share
    names = dict.fromkeys(part.name for part in parts if part.group == BUILDING)
    if names:
        total = reduce(np.add, [shares[name] for name in names])
        if total.max(initial=0) > 1 + 1e-6:
            context.warn(
                _("The repair costs add up to more than replacement, so the total is capped at it.")
            )
        shares[BUILDING] = np.minimum(total, 1)
    return shares


def annual_ratios(context: Context, parts: Sequence[Part], events: Events) -> dict[str, Floats]:
    """As `shares_at`, but a year's, with a value for each start of the range."""
    names: list[str] = []

    def values(intensities: Floats) -> Floats:
        shares = shares_at(context, parts, intensities)
        names[:] = shares
        return np.array(list(shares.values()))

    knots = np.concatenate([part.knots for part in parts])
    means = annual_means_from(events.starts, values, knots, events.hazard, events.highest)
    return dict(zip(names, means, strict=True))
