"""The few figures by which buildings and soils are set side by side."""

from collections.abc import Sequence

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.classes.class_model import ClassModel
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.loss_parts import BUILDING, annual_ratios
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.site_choice import spectrum_site
from fragcat_compute.queries.risks.figures import heavy_state
from fragcat_compute.queries.risks.hazard_range import ANSWER, HIGH, LOW, Ends, HazardRange
from fragcat_compute.queries.risks.risk_integral import counted_events, integrate

Ratios = list[float | None]
"""The annual loss ratio for each start of the range."""


class OutlookFigures(Frozen):
    heavy_damage_probability: float | None = None
    """Within the years: of extensive damage or worse, or else of the worst state."""
    annual_loss_ratio: float | None = None
    """The expected repair cost in a year, as a share of the value."""
    annual_loss: float | None = None


class OutlookRange(HazardRange):
    heavy_damage_probability: Ends[float] | None = None
    annual_loss_ratio: Ends[float] | None = None
    annual_loss: Ends[float] | None = None


class Outlook(OutlookFigures):
    site_class: str | None = None
    extrapolated_share: float = 0
    """The part of the heavy damage, or else of the loss, from beyond the hazard's data."""
    frequent_events_add: float = 0
    """What events more frequent than the hazard's data could add to that, as a share of it."""
    range: OutlookRange


def frequent_events_add(by_start: Sequence[float]) -> float:
    """How far the high end of a figure's range lies above the figure, as a share of it."""
    return by_start[HIGH] / by_start[ANSWER] - 1 if by_start[ANSWER] > 1e-300 else 0.0


def outlook(
    context: Context,
    request: LookupInput,
    model: ClassModel,
    repairs: Ratios | None = None,
    *,
    warns: bool = True,
) -> Outlook:
    """It warns about the curves. What there is to say of the hazard is in `extrapolated_share`."""
    sites = model.sites(context, request)
    named = [curves_of(curve.id, curve.content) for curve, _ in model.curves]
    each, beyond = [], []
    for curves, site in zip(named, sites, strict=True):
        rates = integrate(
            context, curves, site, request, warn_about_hazard=False, warn_about_curves=warns
        )
        state = heavy_state(curves.names)
        each.append(rates.by_start[state])
        beyond.append(rates.extrapolated_share[state])

    is_mean_damage, heavy = named[0].is_mean_damage, np.stack(each, axis=1)
    ratios = (heavy @ model.weights).tolist() if is_mean_damage else [None] * len(heavy)
    if parts := [part for part in model.parts if part.group == BUILDING]:
        events = counted_events(context, named[0], sites[0], request)
        ratios = repairs or annual_ratios(context, parts, events)[BUILDING].tolist()
    chances = (probability_in(request.years, heavy) @ model.weights).tolist()
    columns = [
        OutlookFigures(
            heavy_damage_probability=None if is_mean_damage else chance,
            annual_loss_ratio=ratio,
            annual_loss=ratio * request.value if ratio and request.value else None,
        )
        for chance, ratio in zip(chances, ratios, strict=True)
    ]
    return Outlook(
        **vars(columns[ANSWER]),
        site_class=sites[0].about.site_class if sites[0].about else None,
        extrapolated_share=max(beyond),
        frequent_events_add=frequent_events_add((heavy @ model.weights).tolist()),
        range=OutlookRange.over(columns[LOW:], rates.first_return_period),
    )


def outlook_by_soil(
    context: Context,
    request: LookupInput,
    model: ClassModel,
    repairs: Ratios | None = None,
    *,
    warns: bool = True,
) -> list[Outlook]:
    """On every site class when none is given. `repairs` are on the request's own, if known."""
    site, own = (
        spectrum_site(context, request),
        outlook(context, request, model, repairs, warns=warns),
    )
    if site is None or not site.about.is_site_class_assumed:
        return [own]

    def on(soil: str) -> Outlook:
        there = request.model_copy(update={"site_class": soil})
        return outlook(context.aside(), there, model, warns=False)

    return [own if soil.name == own.site_class else on(soil.name) for soil in site.site_classes]
