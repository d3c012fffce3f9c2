"""What stripes, pass/fail outcomes and surveys share: counts by intensity and grade."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fragcat_catalog.fields import NOT_BOOLEAN, Name
from fragcat_catalog.text import _, terms
from fragcat_compute.arrays import Floats
from fragcat_compute.fitting.estimates import CurvesFit
from fragcat_compute.fitting.goodness import pool_starts
from fragcat_compute.fitting.merging import merged_rows, to_digits
from fragcat_compute.fitting.outcomes import counts_by_intensity, exceedance_counts, fit_grades
from fragcat_compute.queries.fits.curves import fitted_curves
from fragcat_compute.queries.fits.inputs import IntensityInput, StatesInput
from fragcat_compute.queries.fits.recording import Fitted
from fragcat_compute.queries.fits.results import Points, points_of
from fragcat_compute.queries.fits.scales import Scale
from fragcat_compute.queries.fits.sheet import Sheet

MOST_UNROUNDED_ROWS = 20_000


class CountsInput(IntensityInput, StatesInput):
    def require_quick_at(self, intensities: Sequence[Floats], states: int) -> None:
        """Of each group. Rows with the same intensity are fitted as one."""
        rows = [len(np.unique(levels)) for levels in intensities]
        self.require_quick(rows, states, shared=self.shared_beta)


class OutcomesInput(CountsInput):
    count: Name | None = None
    """A column that says how many cases each row stands for."""
    digits: Annotated[int, Field(ge=2, le=15), NOT_BOOLEAN] | None = None
    """Round the intensities to this many significant digits, so that more rows can be merged."""

    def compacted(
        self, columns: Sequence[Floats], counts: Floats
    ) -> tuple[list[Floats], Floats, int | None]:
        """Identical rows as one, with its count, and the digits that the first column kept."""

        def at(digits: int | None) -> tuple[list[Floats], Floats, int | None]:
            first = to_digits(columns[0], digits) if digits else columns[0]
            return *merged_rows([first, *columns[1:]], counts), digits

        exact = at(self.digits)
        if self.digits is None and len(exact[1]) > MOST_UNROUNDED_ROWS:
            for digits in (4, 3):
                if len((rows := at(digits))[1]) <= MOST_UNROUNDED_ROWS:
                    return rows
            return rows if 2 * len(rows[1]) < len(exact[1]) else exact
        return exact


def rounding_caveats(digits: int | None) -> list[str]:
    note = _(
        "The intensities are rounded to {digits} significant digits, so that rows could merge.",
        digits=digits,
    )
    return [note] if digits else []


def refuse_damage_at_zero(
    sheet: Sheet, name: str, intensities: Floats, is_damaged: NDArray[np.bool_]
) -> None:
    fault = _("there is damage at an intensity of 0, which no lognormal curve allows.")
    sheet.refuse((intensities == 0) & is_damaged, name, fault)


def by_grade(grades: Floats, counts: Floats, states: int) -> Floats:
    return np.asarray(np.eye(states + 1)[grades.astype(int)] * counts[:, None])


def fitted_counts(
    request: CountsInput,
    scale: Scale,
    names: Sequence[str],
    intensities: Floats,
    counts: Floats,
    *,
    kept: Mapping[str, Any],
    settings: Mapping[str, Any],
    caveats: Sequence[str] = (),
    content: Mapping[str, Any] | None = None,
) -> Fitted:
    """`counts` has a column for each grade, from no damage upward."""
    # Every lognormal curve predicts no damage at zero, so those rows say nothing.
    levels, table = counts_by_intensity(intensities[intensities > 0], counts[intensities > 0])

    def fit(states: slice) -> CurvesFit:
        starts = [0, *range(states.start + 1, states.stop + 1)]
        grades = np.add.reduceat(table, starts, axis=1)
        return fit_grades(levels, grades, request.intervals, terms("state", names[states]))

    return fitted_curves(
        request,
        scale,
        names,
        fit,
        observations=table.sum(),
        observed=_shares(levels, table) if len(levels) else [],
        kept=kept,
        settings=settings,
        caveats=caveats,
        content=content,
    )


def _shares(levels: Floats, table: Floats) -> list[Points]:
    trials = table.sum(axis=1)
    starts = pool_starts(trials)
    sizes = np.add.reduceat(trials, starts)
    centres = np.exp(np.add.reduceat(trials * np.log(levels), starts) / sizes)
    return [
        points_of(centres, np.add.reduceat(one, starts) / sizes)
        for one in exceedance_counts(table).T
    ]
