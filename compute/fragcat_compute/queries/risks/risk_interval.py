"""The interval on a fitted record's risk."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fragcat_catalog.fields import Frozen
from fragcat_catalog.text import _, term
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.states import UNCLAMPED
from fragcat_compute.fitting.draws import curve_draws
from fragcat_compute.fitting.rates import rate_intervals
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.basics.curves import AnyCurve, NamedCurves
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.fits.uncertainty import spread_of
from fragcat_compute.queries.risks.risk_integral import RiskSettings, counted_events
from fragcat_compute.queries.risks.sites import Site

# In the logarithm of β, or as a share of b.
_ROUGH_ERROR = 0.4


class RiskInterval(Frozen):
    """A list has one value per limit state. An end that the data do not bound is null."""

    confidence: float
    annual_rate_lower: list[float | None] | None = None
    annual_rate_upper: list[float | None] | None = None
    probability_lower: list[float] | None = None
    probability_upper: list[float] | None = None
    annual_damage_ratio_lower: float | None = None
    """For a vulnerability curve."""
    annual_damage_ratio_upper: float | None = None


def risk_interval(
    context: Context,
    record: AnyCurve,
    model: NamedCurves,
    site: Site,
    settings: RiskSettings,
    demands: Sequence[float],
) -> RiskInterval | None:
    """`demands` are a demand model's limits, in the order that the answer lists them."""
    if record.uncertainty is None:
        return None
    if settings.rule != "exact" or model.curves.clamp != UNCLAMPED:
        context.warn(
            _(
                "{id} is a fit, but no interval is given. An interval needs the exact rule, and "
                "curves that are not held level outside their valid range.",
                id=term("site", model.id),
            )
        )
        return None
    level, spreads = settings.confidence, [spread_of(one) for one in record.uncertainty.curves]
    errors = [math.sqrt(spread.covariance[-1, -1]) for spread in spreads]
    if demands:
        draws = [curve_draws(spreads[0], level, demand) for demand in sorted(demands)]
        errors.append(math.sqrt(spreads[0].covariance[1, 1]) / spreads[0].values[1])
    else:
        draws = [curve_draws(spread, level) for spread in spreads]
    if max(errors) > _ROUGH_ERROR:
        context.warn(
            _(
                "{id} rests on so few data that even its interval is rough.",
                id=term("site", model.id),
            )
        )
    events = counted_events(context, model, site, settings)
    ends = rate_intervals(
        [form for form in model.curves.forms if isinstance(form, Lognormal)],
        draws,
        replace(site.curve, lowest=events.lowest),
        (model.curves.no_damage_limit, events.highest),
        level,
    )
    lower, upper = ends[:, np.argsort(np.argsort(demands))] if demands else ends
    if model.is_mean_damage:
        return RiskInterval(
            confidence=level,
            annual_damage_ratio_lower=_bounded(lower)[0],
            annual_damage_ratio_upper=_bounded(upper)[0],
        )
    with np.errstate(over="ignore"):
        return RiskInterval(
            confidence=level,
            annual_rate_lower=_bounded(lower),
            annual_rate_upper=_bounded(upper),
            probability_lower=probability_in(settings.years, lower).tolist(),
            probability_upper=probability_in(settings.years, upper).tolist(),
        )


def _bounded(rates: Floats) -> list[float | None]:
    return [rate if math.isfinite(rate) else None for rate in rates.tolist()]
