"""A curve set integrated over a site's hazard, with a warning wherever the answer is fragile."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _, coded, joined, term
from fragcat_compute.arrays import Floats
from fragcat_compute.forms.linear_table import LinearTable
from fragcat_compute.queries.basics.curves import NamedCurves, read_intensity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.fits.uncertainty import Confidence
from fragcat_compute.queries.inputs import TypedQuantity, Years
from fragcat_compute.queries.risks.sites import Site, SiteInput
from fragcat_compute.risk.annual_rates import (
    RatesByIntensity,
    exact_rates,
    openquake_rates,
    openquake_steps,
)

LARGE_SHARE = 0.1
HIGH_AT_FIRST_LEVEL = 0.01
CROSSING_TOLERANCE = 0.001


class RiskSettings(SiteInput):
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The span of time that the probabilities are for, in years."""
    service_lives: Annotated[
        tuple[Years, ...],
        Field(max_length=20),
        Asked(_("More service lives"), _("In years: 20; 100; 500"), flag="service_life"),
    ] = ()
    """Further spans of time, in years, to give the probabilities for."""
    min_intensity: Annotated[
        TypedQuantity | None, Asked(_("Leave out events below"), _("With its unit, such as 0.05 g"))
    ] = None
    """Leave out events that are weaker than this intensity, such as '0.05 g'."""
    max_intensity: Annotated[
        TypedQuantity | None, Asked(_("Leave out events above"), _("With its unit, such as 1 g"))
    ] = None
    """Leave out events that are stronger than this intensity, such as '1 g'."""
    rule: Annotated[
        Literal["exact", "openquake"],
        Asked(_("Integration"), choices={"exact": _("Exact"), "openquake": _("OpenQuake's rule")}),
    ] = "exact"
    """How to integrate over the hazard. Use openquake only to compare results with OpenQuake's."""
    steps_per_interval: Annotated[
        int,
        Field(ge=1, le=100),
        NOT_BOOLEAN,
        Asked(_("Steps in each interval"), _("With OpenQuake's rule.")),
    ] = 1
    """With OpenQuake's rule, the number of steps between two levels of a tabulated curve."""
    confidence: Annotated[Confidence, Asked(_("Confidence"), _("For a fitted curve."))] = 0.9
    """The confidence level of the interval on a fitted record's rates, as a share or a
    percentage."""


@dataclass(frozen=True)
class Rates:
    """One value per curve."""

    annual: Floats
    tail_share: Floats
    extrapolated_share: Floats
    events: float | None
    """The annual rate of all the events that count."""


def integrate(
    context: Context,
    model: NamedCurves,
    site: Site,
    settings: RiskSettings,
    *,
    warn_about_hazard: bool = True,
) -> Rates:
    lowest, highest = intensity_limits(context, model, site, settings)
    if settings.rule == "exact":
        if settings.steps_per_interval > 1:
            raise InputError(
                _("{--steps-per-interval} is only used with OpenQuake's rule."),
                "steps_per_interval",
            )
        splits = [highest, site.data_end, *model.valid_bounds]
        bands = exact_rates(model.curves, replace(site.curve, lowest=lowest), splits)
    elif site.table is None:
        raise InputError(
            _("OpenQuake's rule needs a tabulated hazard, but this site is a spectrum.")
            if site.return_periods
            else _(
                "OpenQuake's rule needs a tabulated hazard, but {name} is a formula.",
                name=site.name,
            ),
            "rule",
        )
    elif settings.min_intensity is not None or settings.max_intensity is not None:
        raise InputError(_("OpenQuake's rule takes no minimum or maximum intensity."), "rule")
    else:
        bands = openquake_rates(
            model.curves, *_openquake_levels(model, site.table, site.years, settings)
        )
        context.warn(
            _("OpenQuake's rule is approximate, and drops the hazard beyond the last level.")
        )

    annual = bands.between(0, highest)
    extrapolated = _share(bands.between(site.data_end, highest), annual)
    is_formula = site.table is None and site.return_periods is None
    tail = np.zeros_like(annual) if is_formula else extrapolated
    if warn_about_hazard:
        _warn_about_hazard(context, model, site, lowest, annual, extrapolated)
    _warn_about_curves(context, model, bands, highest)
    events = float(site.curve.rate(np.array([lowest]))[0]) if lowest > 0 else None
    return Rates(annual, tail, extrapolated, events)


def _openquake_levels(
    model: NamedCurves, table: tuple[Floats, Floats], years: float, settings: RiskSettings
) -> tuple[Floats, Floats]:
    if settings.steps_per_interval == 1:
        return table
    if not all(isinstance(form, LinearTable) for form in model.curves.forms):
        raise InputError(
            _("{--steps-per-interval} needs a tabulated curve, and {id} is not one.", id=model.id),
            "steps_per_interval",
        )
    points = np.unique(np.concatenate([form.knots() for form in model.curves.forms]))
    return openquake_steps(points, settings.steps_per_interval, *table, years)


def intensity_limits(
    context: Context, model: NamedCurves, site: Site, settings: RiskSettings
) -> tuple[float, float]:
    lowest, highest = site.curve.lowest, math.inf
    if settings.min_intensity is not None:
        typed = read_intensity(context, settings.min_intensity, model.measure, "min_intensity")
        lowest = max(lowest, typed)
        with np.errstate(over="ignore"):
            if lowest and site.curve.rate(np.array([lowest]))[0] == math.inf:
                raise InputError(
                    _("At so low an intensity, the hazard is too large to compute."),
                    "min_intensity",
                )
    if settings.max_intensity is not None:
        highest = read_intensity(context, settings.max_intensity, model.measure, "max_intensity")
    if highest <= lowest:
        unit = model.measure.unit
        raise InputError(
            _(
                "The maximum intensity ({highest:g} {unit}) must be above the lowest one that "
                "counts ({lowest:g} {unit}).",
                highest=highest,
                unit=unit,
                lowest=lowest,
            ),
            "max_intensity",
        )
    return lowest, highest


def _warn_about_hazard(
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
    if annual.any() and (values := _above(model, at_first, HIGH_AT_FIRST_LEVEL)):
        context.warn(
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
    if annual.max() > 1:
        context.warn(
            _(
                "A rate above one a year rests on very weak events, where a hazard curve seldom "
                "holds."
            )
        )


def _warn_about_curves(
    context: Context, model: NamedCurves, bands: RatesByIntensity, highest: float
) -> None:
    annual = bands.between(0, highest)
    if shares := _above(model, _share(bands.between(highest), bands.between()), LARGE_SHARE):
        context.warn(
            _(
                "Stopping at {highest:.4g} {unit} hides much of the rate: {shares}.",
                highest=highest,
                unit=model.measure.unit,
                shares=shares,
            )
        )
    lower, upper = model.valid_bounds
    outside = bands.between(0, min(lower, highest)) + bands.between(upper, highest)
    if shares := _above(model, _share(outside, annual), LARGE_SHARE):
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
    raised = _share(annual - bands.separately_between(0, highest), annual)
    if shares := _above(model, raised, CROSSING_TOLERANCE):
        context.warn(
            _(
                "The curves of {id} cross. A severer state implies the milder ones, which accounts "
                "for part of the rate: {shares}.",
                id=term("site", model.id),
                shares=shares,
            )
        )


def _share(part: Floats, whole: Floats) -> Floats:
    return np.clip(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 0, 1)


def _above(model: NamedCurves, shares: Floats, threshold: float) -> str:
    """Such as '34 % for slight and 80 % for complete'."""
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
