"""Damage at given intensities: what the single, table and lookup queries share."""

from dataclasses import dataclass

import numpy as np

from fragcat_catalog.errors import listed
from fragcat_catalog.records.fragility import NO_DAMAGE
from fragcat_catalog.text import _, term
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import mean_consequence, state_probabilities, without_crossings
from fragcat_compute.queries.basics.curves import NamedCurves
from fragcat_compute.queries.context import Context

CROSSING_TOLERANCE = 0.001


@dataclass(frozen=True)
class Damage:
    """Arrays have a row per state and a column per intensity."""

    states: list[str] | None = None
    probability: Floats | None = None
    exceedance: Floats | None = None
    mean_damage_ratio: Floats | None = None


def evaluate(
    context: Context, model: NamedCurves, intensities: Floats, ratios: Floats | None = None
) -> Damage:
    model.warn_outside_range(context, intensities)
    separate = model.curves.separate_values(intensities)
    if model.is_mean_damage:
        return Damage(mean_damage_ratio=separate[0])
    exceedance = without_crossings(separate)
    raised = (exceedance - separate).max(axis=1)
    if raised.max() > CROSSING_TOLERANCE:
        names = [model.names[state] for state in np.flatnonzero(raised > CROSSING_TOLERANCE)]
        context.warn(
            _(
                "The curves of {id} cross. A severer state implies the milder ones, so the "
                "exceedance of {names} was raised by up to {raised:.3g}.",
                id=term("site", model.id),
                names=listed(names),
                raised=raised.max(),
            )
        )
    return Damage(
        states=[NO_DAMAGE, *model.names],
        probability=state_probabilities(exceedance),
        exceedance=exceedance,
        mean_damage_ratio=None if ratios is None else mean_consequence(exceedance, ratios),
    )
