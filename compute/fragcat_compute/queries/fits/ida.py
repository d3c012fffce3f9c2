"""A fragility curve from the capacities of an incremental dynamic analysis (Baker 2015)."""

from typing import Literal

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _, terms
from fragcat_compute.fitting.capacities import fit_capacities
from fragcat_compute.fitting.estimates import CurvesFit
from fragcat_compute.fitting.goodness import empirical_shares
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits import examples
from fragcat_compute.queries.fits.censoring import censored_values, hidden_censoring
from fragcat_compute.queries.fits.curves import fitted_curves
from fragcat_compute.queries.fits.inputs import Names, StatesInput, names_from, numbered
from fragcat_compute.queries.fits.recording import Fitted, Method, fit_result
from fragcat_compute.queries.fits.results import FitResult, points_of
from fragcat_compute.queries.fits.scales import scale_of
from fragcat_compute.queries.fits.sheet import NO_COLUMN, Sheet
from fragcat_compute.queries.inputs import TypedQuantity

METHOD = Method("fit-ida", "incremental dynamic analysis", "analytical")


class IdaInput(StatesInput):
    capacity: Names = ()
    """For each state, the column with the intensity at which each motion reaches it."""
    censored: Names = ()
    """For each state, a column that says yes where the analysis stopped before reaching it."""
    censor_at: TypedQuantity | None = None
    """The intensity at which all analyses stopped. Capacities this high or empty are censored."""
    method: Literal["moments", "likelihood"] | None = None
    """How to estimate the curve. The default is moments, or likelihood if any run is censored."""


def _flag_columns(sheet: Sheet, request: IdaInput, states: int) -> list[str | None]:
    if request.censored == (NO_COLUMN,):
        return [None] * states
    if states == 1 and not request.censored:
        return [sheet.optional("censored", None)]
    if len(request.censored) not in (0, states) or (
        not request.censored and "censored" in sheet.headings
    ):
        raise InputError(
            _(
                "Name a column of censoring for each of the {states} states, or - for one that "
                "has none.",
                states=states,
            ),
            "censored",
        )
    return [sheet.optional("censored", typed) for typed in request.censored or [NO_COLUMN] * states]


def _answer(context: Context, request: IdaInput) -> FitResult:
    sheet = Sheet(request.data)
    states = sheet.several("capacity", request.capacity)
    flags = _flag_columns(sheet, request, len(states))
    names = request.state_names(names_from(sheet, states))
    sheet.read(states, flags)
    scale = scale_of(context, sheet.headings[states[0]], request.measure, request.unit)
    stop = None
    if request.censor_at is not None:
        stop = scale.limit(context, request.censor_at, "censor_at")
    columns = []
    for name, flag in zip(states, flags, strict=True):
        own = scale_of(context, sheet.headings[name], scale.label, scale.unit)
        if own.unit != scale.unit:
            raise InputError(
                _("Only some of the capacity columns have a unit in their heading. Set {--unit}."),
                "unit",
            )
        columns.append(censored_values(sheet, name, own.factor, flag, stop))
    sheet.raise_faults()
    request.require_quick([sheet.size], len(names), shared=request.shared_beta)
    capacities, is_bound = (np.column_stack(part) for part in zip(*columns, strict=True))

    def some(chosen: slice) -> CurvesFit:
        return fit_capacities(
            capacities[:, chosen],
            is_bound[:, chosen],
            request.intervals,
            request.method,
            terms("state", names[chosen]),
        )

    def fit() -> Fitted:
        kept = numbered("capacity", list(capacities.T))
        marks = numbered("censored", list(is_bound.T)) if is_bound.any() else {}
        return fitted_curves(
            request,
            scale,
            names,
            some,
            observations=len(capacities),
            observed=[points_of(*empirical_shares(x, bound.astype(float))) for x, bound in columns],
            kept=kept | marks,
            settings={"capacity": [*kept], "censored": [*marks] or None, "method": request.method},
            caveats=[note for one in columns for note in hidden_censoring(*one, scale)],
        )

    return fit_result(
        context, request, METHOD, sheet, {None: fit}, kind="fragility", scales=[scale]
    )


QUERY = Query(
    "Fit a fragility curve to the capacities from an incremental dynamic analysis",
    IdaInput,
    FitResult,
    _answer,
    example={"data": examples.capacities()},
)
