"""A lognormal curve through points (Choi, Ham & Lee 2020, equation 8)."""

from typing import Literal

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.search.indexing import VULNERABILITY_STATE
from fragcat_catalog.text import _, terms
from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.estimates import CurvesFit
from fragcat_compute.fitting.points import fit_points
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits.counts import refuse_damage_at_zero
from fragcat_compute.queries.fits.curves import fitted_curves
from fragcat_compute.queries.fits.inputs import (
    IntensityInput,
    Names,
    StatesInput,
    names_from,
    numbered,
)
from fragcat_compute.queries.fits.recording import Fitted, Method, fit_result
from fragcat_compute.queries.fits.results import FitResult, points_of
from fragcat_compute.queries.fits.sheet import Sheet

METHOD = Method(
    "fit-points",
    "points on a curve",
    caveats=[
        _(
            "The intervals show only how the points scatter about the curve, and not how well the "
            "points themselves are known."
        )
    ],
)


class PointsInput(IntensityInput, StatesInput):
    value: Names = ()
    """The column of probabilities or damage ratios (0 to 1) for each state, mildest first."""
    kind: Literal["fragility", "vulnerability"] | None = None
    """The kind of curve. It is fragility, unless the heading says damage ratio or loss ratio."""


def _shares(sheet: Sheet, name: str) -> Floats:
    heading = sheet.headings[name]
    is_percent = heading.unit in ("%", "percent") or heading.name.endswith(("%", "percent"))
    values = sheet.numbers(name)
    top, remedy = (100, "") if is_percent else (1, _(" For per cent, end the heading with (%)."))
    sheet.refuse(
        (values < 0) | (values > top),
        name,
        lambda row: _("{value:g} is not between 0 and {top}.", value=values[row], top=top) + remedy,
    )
    return values / top


def _answer(context: Context, request: PointsInput) -> FitResult:
    sheet = Sheet(request.data)
    level = sheet.required("intensity", request.intensity)
    states = sheet.several("value", request.value)
    is_ratio = any(words in states[0] for words in ("damage_ratio", "loss_ratio"))
    kind = request.kind or ("vulnerability" if is_ratio else "fragility")
    if kind == "vulnerability" and len(states) > 1:
        raise InputError(_("A vulnerability record has one curve. Choose one column."), "value")
    alone = VULNERABILITY_STATE if kind == "vulnerability" else "failure"
    names = request.state_names(names_from(sheet, states, alone))
    sheet.read([level, *states])
    intensities, scale = request.intensities(context, sheet, level)
    values = np.column_stack([_shares(sheet, name) for name in states])
    refuse_damage_at_zero(sheet, level, intensities, values.max(axis=1) > 0)
    sheet.raise_faults()
    request.require_quick([sheet.size], len(names), shared=request.shared_beta)

    def some(chosen: slice) -> CurvesFit:
        used = intensities > 0
        labels = terms("state", names[chosen])
        return fit_points(intensities[used], values[used, chosen], request.intervals, labels)

    def fit() -> Fitted:
        kept = numbered("value", list(values.T))
        return fitted_curves(
            request,
            scale,
            names,
            some,
            observations=len(values),
            observed=[points_of(intensities, column) for column in values.T],
            kept={"intensity": intensities, **kept},
            settings={"value": list(kept), "kind": kind},
            is_mean_damage=kind == "vulnerability",
        )

    return fit_result(context, request, METHOD, sheet, {None: fit}, kind=kind, scales=[scale])


QUERY = Query(
    "Fit a lognormal fragility or vulnerability curve through points",
    PointsInput,
    FitResult,
    _answer,
    example={
        "data": {
            "impact force (MN)": [0.4, 0.7, 1.0, 1.4, 1.9, 2.5, 3.2, 4.5, 6.0, 8.0],
            "damage ratio": [0.05, 0.24, 0.33, 0.55, 0.63, 0.8, 0.84, 0.95, 0.96, 1.0],
        }
    },
)
