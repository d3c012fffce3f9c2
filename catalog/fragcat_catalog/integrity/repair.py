"""Working out again all that follows from the revisions and their events."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Select, bindparam, case, func, select, text

from fragcat_catalog import writing
from fragcat_catalog.database import tables
from fragcat_catalog.database.bulk import in_parts, refresh_statistics
from fragcat_catalog.database.tables import batch_members, batches, events, records, revisions
from fragcat_catalog.ids import id_key
from fragcat_catalog.prepared import Prepared
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import EVERY_REVISION
from fragcat_catalog.records import record_from_json
from fragcat_catalog.search import bitmaps

DERIVED_TABLES = (*writing.DETAILS, tables.search_bitmaps)
_GUARDED = ("records", "revisions", "limit_states")


def create_missing(connection: Connection) -> None:
    """The derived tables, and every index."""
    for table in DERIVED_TABLES:
        table.create(connection, checkfirst=True)
    for table in tables.metadata.sorted_tables:
        for index in table.indexes:
            index.create(connection, checkfirst=True)


def rebuild(connection: Connection) -> None:
    """The revisions' content and the events must be sound, and are not touched."""
    create_missing(connection)
    staged = select(batch_members.c.revision_pk).join(batches).where(writing.IS_STAGED)
    writing.unstage(connection, connection.scalars(staged).all())
    connection.execute(batches.delete().where(writing.IS_STAGED))
    with _unguarded(connection):
        for table in DERIVED_TABLES:
            connection.execute(table.delete())
        _rebuild_records(connection)
        _rebuild_revisions(connection)
    refresh_statistics(connection)


@contextmanager
def _unguarded(connection: Connection) -> Iterator[None]:
    """The triggers are lifted inside this transaction, so nobody else ever finds them off."""
    if connection.dialect.name == "sqlite":
        query = "SELECT name, sql, tbl_name FROM sqlite_master WHERE type = 'trigger'"
        found = [row for row in connection.execute(text(query)) if row.tbl_name in _GUARDED]
        quote = connection.dialect.identifier_preparer.quote
        lifting = [f"DROP TRIGGER {quote(row.name)}" for row in found]
        restoring = [row.sql for row in found]
    else:
        lifting = [f"ALTER TABLE {table} DISABLE TRIGGER USER" for table in _GUARDED]
        restoring = [f"ALTER TABLE {table} ENABLE TRIGGER USER" for table in _GUARDED]
    for statement in lifting:
        connection.exec_driver_sql(statement)
    yield
    for statement in restoring:
        connection.exec_driver_sql(statement)


def _rebuild_records(connection: Connection) -> None:
    its_own = revisions.c.record_pk == records.c.pk

    def at_last(actions: list[str], value: Any) -> Select[Any]:
        query = select(value).select_from(revisions.join(events))
        query = query.where(its_own, events.c.action.concat("").in_(actions))
        return query.order_by(events.c.pk.desc()).limit(1)

    reason = case((events.c.action == "retired", events.c.comment))
    pointers = {
        "newest_number": select(func.max(revisions.c.number)).where(its_own),
        "published_number": at_last(["published"], revisions.c.number),
        "retired_reason": at_last(["retired", "restored"], reason),
    }
    values = {name: query.scalar_subquery() for name, query in pointers.items()}
    connection.execute(records.update().values(values))
    for pk, record_id, key in connection.execute(select(*records.c["pk", "id", "id_key"])).all():
        if key != id_key(record_id):
            refiled = records.update().where(records.c.pk == pk)
            connection.execute(refiled.values(id_key=id_key(record_id)))


def _rebuild_revisions(connection: Connection) -> None:
    pks = connection.scalars(select(revisions.c.pk).order_by(revisions.c.pk)).all()
    query = select(revisions, *records.c["id", "published_number", "retired_reason"])
    for part in in_parts(pks):
        report_progress("Rebuilding the indexes", part[0], pks[-1])
        wanted = query.select_from(EVERY_REVISION).where(revisions.c.pk.between(part[0], part[-1]))
        details, corrected, terms = [], [], defaultdict(list)
        for row in connection.execute(wanted).mappings().all():
            prepared = Prepared.of(row["id"], record_from_json(row["content"]))
            details.append((row["pk"], id_key(row["id"]), prepared))
            if any(row[name] != value for name, value in prepared.indexed.columns.items()):
                corrected.append(prepared.indexed.columns | {"its_pk": row["pk"]})
            is_published = row["number"] == row["published_number"]
            standing = [writing.standing_term(row["retired_reason"])] * is_published
            for term in (*prepared.indexed.terms, *standing):
                terms[term].append(row["pk"])
        writing.store_details(connection, details)
        bitmaps.change(connection, terms)
        if corrected:
            its_row = revisions.update().where(revisions.c.pk == bindparam("its_pk"))
            connection.execute(its_row, corrected)
