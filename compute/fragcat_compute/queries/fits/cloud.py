"""Demand models from a cloud of intensities and demands, one for each retrofit level."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Name
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.text import _, message_of, ngettext
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.demand import demand_at
from fragcat_compute.fitting.cloud import fit_cloud
from fragcat_compute.fitting.draws import demand_band
from fragcat_compute.fitting.estimates import CloudFit
from fragcat_compute.fitting.goodness import goodness_of_scores
from fragcat_compute.fitting.merging import to_digits
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits import examples
from fragcat_compute.queries.fits.censoring import censored_values, hidden_censoring
from fragcat_compute.queries.fits.inputs import IntensityInput
from fragcat_compute.queries.fits.recording import (
    BAND_POINTS,
    Fitted,
    Method,
    fit_result,
    misfit,
    require_few,
)
from fragcat_compute.queries.fits.results import (
    FitResult,
    FittedDemand,
    band_of,
    estimate_fields,
    points_of,
)
from fragcat_compute.queries.fits.scales import Scale, scale_of
from fragcat_compute.queries.fits.sheet import Sheet
from fragcat_compute.queries.fits.uncertainty import demand_model_fields, spread_of, uncertainty_of
from fragcat_compute.queries.inputs import TypedQuantity

METHOD = Method("fit-cloud", "a cloud of responses", "analytical", group="level")


class CloudInput(IntensityInput):
    demand: Name | None = None
    """The column of peak responses."""
    demand_measure: Name | None = None
    """What the demands measure, such as drift, unless the heading says. A record needs it."""
    demand_unit: UnitSymbol | None = None
    """The unit of the demands, such as ratio, % or cm, unless their heading gives it."""
    censored: Name | None = None
    """A column that says yes where the demand is only known to be larger, as in a collapse."""
    censor_at: TypedQuantity | None = None
    """The demand that means collapse. A larger or empty one counts only as being beyond it."""
    min_demand: TypedQuantity | None = None
    """Leave out the runs whose demand is smaller than this."""
    level: Name | None = None
    """The column of numeric retrofit levels. Each is fitted alone. Give - for no column."""
    level_unit: UnitSymbol | None = None
    """The unit of the levels, such as in2, unless their heading gives it or they have none."""
    family: Name | None = None
    """The name under which the retrofit query finds these levels."""
    period: Name | None = None
    """A column with the spectral acceleration's period in seconds, if each level has its own."""


@dataclass(frozen=True)
class _Cloud:
    request: CloudInput
    scale: Scale
    demand_scale: Scale
    intensities: Floats
    demands: Floats
    censored: NDArray[np.bool_]
    periods: Floats | None
    smallest: float
    level_unit: str

    def fit(self, level: float | None, rows: NDArray[np.bool_]) -> Fitted:
        request, scale, demand = self.request, self._scale_of(rows), self.demand_scale
        x, y, is_bound = self.intensities[rows], self.demands[rows], self.censored[rows]
        kept = {"intensity": x, "demand": y} | ({"censored": is_bound} if is_bound.any() else {})
        settings: dict[str, Any] = {**scale.settings, **demand.settings}
        caveats, retrofit = hidden_censoring(y, is_bound, demand), {}
        if level is not None:
            kept["level"] = np.full(len(x), level)
            settings |= {"level_unit": self.level_unit, "family": request.family}
            stated = {"value": level, "unit": self.level_unit}
            retrofit = {"retrofit": {"family": request.family, "level": stated}}
        # A censored run may well have gone beyond the smallest demand that counts.
        if not (is_used := is_bound | (y >= self.smallest * (1 - 1e-12))).all():
            settings["min_demand"] = f"{self.smallest!r} {demand.unit}"
            caveats.append(
                ngettext(
                    "{count:,} run with a demand below {smallest} is left out. That lifts the line "
                    "near that demand, so use the model only well above it.",
                    "{count:,} runs with a demand below {smallest} are left out. That lifts the "
                    "line near that demand, so use the model only well above it.",
                    int((~is_used).sum()),
                    smallest=demand.written(self.smallest),
                )
            )
            x, y, is_bound = x[is_used], y[is_used], is_bound[is_used]
        fit = fit_cloud(x, y, is_bound, request.intervals)
        if evidence := misfit(fit.goodness, 1):
            caveats.append(
                _(
                    "The cloud bends away from a power law ({evidence}), so the intervals may be "
                    "too narrow. Fit only the range of intensity that matters, or use stripes.",
                    evidence=evidence,
                )
            )
        if not is_bound.any():
            caveats += _odd_scatter(fit, x, y, scale)
        summary = {
            "measure": scale.label,
            "observations": len(x),
            "interval_method": fit.interval_method,
            "demand_model": _line(fit, x, y, is_bound, request.confidence),
        }
        return Fitted(
            summary,
            lambda: demand_model_fields(fit, scale.measure, demand.measure) | retrofit,
            kept,
            settings,
            [*caveats, *map(message_of, fit.warnings)],
        )

    def _scale_of(self, rows: NDArray[np.bool_]) -> Scale:
        if self.periods is None:
            return self.scale
        first, *others = np.unique(self.periods[rows]).tolist()
        if others:
            raise InputError(
                _(
                    "One model cannot be on SA at both {first:g} and {second:g} s. Each level "
                    "needs one period.",
                    first=first,
                    second=others[0],
                ),
                "period",
            )
        return self.scale.at_period(first)


def _odd_scatter(fit: CloudFit, x: Floats, y: Floats, scale: Scale) -> list[str]:
    """One run that diverged can double β."""
    residuals = np.log(y) - np.log(fit.a.value) - fit.b.value * np.log(x)
    evidence = misfit(goodness_of_scores(residuals / fit.beta.value, np.zeros(len(x))), 2)
    worst = np.abs(residuals).argmax()
    note = _(
        "The scatter is not lognormal ({evidence}). The farthest run, at {intensity}, has "
        "{ratio:.3g} times the median demand. If runs collapsed or diverged, censor them.",
        evidence=evidence,
        intensity=scale.written(x[worst]),
        ratio=np.exp(residuals[worst]),
    )
    return [note] if evidence else []


def _line(
    fit: CloudFit, x: Floats, y: Floats, censored: NDArray[np.bool_], level: float
) -> FittedDemand:
    grid = np.geomspace(*fit.data_range, BAND_POINTS)
    medians = demand_at(grid, fit.a.value, fit.b.value, fit.beta.value)
    ends = demand_band(spread_of(uncertainty_of(fit)), grid, level)
    return FittedDemand.model_validate(
        {
            **estimate_fields("a", fit.a),
            **estimate_fields("b", fit.b),
            **estimate_fields("beta", fit.beta),
            "lowest_intensity": fit.data_range[0],
            "highest_intensity": fit.data_range[1],
            **vars(fit.goodness),
            "band": band_of(grid, medians, ends),
            "observed": points_of(x[~censored], y[~censored]),
            "censored": points_of(x[censored], y[censored]) if censored.any() else None,
        }
    )


def _answer(context: Context, request: CloudInput) -> FitResult:
    sheet = Sheet(request.data)
    response = sheet.required("demand", request.demand)
    intensity = sheet.required("intensity", request.intensity)
    flags = sheet.optional("censored", request.censored)
    retrofit = sheet.optional("level", request.level)
    named = scale_of(context, sheet.headings[intensity], request.measure, request.unit).label
    period = sheet.optional("period", request.period, obvious=named == "SA")
    sheet.read([intensity, response, retrofit, period], [flags])
    intensities, scale = request.intensities(context, sheet, intensity, zero=False)
    demand = scale_of(
        context, sheet.headings[response], request.demand_measure, request.demand_unit, "demand_"
    )
    cap, smallest = (
        None if typed is None else demand.limit(context, typed, field)
        for field, typed in (("censor_at", request.censor_at), ("min_demand", request.min_demand))
    )
    demands, is_bound = censored_values(sheet, response, demand.factor, flags, cap)
    missing, periods = [*scale.missing, *demand.missing], None
    if period:
        periods = sheet.numbers(period)
        sheet.require_sizes(periods, period, zero=False)
        if scale.named is None or scale.named.name not in ("SA", "SD") or scale.named.period:
            raise InputError(
                _(
                    "A column of periods can be used only if {--measure} is SA, with no period of "
                    "its own."
                ),
                "period",
            )
        if (sheet.headings[period].unit or "s") not in ("s", "sec"):
            raise InputError(_("The periods must be in seconds."), "period")
        missing = [name for name in missing if name != "measure"]
    levels, unit = None, "ratio"
    if retrofit:
        own = scale_of(context, sheet.headings[retrofit], None, request.level_unit, "level_")
        levels, unit = sheet.numbers(retrofit), own.unit or unit
        sheet.require_sizes(levels, retrofit, zero=True)
        missing += [] if request.family else ["family"]
    sheet.raise_faults()

    cloud = _Cloud(
        request, scale, demand, intensities, demands, is_bound, periods, smallest or 0, unit
    )
    groups: dict[str | None, Callable[[], Fitted]] = {}
    if levels is None:
        groups[None] = partial(cloud.fit, None, np.ones(sheet.size, dtype=bool))
    else:
        levels = to_digits(levels * own.factor, 12)
        distinct = np.unique(levels).tolist()
        require_few(len(distinct), "level")
        groups |= {f"{one:.12g}": partial(cloud.fit, one, levels == one) for one in distinct}
    request.require_quick([sheet.size // len(groups)] * len(groups))
    return fit_result(
        context,
        request,
        METHOD,
        sheet,
        groups,
        kind="demand model",
        scales=[scale, demand],
        missing=missing,
    )


QUERY = Query(
    "Fit a demand model to a cloud of intensities and demands, for each retrofit level",
    CloudInput,
    FitResult,
    _answer,
    example={"data": examples.cloud()},
)
