"""How two revisions differ: in their fields, and in what they predict."""

import numpy as np

from fragcat_catalog.curation.differences import FieldChange, field_changes
from fragcat_catalog.errors import blaming
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records import Fragility, Record, Vulnerability
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.basics.curves import NamedCurves, curves_of
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult


class DiffInput(QueryInput):
    before: RecordReference
    after: RecordReference


class LargestChange(Frozen):
    """Where the probability of exceedance, or the mean damage ratio, moves most."""

    state: str
    intensity: float
    unit: str
    before: float
    after: float
    change: float


class DiffResult(QueryResult):
    before: str
    after: str
    changes: list[FieldChange]
    largest_change: LargestChange | None = None
    """It is given for curves on the same measure, and covers the states that both have."""


def largest_change(before: Record, after: Record) -> LargestChange | None:
    if not isinstance(before, Fragility | Vulnerability) or not isinstance(after, type(before)):
        return None
    if before.incomplete or after.incomplete:
        return None
    old, new = curves_of("", before), curves_of("", after)
    shared = [name for name in old.names if name in new.names]
    same_dimension = old.measure.scale.dimension == new.measure.scale.dimension
    if not shared or not same_dimension or not old.measure.named.matches(new.measure.named):
        return None
    factor = new.measure.scale.factor_to(old.measure.scale)
    x = _between_knots(np.union1d(old.curves.knots(), new.curves.knots() * factor), old)
    was = old.curves.exceedance(x)[[old.names.index(name) for name in shared]]
    now = new.curves.exceedance(x / factor)[[new.names.index(name) for name in shared]]
    state, at = np.unravel_index(np.abs(now - was).argmax(), was.shape)
    return LargestChange(
        state=shared[state],
        intensity=x[at],
        unit=old.measure.unit,
        before=was[state, at],
        after=now[state, at],
        change=now[state, at] - was[state, at],
    )


def _between_knots(knots: Floats, model: NamedCurves) -> Floats:
    """A fine grid. It steps around the knots, where rounding could fall either side of a jump."""
    knots = knots if model.measure.signed else np.union1d(knots[knots > 0], [0.0])
    steps = np.linspace(1e-7, 1 - 1e-7, max(3, min(100, 50_000 // len(knots))))
    widths = np.diff(knots, append=knots[-1] + abs(knots[-1]) + 1)
    is_real = widths > 1e-6 * np.abs(knots)
    return np.asarray(knots[is_real, None] + widths[is_real, None] * steps).ravel()


def _answer(context: Context, request: DiffInput) -> DiffResult:
    with blaming("before"):
        before = context.peek(request.before)
    with blaming("after"):
        after = context.peek(request.after)
    context.used += [before.pinned, after.pinned]
    return DiffResult(
        before=before.pinned,
        after=after.pinned,
        changes=field_changes(before.content, after.content),
        largest_change=largest_change(before.content, after.content),
    )


QUERY = Query(
    "How two revisions differ, and the largest change in probability",
    DiffInput,
    DiffResult,
    _answer,
    example={"before": "hazus.C1L.pre.pga", "after": "hazus.C1L.low.pga"},
    arguments=("before", "after"),
)
