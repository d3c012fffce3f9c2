"""Fitted curves as a group's result: with their bands, their data as drawn, and their caveats."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _, joined, message_of, terms
from fragcat_compute.arrays import Floats
from fragcat_compute.errors import CalculationError
from fragcat_compute.fitting.draws import curve_band
from fragcat_compute.fitting.estimates import CurveFit, CurvesFit
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.queries.fits.inputs import StatesInput
from fragcat_compute.queries.fits.recording import BAND_POINTS, Fitted, misfit
from fragcat_compute.queries.fits.results import FittedCurve, Points, band_of, estimate_fields
from fragcat_compute.queries.fits.scales import Scale
from fragcat_compute.queries.fits.uncertainty import (
    fragility_fields,
    spread_of,
    uncertainty_of,
    vulnerability_fields,
)

_LARGE_GAP = 0.1


def fitted_curves(
    request: StatesInput,
    scale: Scale,
    names: Sequence[str],
    fit: Callable[[slice], CurvesFit],
    *,
    observations: float,
    observed: Sequence[Points],
    kept: Mapping[str, Any],
    settings: Mapping[str, Any],
    caveats: Sequence[str] = (),
    content: Mapping[str, Any] | None = None,
    is_mean_damage: bool = False,
) -> Fitted:
    """`fit` takes the states that are to share one β."""
    fits, notes = _fits(request, names, fit)
    curves, states = [curve for one in fits for curve in one.curves], terms("state", names)
    for (milder, low), (severer, high) in pairwise(zip(states, curves, strict=True)):
        if high.median.value < low.median.value:
            wrong = _(
                "The median of {severer} ({high:.4g}) is below that of {milder} ({low:.4g}). List "
                "the states from the mildest to the most severe.",
                severer=severer,
                high=high.median.value,
                milder=milder,
                low=low.median.value,
            )
            remedy = None if request.shared_beta else _("Or let them share one β.")
            raise InputError(joined(" ", [wrong, remedy]))
    for name, curve in zip(states, curves, strict=True):
        notes += _cautions(name, curve, scale, len(curves), request.shared_beta)
    lowest = min(curve.data_range[0] for curve in curves)
    highest = max(curve.data_range[1] for curve in curves)
    grid = np.geomspace(lowest / 1.5, highest * 1.15, BAND_POINTS)
    summary = {
        "measure": scale.label,
        "observations": int(observations),
        "interval_method": "; ".join(dict.fromkeys(one.interval_method for one in fits)),
        "log_likelihood": fits[0].log_likelihood if len(fits) == 1 else None,
        "curves": [
            _curve(name, curve, points, grid, request.confidence)
            for name, curve, points in zip(names, curves, observed, strict=True)
        ],
    }

    def figures() -> dict[str, Any]:
        if is_mean_damage:
            return vulnerability_fields(curves[0], scale.measure)
        return fragility_fields(names, curves, scale.measure) | dict(content or {})

    sharing = {"shared_beta": request.shared_beta} if len(names) > 1 else {}
    settings = {**scale.settings, "states": list(names), **sharing, **settings}
    return Fitted(summary, figures, kept, settings, [*caveats, *notes])


def _fits(
    request: StatesInput, names: Sequence[str], fit: Callable[[slice], CurvesFit]
) -> tuple[list[CurvesFit], list[str]]:
    if request.shared_beta or len(names) == 1:
        together = fit(slice(0, len(names)))
        return [together], [message_of(one) for one in together.warnings]
    fits, warnings = [], []
    for state, name in enumerate(terms("state", names)):
        try:
            fits.append(fit(slice(state, state + 1)))
        except CalculationError as error:
            raise InputError(_("For {name}: {said}", name=name, said=error)) from None
        warnings += [_("For {name}: {said}", name=name, said=one) for one in fits[-1].warnings]
    return fits, warnings


def _cautions(name: str, curve: CurveFit, scale: Scale, states: int, shared: bool) -> list[str]:
    found, (lowest, highest), gap = [], curve.data_range, curve.goodness.largest_gap or 0
    if not lowest <= curve.median.value <= highest:
        found.append(
            _(
                "The median of {name}, {median}, is extrapolated: the data run from {lowest:.4g} "
                "to {highest}.",
                name=name,
                median=scale.written(curve.median.value),
                lowest=lowest,
                highest=scale.written(highest),
            )
        )
    if evidence := misfit(curve.goodness, states):
        departure = _(
            "The data of {name} depart from the curve by more than chance ({evidence}), by up to "
            "{gap:.2g}, so the intervals may be too narrow.",
            name=name,
            evidence=evidence,
            gap=gap,
        )
        remedy = _("A β for each state may fit better.") if shared and states > 1 else None
        found.append(joined(" ", [departure, remedy]))
    elif curve.goodness.rmse is not None and gap > _LARGE_GAP:
        found.append(
            _(
                "The curve of {name} misses a point by {gap:.2g}. A tabulated curve may suit these "
                "points better.",
                name=name,
                gap=gap,
            )
        )
    return found


def _curve(name: str, fit: CurveFit, observed: Points, grid: Floats, level: float) -> FittedCurve:
    values = Lognormal(fit.median.value, fit.beta.value).value(grid)
    return FittedCurve.model_validate(
        {
            "state": name,
            **estimate_fields("median", fit.median),
            **estimate_fields("beta", fit.beta),
            "lowest_intensity": fit.data_range[0],
            "highest_intensity": fit.data_range[1],
            **vars(fit.goodness),
            "band": band_of(grid, values, curve_band(spread_of(uncertainty_of(fit)), grid, level)),
            "observed": observed,
        }
    )
