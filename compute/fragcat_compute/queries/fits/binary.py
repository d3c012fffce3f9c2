"""A fragility curve from pass/fail outcomes (Kim & Kim 2005, equations 2 to 4)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Name, require_rising
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query
from fragcat_compute.queries.fits import examples
from fragcat_compute.queries.fits.counts import (
    OutcomesInput,
    by_grade,
    fitted_counts,
    refuse_damage_at_zero,
    rounding_caveats,
)
from fragcat_compute.queries.fits.inputs import PER_STATE, Names, names_from, numbered
from fragcat_compute.queries.fits.recording import Fitted, Method, fit_result
from fragcat_compute.queries.fits.results import FitResult
from fragcat_compute.queries.fits.scales import scale_of
from fragcat_compute.queries.fits.sheet import Sheet
from fragcat_compute.queries.inputs import TypedQuantity

METHOD = Method("fit-binary", "pass/fail outcomes")


class BinaryInput(OutcomesInput):
    failed: Names = ()
    """The outcome column of each state, mildest first: 1 or 0, yes or no, or fail or pass."""
    response: Name | None = None
    """A column of responses, in place of outcomes. A response fails at its threshold."""
    thresholds: Annotated[tuple[TypedQuantity, ...], PER_STATE, Asked(flag="threshold")] = ()
    """The response at which each state is reached, such as '10 cm', mildest first."""
    response_unit: UnitSymbol | None = None
    """The unit of the responses, unless their heading gives it."""


def _flags(sheet: Sheet, columns: Sequence[str]) -> list[Floats]:
    flags = [sheet.flags(name, are_outcomes=True) for name in columns]
    for name, milder, severer in zip(columns[1:], flags, flags[1:], strict=False):
        fault = _("it fails this state, but not the milder one before it. List the mildest first.")
        sheet.refuse(severer & ~milder, name, fault)
    return [flag.astype(float) for flag in flags]


def _answer(context: Context, request: BinaryInput) -> FitResult:
    if request.failed and (request.response or request.thresholds):
        raise InputError(
            _("Give either {--failed}, or {--response} with {--thresholds}, but not both."),
            "failed",
        )
    if request.response and not request.thresholds:
        raise InputError(
            _("Give the threshold at which a response fails, with {--thresholds}."), "thresholds"
        )
    sheet = Sheet(request.data)
    response = sheet.required("response", request.response) if request.thresholds else None
    level = sheet.required("intensity", request.intensity)
    states = [] if response else sheet.several("failed", request.failed)
    count = sheet.optional("count", request.count)
    sheet.read([level, response, count], states)
    intensities, scale = request.intensities(context, sheet, level)
    counts = sheet.counts(count)
    limits: list[float] = []
    if response:
        own = scale_of(context, sheet.headings[response], None, request.response_unit, "response_")
        limits = [own.limit(context, typed, "thresholds") for typed in request.thresholds]
        require_rising(limits, "thresholds")
        responses = sheet.numbers(response)
        sheet.require_sizes(responses, response, zero=True, remedy=_(" Give its absolute value."))
        outcomes = {"response": responses * own.factor}
        names = request.state_names([f"{own.written(limit)} reached" for limit in limits])
        typed = [f"{limit!r} {own.unit}" if own.unit else limit for limit in limits]
        settings = {"thresholds": typed, "response_unit": own.unit}
    else:
        outcomes = numbered("failed", _flags(sheet, states))
        names = request.state_names(names_from(sheet, states))
        settings = {"failed": list(outcomes)}

    def grades_of(columns: Sequence[Floats]) -> Floats:
        if not limits:
            return np.asarray(np.sum(columns, axis=0))
        # A response that equals a threshold reaches it, whatever a change of unit rounded.
        return np.searchsorted(limits, columns[0] * (1 + 1e-12), side="right").astype(float)

    refuse_damage_at_zero(sheet, level, intensities, grades_of([*outcomes.values()]) * counts > 0)
    sheet.raise_faults()
    (levels, *rest), sums, digits = request.compacted([intensities, *outcomes.values()], counts)
    request.require_quick_at([levels], len(names))

    def fit() -> Fitted:
        return fitted_counts(
            request,
            scale,
            names,
            levels,
            by_grade(grades_of(rest), sums, len(names)),
            kept={"intensity": levels, **dict(zip(outcomes, rest, strict=True)), "count": sums},
            settings={**settings, "digits": digits},
            caveats=rounding_caveats(digits),
        )

    return fit_result(
        context, request, METHOD, sheet, {None: fit}, kind="fragility", scales=[scale]
    )


QUERY = Query(
    "Fit a fragility curve to pass/fail outcomes, or to responses and thresholds",
    BinaryInput,
    FitResult,
    _answer,
    example={"data": examples.outcomes()},
)
