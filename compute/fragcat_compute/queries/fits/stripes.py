"""A fragility curve from multiple-stripe analysis (Baker 2015)."""

import numpy as np

from fragcat_catalog.fields import Name
from fragcat_catalog.text import _
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits.counts import CountsInput, fitted_counts, refuse_damage_at_zero
from fragcat_compute.queries.fits.inputs import Names, names_from, numbered
from fragcat_compute.queries.fits.recording import Fitted, Method, fit_result
from fragcat_compute.queries.fits.results import FitResult
from fragcat_compute.queries.fits.sheet import Sheet

METHOD = Method("fit-stripes", "stripes", "analytical")


class StripesInput(CountsInput):
    trials: Name | None = None
    """The column with the number of runs at each intensity."""
    failures: Names = ()
    """For each state, mildest first, the column that counts the runs that reach or exceed it."""


def _answer(context: Context, request: StripesInput) -> FitResult:
    sheet = Sheet(request.data)
    level = sheet.required("intensity", request.intensity)
    runs = sheet.required("trials", request.trials)
    states = sheet.several("failures", request.failures)
    names = request.state_names(names_from(sheet, states))
    sheet.read([level, runs, *states])
    intensities, scale = request.intensities(context, sheet, level)
    trials, *failures = map(sheet.counts, [runs, *states])
    sheet.refuse(failures[0] > trials, states[0], _("there are more failures than trials."))
    for name, milder, severer in zip(states[1:], failures, failures[1:], strict=False):
        sheet.refuse(
            severer > milder,
            name,
            _(
                "more runs reach this state than the milder one before it. Count the runs that "
                "reach or exceed each state, and list the mildest first."
            ),
        )
    refuse_damage_at_zero(sheet, level, intensities, failures[0] > 0)
    sheet.raise_faults()
    request.require_quick_at([intensities], len(names))

    def fit() -> Fitted:
        reached = numbered("failures", failures)
        return fitted_counts(
            request,
            scale,
            names,
            intensities,
            -np.diff(np.column_stack([trials, *failures]), axis=1, append=0),
            kept={"intensity": intensities, "trials": trials, **reached},
            settings={"failures": list(reached)},
        )

    return fit_result(
        context, request, METHOD, sheet, {None: fit}, kind="fragility", scales=[scale]
    )


QUERY = Query(
    "Fit a fragility curve to the failures counted at several intensities",
    StripesInput,
    FitResult,
    _answer,
    example={
        "data": {
            "PGA (g)": [0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7],
            "trials": [40] * 8,
            "failures": [0, 1, 5, 11, 23, 27, 36, 39],
        }
    },
)
