"""The catalog's activity for people to read: a step on a whole batch is one entry."""

from sqlalchemy import case, func, select

from fragcat_catalog.curation.history import EVENT_COLUMNS, IS_NEWS, Event
from fragcat_catalog.database.tables import batch_members, events
from fragcat_catalog.reading import EVERY_REVISION, Reader

_WITH_BATCHES = EVERY_REVISION.join(events).outerjoin(batch_members)


class Entry(Event):
    """The last event of a run of like ones."""

    count: int
    batch: int | None = None


def feed(reader: Reader, limit: int, offset: int = 0) -> tuple[int, list[Entry]]:
    """How many entries there are, and a page of them, newest first."""
    batch = batch_members.c.batch_pk
    alike = [batch, *events.c["action", "actor", "comment"]]
    # The two counters differ by the same amount for as long as a run lasts.
    run = func.row_number().over(order_by=events.c.pk) - func.row_number().over(
        partition_by=alike, order_by=events.c.pk
    )
    steps = (
        select(events.c.pk, *alike, case((batch.is_(None), events.c.pk), else_=run).label("run"))
        .select_from(_WITH_BATCHES)
        .where(IS_NEWS)
        .subquery()
    )
    last = func.max(steps.c.pk).label("last")
    runs = (
        select(last, func.count().label("count"), func.count().over().label("total"))
        .group_by(*steps.c["batch_pk", "action", "actor", "comment", "run"])
        .order_by(last.desc())
        .limit(limit)
        .offset(offset)
        .subquery()
    )
    page = (
        select(*EVENT_COLUMNS, batch.label("batch"), *runs.c["count", "total"])
        .select_from(_WITH_BATCHES.join(runs, runs.c.last == events.c.pk))
        .order_by(events.c.pk.desc())
    )
    rows = [row._asdict() for row in reader.connection.execute(page)]
    totals = [row.pop("total") for row in rows]
    return max(totals, default=0), [Entry(**row) for row in rows]
