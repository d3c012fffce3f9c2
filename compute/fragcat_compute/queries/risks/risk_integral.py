"""A curve set integrated over a site's hazard, with a warning wherever the answer is fragile."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.forms.linear_table import LinearTable
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.queries.basics.curves import NamedCurves, read_intensity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.fits.uncertainty import Confidence
from fragcat_compute.queries.inputs import TypedQuantity, Years
from fragcat_compute.queries.risks import risk_warnings
from fragcat_compute.queries.risks.hazard_range import ANSWER, LOW, Events
from fragcat_compute.queries.risks.sites import Site, SiteInput
from fragcat_compute.risk.annual_rates import (
    exact_rates,
    openquake_rates,
    openquake_steps,
)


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
    by_start: Floats
    """The annual rates, with a column for each start of the range."""
    first_return_period: float | None


def integrate(
    context: Context,
    model: NamedCurves,
    site: Site,
    settings: RiskSettings,
    *,
    warn_about_hazard: bool = True,
    warn_about_curves: bool = True,
) -> Rates:
    events = counted_events(context, model, site, settings)
    lowest, highest, starts = events.lowest, events.highest, events.starts
    gaps = risk_warnings.wide_gaps(site)
    if settings.rule == "exact":
        if settings.steps_per_interval > 1:
            raise InputError(
                _("{--steps-per-interval} is only used with OpenQuake's rule."),
                "steps_per_interval",
            )
        splits = [highest, site.data_end, *model.valid_bounds, *starts.tolist(), *gaps[1].flat]
        bands = exact_rates(model.curves, events.hazard, splits)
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
        weak = exact_rates(model.curves, events.hazard, starts)
        bands = openquake_rates(
            model.curves, *_openquake_levels(model, site.table, site.years, settings)
        )
        context.warn(
            _("OpenQuake's rule is approximate, and drops the hazard beyond the last level.")
        )

    by_start = bands.from_each(starts, highest)
    if settings.rule != "exact":  # That rule has no events below the first level.
        by_start += weak.from_each(starts, lowest) * (starts < lowest)
    bands, annual = bands.from_start(lowest), by_start[:, ANSWER]
    extrapolated = risk_warnings.share_of(bands.between(site.data_end, highest), annual)
    is_formula = site.table is None and site.return_periods is None
    tail = np.zeros_like(annual) if is_formula else extrapolated
    if warn_about_hazard:
        risk_warnings.warn_about_hazard(context, model, site, lowest, annual, extrapolated)
        if settings.rule == "exact":
            risk_warnings.warn_about_gaps(context, bands, *gaps)
        if is_formula:
            risk_warnings.warn_below_the_data(
                context, model, events, risk_warnings.share_of(annual - by_start[:, LOW], annual)
            )
    if warn_about_curves:
        risk_warnings.warn_about_curves(context, model, bands, highest)
    is_counted = lowest > 0 and not (site.is_cut_short and lowest == site.curve.lowest)
    count = float(site.curve.rate(np.array([lowest]))[0]) if is_counted else None
    return Rates(annual, tail, extrapolated, count, by_start, events.first_return_period)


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


def counted_events(
    context: Context, model: NamedCurves, site: Site, settings: RiskSettings
) -> Events:
    lowest, highest, typed = site.curve.lowest, math.inf, 0.0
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
    if site.return_periods and context.follows("response-slope"):
        return Events.at(replace(site, curve=_from_its_lowest(site.curve)), typed, highest)
    if (typed, highest) not in site.events:
        site.events[typed, highest] = Events.at(site, typed, highest)
    events: Events = site.events[typed, highest]
    return events


def _from_its_lowest(curve: HazardCurve) -> HazardCurve:
    first = int(curve.segment(np.array([curve.lowest * (1 + 1e-6)]))[0])
    return replace(
        curve, levels=curve.levels[first:], rates=curve.rates[first:], slopes=curve.slopes[first:]
    )
