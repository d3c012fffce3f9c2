"""Who had a hand in a revision's numbers.

That is whoever wrote or submitted it, or any unpublished work that it comes from: by an edit, by a
clone or a derivation, or by a copy of the same figures. Published work has been reviewed already.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sqlalchemy import Connection, and_, func, select

from fragcat_catalog.database.bulk import among
from fragcat_catalog.database.tables import events, links, revision_figures, revisions
from fragcat_catalog.errors import NotFoundError
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import EVERY_REVISION, Reader

# The concatenation keeps planners off the index on `action`.
_ACTION = events.c.action.concat("")


def hands_in(reader: Reader, pks: Sequence[int]) -> dict[str, int]:
    """By the key of each person's name, the nearest revision that they worked on."""
    connection, seen = reader.connection, set(pks)
    hands: dict[str, int] = {}
    while pks:
        worked = select(events.c.actor, func.min(events.c.revision_pk)).group_by(events.c.actor)
        theirs = among(connection, events.c.revision_pk, pks), _ACTION.in_(["draft", "submitted"])
        for name, pk in connection.execute(worked.where(*theirs)):
            hands.setdefault(id_key(name), pk)
        sources = {*_parents(connection, pks), *_origins(reader, pks), *_twins(connection, pks)}
        pks = list(sources - seen - _published(connection, list(sources - seen)))
        seen |= sources
    return hands


def _published(connection: Connection, pks: Sequence[int]) -> set[int]:
    these = among(connection, events.c.revision_pk, pks)
    published = select(events.c.revision_pk).where(these, _ACTION == "published")
    return set(connection.scalars(published))


def _parents(connection: Connection, pks: Sequence[int]) -> Sequence[int]:
    parent = revisions.alias()
    is_parent = and_(
        parent.c.record_pk == revisions.c.record_pk, parent.c.number == revisions.c.parent_number
    )
    query = select(parent.c.pk).join_from(revisions, parent, is_parent)
    return connection.scalars(query.where(among(connection, revisions.c.pk, pks))).all()


def _origins(reader: Reader, pks: Sequence[int]) -> Iterator[int]:
    linking = select(links.c.revision_pk).where(among(reader.connection, links.c.revision_pk, pks))
    is_derived = revisions.c.content.contains('"derivation":')
    for one in reader.where(EVERY_REVISION, revisions.c.pk.in_(linking), is_derived):
        for text in one.content.derivation.records if one.content.derivation else ():
            with suppress(NotFoundError):  # It came from another catalog.
                yield reader.best(text).pk


def _twins(connection: Connection, pks: Sequence[int]) -> list[int]:
    """Earlier revisions with the same figures, unless those figures are published somewhere."""
    pk, digest = revision_figures.c["revision_pk", "digest"]
    own = select(digest, func.max(pk).label("last")).where(among(connection, pk, pks))
    latest = own.group_by(digest).subquery()
    query = select(pk, digest, latest.c.last).join_from(
        latest, revision_figures, digest == latest.c.digest
    )
    these = set(pks)
    others = [row for row in connection.execute(query) if row.revision_pk not in these]
    published = _published(connection, [row.revision_pk for row in others])
    reviewed = {row.digest for row in others if row.revision_pk in published}
    return [key for key, figures, last in others if key < last and figures not in reviewed]
