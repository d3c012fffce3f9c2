"""A building's response to each earthquake of a sequence, with or without its earlier damage."""

from collections.abc import Sequence

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.records import Capacity
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined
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
    own_sd_cm: float | None = None
    """For a building that is already lost: its response with the capacity of heavy damage."""


def successive_responses(
    context: Context,
    capacity: Revision[Capacity],
    model: NamedCurves,
    spectra: Sequence[Spectrum],
    damping: Damping,
    *,
    carry: bool,
    by_paper: bool,
) -> tuple[list[EventResponse], float]:
    """Each response, and the residual displacement in metres that the last one leaves."""
    intact = capacity_curves([capacity.content])
    medians, ratio = _what_carrying_needs(capacity, model) if carry else (np.array([np.inf]), 0.0)
    found, earlier_m = [], 0.0
    for number, spectrum in enumerate(spectra, start=1):
        name = _("{id} in event {number}", id=capacity.id, number=number)
        if earlier_m >= medians[-1]:
            _warn_of_loss(context, model, number, by_paper=by_paper)
            lost = EventResponse(outcome="already lost")
            if not by_paper:
                weakest = degraded(intact, medians, medians[-2:-1])
                (own,) = responses(context.aside(), [name], weakest, spectrum, damping)
                lost = lost.model_copy(update={"own_sd_cm": own.sd_cm or own.sd_at_least_cm or 0.0})
            found.append(lost)
            continue
        curves = degraded(intact, medians, np.array([earlier_m])) if earlier_m else intact
        (own,) = responses(context, [name], curves, spectrum, damping)
        key = "sd_at_least_cm" if own.sd_cm is None else "sd_cm"
        residual_cm = 100 * ratio * earlier_m
        total_cm = getattr(own, key) + residual_cm
        found.append(EventResponse(**dict(own) | {key: total_cm, "residual_cm": residual_cm}))
        # A weak event does not heal the building, so the largest response so far counts.
        earlier_m = max(earlier_m, total_cm / 100) if carry else 0.0
    return found, ratio * earlier_m


def _warn_of_loss(context: Context, model: NamedCurves, number: int, *, by_paper: bool) -> None:
    lost = _(
        "The building is lost before event {number}: its response has passed the median of {state} "
        "damage.",
        number=context.once("first event after the loss", lambda: number),
        state=model.names[-1],
    )
    rule = (
        _("A further event is taken to complete the damage.")
        if by_paper
        else _("A further event that damages it at all is taken to complete the damage.")
    )
    context.warn(joined(" ", [lost, rule]))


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
