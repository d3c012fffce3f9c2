"""The few figures by which buildings and soils are set side by side."""

from dataclasses import replace

import numpy as np

from catalog.fields import Frozen
from compute.hazard import probability_in
from compute.queries.basics.curves import curves_of
from compute.queries.classes.class_model import ClassModel
from compute.queries.classes.lookup_input import LookupInput
from compute.queries.classes.loss_parts import BUILDING, annual_ratios
from compute.queries.context import Context
from compute.queries.places.site_choice import spectrum_site
from compute.queries.risks.risk_integral import LARGE_SHARE, integrate, intensity_limits
from compute.queries.risks.sites import Site


class Outlook(Frozen):
    site_class: str | None = None
    heavy_damage_probability: float | None = None
    """Within the years: of extensive damage or worse, or else of the worst state."""
    annual_loss_ratio: float | None = None
    """The expected repair cost in a year, as a share of the value."""
    annual_loss: float | None = None
    extrapolated_share: float = 0
    """The part of the heavy damage, or else of the loss, from beyond the hazard's data."""
    is_too_low: bool = False
    """The hazard leaves out frequent events that can do heavy damage."""


def heavy_state(states: list[str]) -> int:
    """Which of the limit states counts as heavy damage."""
    names = [state.casefold() for state in states]
    return names.index("extensive") if "extensive" in names else len(names) - 1


def misses_heavy_damage(model: ClassModel, sites: list[Site]) -> bool:
    """Whether the weakest event that counts is already likely to do heavy damage."""
    chances = []
    for (curve, _), site in zip(model.curves, sites, strict=True):
        named = curves_of(curve.id, curve.content)
        at_first = named.curves.exceedance(np.array([site.curve.lowest]))
        chances.append(at_first[heavy_state(named.names), 0])
    return bool(np.dot(chances, model.weights) > LARGE_SHARE)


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
        is_too_low=misses_heavy_damage(model, sites),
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
