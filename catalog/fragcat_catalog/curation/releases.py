"""Named releases: the published catalog, frozen under a tag."""

import hashlib
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Annotated

from pydantic import AfterValidator
from sqlalchemy import Connection, func, literal, select

from fragcat_catalog.accounts.actors import Actor
from fragcat_catalog.curation.pinned_links import against_links
from fragcat_catalog.database.tables import records, release_members, releases, revisions
from fragcat_catalog.errors import ConflictError, InputError, blaming, quoted
from fragcat_catalog.fields import Frozen, Name, Text
from fragcat_catalog.ids import id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _


def _tag(tag: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,63}", tag):
        raise InputError(
            _(
                "{tag} cannot be a tag. Use up to 64 letters, digits, dots and hyphens.",
                tag=quoted(tag),
            )
        )
    return tag


class NewRelease(Frozen):
    tag: Annotated[Name, AfterValidator(_tag)]
    note: Text = ""
    """A note that says what the release is for."""


class Release(Frozen):
    tag: str
    note: str
    content_hash: str
    """A hash of every record's id and content hash. Equal catalogs have equal hashes."""
    record_count: int
    author: str
    created_at: datetime


class ReleasePair(Frozen):
    before: Name
    after: Name | None = None
    """The later release's tag. Without it, the catalog as it is now is compared."""


class ChangedRecord(Frozen):
    before: str
    after: str


class ReleaseComparison(Frozen):
    added: list[str]
    removed: list[str]
    changed: list[ChangedRecord]
    unchanged: int


def release_hash(content_hashes: Mapping[str, str]) -> str:
    """`content_hashes` is by record id."""
    lines = "".join(f"{id}\t{digest}\n" for id, digest in sorted(content_hashes.items()))
    return hashlib.sha256(lines.encode()).hexdigest()


def add_release(connection: Connection, actor: Actor, new: NewRelease) -> Release:
    actor.require("reviewer")
    if any(id_key(release.tag) == id_key(new.tag) for release in list_releases(connection)):
        raise ConflictError(
            _("The release {tag} exists, and never changes. Use another tag.", tag=new.tag), "tag"
        )
    reader = Reader(connection)
    if actor.in_team and (refusal := against_links(reader)):
        raise refusal
    members = _members(reader)
    release = Release(
        **dict(new),
        content_hash=release_hash({id: digest for id, (__, digest) in members.items()}),
        record_count=len(members),
        author=actor.name,
        created_at=datetime.now(UTC),
    )
    pk = (connection.scalar(select(func.max(releases.c.pk))) or 0) + 1
    published = select(literal(pk), revisions.c.pk).select_from(reader.visible)
    connection.execute(
        release_members.insert().from_select(["release_pk", "revision_pk"], published)
    )
    connection.execute(releases.insert().values(pk=pk, tag_key=id_key(new.tag), **dict(release)))
    return release


def list_releases(connection: Connection) -> list[Release]:
    """Newest first."""
    query = select(*(releases.c[name] for name in Release.model_fields)).order_by(
        releases.c.pk.desc()
    )
    return [Release(**row._asdict()) for row in connection.execute(query)]


def compare_releases(reader: Reader, pair: ReleasePair) -> ReleaseComparison:
    with blaming("before"):
        old = _members(reader.as_of(pair.before))
    with blaming("after"):
        new = _members(reader.as_of(pair.after))
    shared = sorted(old.keys() & new.keys())
    changed = [
        ChangedRecord(before=old[id][0], after=new[id][0])
        for id in shared
        if old[id][1] != new[id][1]
    ]
    return ReleaseComparison(
        added=[new[id][0] for id in sorted(new.keys() - old.keys())],
        removed=[old[id][0] for id in sorted(old.keys() - new.keys())],
        changed=changed,
        unchanged=len(shared) - len(changed),
    )


def _members(reader: Reader) -> dict[str, tuple[str, str]]:
    """The pinned revision and the content hash of each id."""
    query = select(records.c.id, *revisions.c["number", "content_hash"]).select_from(reader.visible)
    return {
        row.id: (f"{row.id}@{row.number}", row.content_hash)
        for row in reader.connection.execute(query)
    }
