"""Reading revisions."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Row,
    Select,
    Text,
    and_,
    bindparam,
    literal_column,
    select,
)

from fragcat_catalog.database.bulk import in_parts
from fragcat_catalog.database.tables import (
    events,
    links,
    records,
    release_members,
    releases,
    revisions,
)
from fragcat_catalog.errors import InputError, NotFoundError, quoted
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.memory import SMALL, Found, Memory, memory_of
from fragcat_catalog.records import Record, record_from_json
from fragcat_catalog.revision import Revision
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _, joined

_NEIGHBOURS, _SHIPPED = 500, 2000
_MAX_CACHED_LENGTH = 8000
REVIEW_STEPS = ("draft", "submitted", "sent back", "published", "discarded")

_steps = events.alias("steps")
# Written out, since SQLAlchemy would expand a list of values again at each read.
_STEP_WORDS = [literal_column(f"'{step}'", Text) for step in REVIEW_STEPS]
NEWEST_NUMBER = records.c.newest_number
LAST_STEP = (
    select(_steps.c.action)
    .where(
        _steps.c.revision_pk == revisions.c.pk,
        _steps.c.action.concat(literal_column("''")).in_(_STEP_WORDS),
    )
    .correlate(revisions)
    .order_by(_steps.c.pk.desc())
    .limit(1)
    .scalar_subquery()
)  # The concatenation keeps planners off the index on `action`, which nearly every row matches.
EVERY_REVISION = records.join(
    revisions, and_(revisions.c.record_pk == records.c.pk, revisions.c.number <= NEWEST_NUMBER)
)
"""All but those that a running import has staged."""
_IS_PUBLISHED = and_(
    revisions.c.record_pk == records.c.pk, revisions.c.number == records.c.published_number
)
_CURRENT = records.join(revisions, and_(_IS_PUBLISHED, records.c.retired_reason.is_(None)))
_IS_CURRENT = and_(records.c.published_number.is_not(None), records.c.retired_reason.is_(None))
_RETIRED = records.join(revisions, and_(_IS_PUBLISHED, records.c.retired_reason.is_not(None)))


class Reader:
    """The catalog as one transaction sees it."""

    def __init__(
        self, connection: Connection, visible: FromClause = _CURRENT, release: str | None = None
    ) -> None:
        self.connection = connection
        self.visible = visible
        """The records joined to the revision that an unpinned id means."""
        self.release = release

    @property
    def sees_retired(self) -> bool:
        return self.visible is _RETIRED

    @cached_property
    def _memory(self) -> Memory:
        return memory_of(self.connection)

    def remembered(
        self, key: Hashable, find: Callable[[], Found], size: int | Callable[[Found], int] = SMALL
    ) -> Found:
        """What `find` gives in this view of the catalog, kept until the catalog changes.

        It must not depend on who asks, or on the language. `size` is about how many bytes it holds.
        """
        return self._memory.recall((self.release or self.visible, key), find, size)

    def as_of(self, tag: str | None, *, retired: bool = False) -> "Reader":
        """The catalog as a release froze it, or its retired records."""
        if tag is None:
            return Reader(self.connection, _RETIRED) if retired else self
        if retired:
            raise InputError(_("A release holds no retired records."), "retired")
        found = self.connection.execute(releases.select().where(releases.c.tag_key == id_key(tag)))
        release = found.first()
        if release is None:
            near = near_matches(tag, self.connection.scalars(select(releases.c.tag)).all())
            raise NotFoundError(_("There is no release {tag}.", tag=quoted(tag)), "release", near)
        is_member = and_(
            release_members.c.revision_pk == revisions.c.pk,
            release_members.c.release_pk == release.pk,
        )
        return Reader(self.connection, EVERY_REVISION.join(release_members, is_member), release.tag)

    def get(self, reference: str | Reference) -> Revision[Record]:
        if isinstance(reference, str):
            reference = Reference.parse(reference)
        query = _by_id(self.visible) if reference.revision is None else _by_number()
        found = self._first(query, key=id_key(reference.id), number=reference.revision)
        if found is None:
            raise self._not_found(reference)
        return found

    def newest(self, record_id: str) -> Revision[Record] | None:
        """The record's newest revision, published or not."""
        return self._first(_newest(), key=id_key(record_id))

    def newest_of(self, ids: Sequence[str]) -> dict[str, Revision[Record]]:
        found = []
        for keys in in_parts(map(id_key, ids)):
            wanted = records.c.id_key.in_(keys)
            found += self.where(EVERY_REVISION, wanted, revisions.c.number == NEWEST_NUMBER)
        return {id_key(revision.id): revision for revision in found}

    def each_of(self, references: Sequence[str]) -> dict[str, Revision[Record]]:
        """By reference. One that leads nowhere is left out."""
        keys = [id_key(text) for text in references if "@" not in text]
        found = {
            id_key(one.id): one
            for part in in_parts(keys)
            for one in self.where(self.visible, records.c.id_key.in_(part))
        }
        for text in references:
            if "@" in text:
                with suppress(NotFoundError):
                    found[id_key(text)] = self.get(text)
        return {text: found[id_key(text)] for text in references if id_key(text) in found}

    def best(self, text: str) -> Revision[Record]:
        """As `get`, but an id that is retired or not yet published also leads to a revision."""
        reference = Reference.parse(text)
        newest = None if reference.revision or self.release else self.newest(reference.id)
        if newest is None:
            return self.get(reference)
        if newest.published_number in (None, newest.number):
            return newest
        return self.get(Reference(newest.id, newest.published_number))

    def with_keys(self, pks: Sequence[int]) -> Iterator[Revision[Record]]:
        """In the order of the keys, with only a few in memory at a time."""
        for part in in_parts(pks, 500):
            found = {one.pk: one for one in self.where(EVERY_REVISION, revisions.c.pk.in_(part))}
            yield from (found[pk] for pk in part)

    def all_of_kind(self, kind: str) -> list[Revision[Any]]:
        return self._kept(_of_kind(self.visible), kind=kind)

    def ids_beginning(self, start: str, kind: str, limit: int) -> list[str]:
        begins = records.c.id_key.startswith(id_key(start), autoescape=True)
        ids = select(records.c.id).select_from(self.visible).where(revisions.c.kind == kind, begins)
        return list(self.connection.scalars(ids.order_by(records.c.id_key).limit(limit)))

    def linking_to(self, record_id: str, kind: str | None = None) -> list[Revision[Any]]:
        """The records that are served by this one, or were made from it."""
        found = self._kept(_linking(self.visible), key=id_key(record_id))
        return [one for one in found if kind in (None, one.content.kind)]

    def where(self, rows: FromClause, *conditions: ColumnElement[bool]) -> list[Revision[Any]]:
        found = self.connection.execute(_in_order(rows).where(*conditions))
        return [_revision(row) for row in found]

    def _first(self, query: Select[Any], **values: object) -> Revision[Record] | None:
        return next(iter(self._kept(query, **values)), None)

    def _kept(self, query: Select[Any], **values: object) -> list[Revision[Any]]:
        def find() -> tuple[list[Any], int]:
            rows = self.connection.execute(query, values).all()
            shared = [row if _is_derived(row.content) else _revision(row) for row in rows]
            return shared, sum(map(_bytes_of, rows))

        found, __ = self.remembered((query, *values.values()), find, lambda kept: kept[1])
        return [one if isinstance(one, Revision) else _revision(one) for one in found]

    def near_ids(self, typed: str) -> list[str]:
        """The ids that `typed` is the start or the end of, or else those spelt like it."""
        key = id_key(typed)
        ids = self._ids_around(key)
        start, end = f"{key}.", f".{key}"
        longer = sorted(i for i, own in ids.items() if own.startswith(start) or own.endswith(end))
        return longer[:5] or near_matches(typed, list(ids))

    def _ids_around(self, key: str) -> dict[str, str]:
        """The shipped ids and those that sort near the key, with their keys."""
        ids = select(*records.c["id", "id_key"])
        visible = (
            ids.where(_IS_CURRENT) if self.visible is _CURRENT else ids.select_from(self.visible)
        )
        column = records.c.id_key
        queries = [
            visible.where(records.c.pk <= _SHIPPED),
            visible.where(column >= key).order_by(column).limit(_NEIGHBOURS),
            visible.where(column < key).order_by(column.desc()).limit(_NEIGHBOURS),
        ]
        return {id: own for query in queries for id, own in self.connection.execute(query).all()}

    def _not_found(self, reference: Reference) -> NotFoundError:
        newest = self.newest(reference.id)
        if newest is None:
            near = self.near_ids(reference.id)
            problem = _("No record has the id {id}.", id=quoted(reference.id))
            remedy = None if near else _("Search the catalog to find its id.")
            return NotFoundError(joined(" ", [problem, remedy]), "id", near)
        if reference.revision is not None:
            problem = _(
                "{id} has no revision {asked}. Its newest is {newest}.",
                id=newest.id,
                asked=reference.revision,
                newest=newest.number,
            )
        elif self.release:
            problem = _("{id} is not in the release {release}.", id=newest.id, release=self.release)
        elif newest.retired_reason:
            problem = _(
                "{id} has been retired ({reason}). To use it anyway, ask for {id}@{number}.",
                id=newest.id,
                reason=newest.retired_reason,
                number=newest.published_number,
            )
        else:
            problem = _(
                "{id} has not been published. To use its draft, ask for {pinned}.",
                id=newest.id,
                pinned=newest.pinned,
            )
        return NotFoundError(problem, "id")


# Building one of these statements takes longer than running it.
@lru_cache(maxsize=8)
def _by_id(rows: FromClause) -> Select[Any]:
    return _revision_rows().select_from(rows).where(records.c.id_key == bindparam("key"))


@lru_cache(maxsize=8)
def _of_kind(rows: FromClause) -> Select[Any]:
    return _in_order(rows).where(revisions.c.kind == bindparam("kind"))


@lru_cache(maxsize=8)
def _linking(rows: FromClause) -> Select[Any]:
    linking = select(links.c.revision_pk).where(links.c.target_key == bindparam("key"))
    return _in_order(rows).where(revisions.c.pk.in_(linking))


def _in_order(rows: FromClause) -> Select[Any]:
    return _revision_rows().select_from(rows).order_by(records.c.id_key, revisions.c.number)


@cache
def _by_number() -> Select[Any]:
    return _by_id(EVERY_REVISION).where(revisions.c.number == bindparam("number"))


@cache
def _newest() -> Select[Any]:
    return _by_id(EVERY_REVISION).where(revisions.c.number == NEWEST_NUMBER)


@cache
def _revision_rows() -> Select[Any]:
    return select(
        *records.c["id", "published_number", "retired_reason"],
        *revisions.c["number", "parent_number", "author", "reason", "created_at"],
        *revisions.c["pk", "kind", "content", "content_hash", "seed_edition"],
        LAST_STEP.label("last_step"),
        NEWEST_NUMBER.label("newest_number"),
    )


# Records are frozen, and each lookup reads every building class and every hazard map.
_parsed_short = lru_cache(maxsize=2048)(record_from_json)
_parsed_map = lru_cache(maxsize=8)(record_from_json)


def _is_derived(content: str) -> bool:
    """The inputs of a derivation are plain lists and dicts, so they are never shared."""
    return '"derivation":' in content


def _bytes_of(row: Row[Any]) -> int:
    """About what a revision takes. A map is mostly text, and other records are small objects."""
    return SMALL + len(row.content) * (2 if row.kind == "hazard map" else 8)


def _content(row: Row[Any]) -> Record:
    if _is_derived(row.content):
        return record_from_json(row.content)
    if row.kind == "hazard map":
        return _parsed_map(row.content)
    is_short = len(row.content) <= _MAX_CACHED_LENGTH
    return (_parsed_short if is_short else record_from_json)(row.content)


def _revision(row: Row[Any]) -> Revision[Record]:
    return Revision(
        id=row.id,
        number=row.number,
        content=_content(row),
        content_hash=row.content_hash,
        parent=row.parent_number,
        author=row.author,
        reason=row.reason,
        created_at=row.created_at,
        last_step=row.last_step or "draft",
        is_shipped=row.seed_edition is not None,
        published_number=row.published_number,
        newest_number=row.newest_number,
        retired_reason=row.retired_reason,
        pk=row.pk,
    )
