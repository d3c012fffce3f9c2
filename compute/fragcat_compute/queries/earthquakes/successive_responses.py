"""A building's response to each earthquake of a sequence, with or without its earlier damage."""

from collections.abc import Sequence

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.records import Capacity
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import Damping
from fragcat_compute.earthquakes.degradation import degraded, residual_ratio
from fragcat_compute.earthquakes.spectra import Spectrum
from fragcat_compute.queries.basics.curves import NamedCurves
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import METRE, capacity_curves
from fragcat_compute.queries.earthquakes.response import Response, responses


class EventResponse(Response):
    residual_cm: float = 0
    """What earlier events left. It is part of `sd_cm`."""


def successive_responses(
    context: Context,
    capacity: Revision[Capacity],
    model: NamedCurves,
    spectra: Sequence[Spectrum],
    damping: Damping,
    *,
    carry: bool,
) -> tuple[list[EventResponse], float]:
    """Each response, and the residual displacement in metres that the last one leaves."""
    intact = capacity_curves([capacity.content])
    medians, ratio = _what_carrying_needs(capacity, model) if carry else (np.array([np.inf]), 0.0)
    found, earlier_m = [], 0.0
    for number, spectrum in enumerate(spectra, start=1):
        if earlier_m >= medians[-1]:
            context.warn(
                _(
                    "The building is lost before event {number}: its response has passed the "
                    "median of {state} damage. A further event is taken to complete the damage.",
                    number=number,
                    state=model.names[-1],
                )
            )
            found.append(EventResponse(outcome="already lost"))
            continue
        curves = degraded(intact, medians, np.array([earlier_m])) if earlier_m else intact
        name = _("{id} in event {number}", id=capacity.id, number=number)
        (own,) = responses(context, [name], curves, spectrum, damping)
        key = "sd_at_least_cm" if own.sd_cm is None else "sd_cm"
        residual_cm = 100 * ratio * earlier_m
        total_cm = getattr(own, key) + residual_cm
        found.append(EventResponse(**dict(own) | {key: total_cm, "residual_cm": residual_cm}))
        # A weak event does not heal the building, so the largest response so far counts.
        earlier_m = max(earlier_m, total_cm / 100) if carry else 0.0
    return found, ratio * earlier_m


def _what_carrying_needs(capacity: Revision[Capacity], model: NamedCurves) -> tuple[Floats, float]:
    medians = model.curves.intensity_at(0.5) * model.measure.scale.factor_to(METRE)
    if len(medians) != 4 or not np.isfinite(medians).all() or medians[0] <= 0:
        raise InputError(
            _("To carry damage forward, {id} needs four limit states with medians.", id=model.id),
            "carry_damage",
        )
    ductility = capacity.content.ductility
    if ductility is None:
        raise InputError(
            _("To carry damage forward, {id} needs a ductility.", id=capacity.id), "carry_damage"
        )
    return medians, float(residual_ratio(capacity_curves([capacity.content]), ductility)[0])
