"""Records whose curves are nearly the same as a given one's."""

import math
from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, FromClause, and_, func, select

from fragcat_catalog.database.tables import limit_states, records, revisions
from fragcat_catalog.fields import MAX_POINTS
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.search.indexing import limit_state_rows, measure_of
from fragcat_catalog.search.outlines import outlines

MEDIAN_TOLERANCE = 0.02
BETA_TOLERANCE = 0.02
_VALUE_TOLERANCE = 0.02
_MOST_COMPARED = 200


def near_duplicates(reader: Reader, record_id: str, record: Record, limit: int = 3) -> list[str]:
    """Other published records on the same measure, with every median and beta about the same."""
    states, measure, columns = limit_state_rows(record), measure_of(record), limit_states.c
    if measure is None or not states or any(state["median_si"] is None for state in states):
        return []
    # One state is looked up by its median, and the others only for the few that remain.
    matches = select(columns.revision_pk).where(_is_close(limit_states, states[0]))
    for state in states[1:]:
        same = limit_states.alias()
        its_own = same.c.revision_pk == columns.revision_pk
        matches = matches.where(
            select(same.c.position).where(its_own, _is_close(same, state)).exists()
        )
    has_more = select(columns.position).where(
        columns.revision_pk == revisions.c.pk, columns.position > len(states)
    )
    query = (
        select(revisions.c.pk)
        .select_from(reader.visible)
        .where(
            revisions.c.pk.in_(matches),
            ~has_more.exists(),
            revisions.c.kind == record.kind,
            revisions.c.measure == measure.name,
            revisions.c.period == measure.period,
            records.c.id_key != id_key(record_id),
        )
    )
    is_settled = all(state["beta"] for state in states)
    query = query.order_by(records.c.id_key).limit(limit if is_settled else _MOST_COMPARED)
    found = reader.with_keys(reader.connection.scalars(query).all())
    return [one.id for one in found if is_settled or _same_shape(record, one.content)][:limit]


def _same_shape(one: Any, other: Any) -> bool:
    """A median says too little about a table, or about a formula that has no beta."""
    factor = other.measure.scale.factor_to(one.measure.scale)
    for ours, theirs in zip(outlines(one, MAX_POINTS), outlines(other, MAX_POINTS), strict=True):
        if len(ours) != len(theirs) or not all(
            math.isclose(x, its_x * factor, rel_tol=MEDIAN_TOLERANCE)
            and abs(y - its_y) <= _VALUE_TOLERANCE
            for (x, y), (its_x, its_y) in zip(ours, theirs, strict=True)
        ):
            return False
    return True


def _is_close(table: FromClause, state: Mapping[str, Any]) -> ColumnElement[bool]:
    columns, median, beta = table.c, state["median_si"], state["beta"]
    margin = abs(median) * MEDIAN_TOLERANCE
    return and_(
        columns.dimension == state["dimension"],
        columns.median_si.between(median - margin, median + margin),
        columns.position == state["position"],
        func.abs(columns.beta - beta) <= BETA_TOLERANCE if beta else columns.form == state["form"],
    )
