"""Which damage ratios go with a fragility record."""

import numpy as np

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.records import Consequence, Fragility
from fragcat_catalog.records.consequence import RATIO_UNITS, ByState
from fragcat_catalog.records.purpose import loss_type_of, peril_of, rows_for
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term, terms
from fragcat_catalog.vocabulary import STRUCTURE
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import AnyCurve
from fragcat_compute.queries.context import Context


def damage_ratios(
    context: Context, revision: Revision[AnyCurve], reference: str | None, hazard: str | None = None
) -> tuple[Floats, str] | None:
    """A ratio per limit state and a note on what they cover, if the request or record names any."""
    fragility = revision.content
    if not isinstance(fragility, Fragility):
        if reference:
            raise InputError(_("Damage ratios apply only to a fragility record."), "consequence")
        return None
    reference = reference or fragility.consequence
    if reference is None:
        return None
    source = context.use(reference, Consequence, "consequence")
    record, table = source.content, source.content.model
    if not record.is_share_of_value or not isinstance(table, ByState):
        raise InputError(
            _("{id} does not hold damage ratios by state.", id=source.id), "consequence"
        )

    weights = _weights_by_state(fragility, table)
    if weights is None:
        raise InputError(
            _(
                "{id} has the states {states}, but {curve} has {limit_states}.",
                id=source.id,
                states=listed(terms("state", table.states)),
                curve=revision.id,
                limit_states=listed(
                    [term("state", state.name) for state in fragility.limit_states]
                ),
            ),
            "consequence",
        )
    component = fragility.asset.component
    rows = [row for row in table.rows if len(table.rows) == 1 or row.name.lower() == component]
    if not rows:
        rows = rows_for(record, loss_type_of(fragility) or STRUCTURE)
    if len(rows) != 1 or record.asset.component not in (None, component):
        covered = (
            [record.asset.component or ""] if len(rows) == 1 else [row.name for row in table.rows]
        )
        raise InputError(
            _(
                "{id} is for the component {covered}, but that of {curve} is {component}.",
                id=source.id,
                covered=listed(terms("part", covered), "or"),
                curve=revision.id,
                component=term("part", component) or _("not stated"),
            ),
            "consequence",
        )
    hazard, theirs = hazard or peril_of(fragility, revision.id), peril_of(record, source.id)
    if theirs and hazard and theirs != hazard:
        context.warn(
            _(
                "The mean damage ratio uses {id}, which was set for {hazard}, not for "
                "{other_hazard}.",
                id=source.id,
                hazard=term("hazard", theirs),
                other_hazard=term("hazard", hazard),
            )
        )
    costs = np.array(rows[0].values) * RATIO_UNITS[record.unit]
    if costs.max() > 1:
        context.warn(_("{id} exceeds the replacement cost, and is capped at it.", id=source.id))
    ratios = weights @ (costs if context.follows("cap-after-split") else np.minimum(costs, 1))
    covers = _("{part}, from {id}", part=term("part", rows[0].name), id=source.id)
    return np.minimum(ratios, 1.0), covers


def _weights_by_state(fragility: Fragility, table: ByState) -> Floats | None:
    """How much each of the table's states counts in each limit state, if the two go together."""
    ours = [state.name.casefold() for state in fragility.limit_states]
    theirs = [name.casefold() for name in table.states]
    if sorted(ours) == sorted(theirs):
        return np.eye(len(ours))[[theirs.index(name) for name in ours]]
    # pelicun numbers its limit states, and then counts each part of a split one as a damage state.
    parts = [
        (row, weight)
        for row, state in enumerate(fragility.limit_states)
        for weight in state.weights or (1.0,)
    ]
    if ours != [f"ls{n + 1}" for n in range(len(ours))] or theirs != [
        f"ds{n + 1}" for n in range(len(parts))
    ]:
        return None
    weights = np.zeros((len(ours), len(parts)))
    for column, (row, weight) in enumerate(parts):
        weights[row, column] = weight
    return weights
