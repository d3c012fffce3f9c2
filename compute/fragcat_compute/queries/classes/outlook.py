"""The few figures by which buildings and soils are set side by side."""

from dataclasses import replace

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.classes.class_model import ClassModel
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.loss_parts import BUILDING, annual_ratios
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.site_choice import spectrum_site
from fragcat_compute.queries.risks.risk_integral import integrate, intensity_limits
from fragcat_compute.queries.risks.sites import Site
from fragcat_compute.risk.annual_rates import exact_rates


class Outlook(Frozen):
    site_class: str | None = None
    heavy_damage_probability: float | None = None
    """Within the years: of extensive damage or worse, or else of the worst state."""
    annual_loss_ratio: float | None = None
    """The expected repair cost in a year, as a share of the value."""
    annual_loss: float | None = None
    extrapolated_share: float = 0
    """The part of the heavy damage, or else of the loss, from beyond the hazard's data."""
    frequent_events_add: float = 0
    """What events more frequent than the hazard's data could add to that, as a share of it."""


def heavy_state(states: list[str]) -> int:
    """Which of the limit states counts as heavy damage."""
    names = [state.casefold() for state in states]
    return names.index("extensive") if "extensive" in names else len(names) - 1


def frequent_events_add(request: LookupInput, model: ClassModel, sites: list[Site]) -> float:
    """What the events below the hazard's first level would add to the rate of heavy damage.

    It is a share of that rate, with the hazard's first slope continued to once a year.
    """
    if request.min_intensity is not None or sites[0].curve.lowest == 0:
        return 0.0
    added = counted = 0.0
    for (curve, weight), site in zip(model.curves, sites, strict=True):
        named, first = curves_of(curve.id, curve.content), site.curve.lowest
        bands = exact_rates(named.curves, site.curve.extended_to_rate(1.0), [first])
        state = heavy_state(named.names)
        added += weight * bands.between(0, first)[state]
        counted += weight * bands.between(first)[state]
    return float(added / counted) if added and counted > 1e-300 else 0.0


def outlook(context: Context, request: LookupInput, model: ClassModel) -> Outlook:
    """It warns about the curves. What there is to say of the hazard is in `extrapolated_share`."""
    sites = model.sites(context, request)
    named = [curves_of(curve.id, curve.content) for curve, _ in model.curves]
    heavy, beyond = np.zeros((2, len(named)))
    for at, (curves, site) in enumerate(zip(named, sites, strict=True)):
        rates = integrate(context, curves, site, request, warn_about_hazard=False)
        state = heavy_state(curves.names)
        heavy[at], beyond[at] = rates.annual[state], rates.extrapolated_share[state]

    is_mean_damage = named[0].is_mean_damage
    loss_ratio = float(heavy @ model.weights) if is_mean_damage else None
    if repairs := [part for part in model.parts if part.group == BUILDING]:
        lowest, highest = intensity_limits(context, named[0], sites[0], request)
        hazard = replace(sites[0].curve, lowest=lowest)
        loss_ratio = annual_ratios(context, repairs, hazard, highest)[BUILDING]
    chance = float(probability_in(request.years, heavy) @ model.weights)
    return Outlook(
        site_class=sites[0].about.site_class if sites[0].about else None,
        heavy_damage_probability=None if is_mean_damage else chance,
        annual_loss_ratio=loss_ratio,
        annual_loss=loss_ratio * request.value if loss_ratio and request.value else None,
        extrapolated_share=float(beyond.max()),
        frequent_events_add=frequent_events_add(request, model, sites),
    )


def outlook_by_soil(context: Context, request: LookupInput, model: ClassModel) -> list[Outlook]:
    """On every site class when none is given, and otherwise on the one."""
    site = spectrum_site(context, request)
    if site is None or not site.about.is_site_class_assumed:
        return [outlook(context, request, model)]
    return [
        outlook(
            context if soil.name == site.about.site_class else context.aside(),
            request.model_copy(update={"site_class": soil.name}),
            model,
        )
        for soil in site.site_classes
    ]
