"""Building the search index anew, so that an upgraded catalog searches as a new one does."""

from collections import defaultdict

from sqlalchemy import Connection, select

from fragcat_catalog.database.bulk import in_parts, refresh_statistics
from fragcat_catalog.database.tables import records, revisions, search_bitmaps
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import EVERY_REVISION
from fragcat_catalog.records import record_from_json
from fragcat_catalog.search import bitmaps
from fragcat_catalog.search.indexing import Indexed, column_terms
from fragcat_catalog.search.words import words


def rebuild_search_index(connection: Connection) -> None:
    # Whether a revision is current or retired does not depend on how records are indexed.
    is_standing = search_bitmaps.c.term.startswith(bitmaps.facet_term("standing", ""))
    connection.execute(search_bitmaps.delete().where(~is_standing))
    pks = connection.scalars(select(revisions.c.pk).order_by(revisions.c.pk)).all()
    query = select(revisions, records.c.id).select_from(EVERY_REVISION)
    for part in in_parts(pks):
        report_progress("Rebuilding the search index", part[0], pks[-1])
        members = defaultdict(list)
        rows = connection.execute(query.where(revisions.c.pk.between(part[0], part[-1])))
        for row in rows.mappings().all():
            try:
                terms = Indexed.of(row["id"], record_from_json(row["content"])).terms
            except (ValueError, RecursionError):  # It must not stop an upgrade. A check reports it.
                terms = [*words(row["id"]), *column_terms(row)]
            for term in terms:
                members[term].append(row["pk"])
        bitmaps.change(connection, members)
    refresh_statistics(connection)
