"""What makes a risk integral fragile: the ends and gaps of the hazard, and the curves."""

import math

import numpy as np

from fragcat_catalog.errors import listed
from fragcat_catalog.text import _, coded, joined, term
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import NamedCurves
from fragcat_compute.queries.basics.plausibility import warn_if_impossible
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.hazard_range import FREQUENT_EVENTS, Events
from fragcat_compute.queries.risks.sites import Site
from fragcat_compute.risk.annual_rates import (
    RatesByIntensity,
)

LARGE_SHARE = 0.1
HIGH_AT_FIRST_LEVEL = 0.01
CROSSING_TOLERANCE = 0.001
_WIDE_GAP = 25


def wide_gaps(site: Site) -> tuple[Floats, Floats]:
    """The rates and the intensities at neighbouring data points that lie far apart, in pairs."""
    rates = np.empty(0) if site.data_rates is None else site.data_rates[site.data_rates > 0]
    pairs = np.array([rates[:-1], rates[1:]]).T[rates[:-1] > _WIDE_GAP * rates[1:]]
    return pairs, site.curve.intensity_at(pairs) if pairs.size else pairs


def warn_about_gaps(
    context: Context, bands: RatesByIntensity, rates: Floats, intensities: Floats
) -> None:
    for (frequent, rare), ends in zip(rates, intensities, strict=True):
        if share_of(bands.between(*ends), bands.between()).max() > 0.5:
            context.warn(
                _(
                    "The hazard has no point between the return periods of {first:,.4g} and "
                    "{second:,.0f} years. A real curve lies above the line between them, so the "
                    "risk may be higher than its range. Add a point there.",
                    first=1 / frequent,
                    second=1 / rare,
                )
            )


def warn_below_the_data(
    context: Context, model: NamedCurves, events: Events, below: Floats
) -> None:
    if shares := _above(model, below, LARGE_SHARE):
        said = _(
            "The hazard was fitted to points from a return period of {years:.4g} years on. Much of "
            "the rate comes from extrapolating to more frequent events: {shares}.",
            years=events.first_return_period,
            shares=shares,
        )
        context.warn(coded(FREQUENT_EVENTS, said))


def warn_about_hazard(
    context: Context,
    model: NamedCurves,
    site: Site,
    lowest: float,
    annual: Floats,
    extrapolated: Floats,
) -> None:
    unit, periods = model.measure.unit, site.return_periods
    if shares := _above(model, extrapolated, LARGE_SHARE):
        end = (
            _("The site's data end at a return period of {years:,.0f} years.", years=periods[1])
            if periods
            else _(
                "The data of {name} end at {data_end:.4g} {unit}.",
                name=site.name,
                data_end=site.data_end,
                unit=unit,
            )
        )
        much = _("Much of the rate comes from extrapolating beyond that: {shares}.", shares=shares)
        context.warn(coded("extrapolated-hazard", joined(" ", [end, much])))
    at_first = model.curves.exceedance(np.array([lowest]))[:, 0]
    is_whole = site.starts_at_zero and lowest == site.curve.lowest
    if annual.any() and not is_whole and (values := _above(model, at_first, HIGH_AT_FIRST_LEVEL)):
        said = (
            _(
                "The site's data start at a return period of {years:.4g} years. The rate leaves "
                "out more frequent events, and is too low where the curve is already high: "
                "{values}.",
                years=periods[0],
                values=values,
            )
            if periods and lowest == site.curve.lowest
            else _(
                "The rate is too low, because it leaves out events below {lowest:.4g} {unit}, "
                "where the curve is already high: {values}. Extend the hazard to weaker "
                "intensities.",
                lowest=lowest,
                unit=unit,
                values=values,
            )
        )
        context.warn(coded(FREQUENT_EVENTS, said) if lowest == site.curve.lowest else said)
    usual = site.curve.intensity_at(np.array([1 / 475]))
    warn_if_impossible(context, model.measure, usual[np.isfinite(usual)])
    if annual.max() > 1:
        context.warn(
            _(
                "A rate above one a year rests on very weak events, where a hazard curve seldom "
                "holds."
            )
        )


def warn_about_curves(
    context: Context, model: NamedCurves, bands: RatesByIntensity, highest: float
) -> None:
    annual = bands.between(0, highest)
    hidden = share_of(bands.between(highest), bands.between()) if highest < math.inf else 0 * annual
    if shares := _above(model, hidden, LARGE_SHARE):
        context.warn(
            _(
                "Stopping at {highest:.4g} {unit} hides much of the rate: {shares}.",
                highest=highest,
                unit=model.measure.unit,
                shares=shares,
            )
        )
    lower, upper = model.valid_bounds
    outside = 0 * annual
    if model.valid_range:
        outside = bands.between(0, min(lower, highest)) + bands.between(upper, highest)
    if shares := _above(model, share_of(outside, annual), LARGE_SHARE):
        context.warn(
            coded(
                "outside-valid-range",
                _(
                    "Much of the rate comes from outside {range_note}: {shares}.",
                    range_note=model.range_note,
                    shares=shares,
                ),
            )
        )
    raised = share_of(annual - bands.separately_between(0, highest), annual)
    if shares := _above(model, raised, CROSSING_TOLERANCE):
        context.warn(
            _(
                "The curves of {id} cross. A severer state implies the milder ones, which accounts "
                "for part of the rate: {shares}.",
                id=term("site", model.id),
                shares=shares,
            )
        )


def share_of(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0).clip(0, 1)


def _above(model: NamedCurves, shares: Floats, threshold: float) -> str:
    """Such as '34 % for slight and 80 % for complete'."""
    if not (shares > threshold).any():
        return ""
    return listed(
        [
            _(
                "{share} % for {state}",
                share=f"{100 * share:.{0 if share >= 0.1 else 1}f}",
                state=name,
            )
            for name, share in zip(model.names, shares, strict=True)
            if share > threshold
        ]
    )
