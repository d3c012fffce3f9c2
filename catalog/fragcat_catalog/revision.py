"""One immutable revision of a record."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Generic, TypeVar

from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import Record

Content = TypeVar("Content", bound=Record, covariant=True)


class RevisionDocument(Frozen):
    """A revision's own facts, and the record under `content`."""

    id: str
    revision: int
    kind: str
    status: str
    """One of draft, submitted, sent back, discarded, replaced, published, superseded and
    retired."""
    parent: int | None = None
    author: str
    reason: str
    created_at: datetime
    content_hash: str
    citation: str
    content: Record


@dataclass(frozen=True)
class Revision(Generic[Content]):
    id: str
    number: int
    content: Content
    content_hash: str
    parent: int | None
    author: str
    reason: str
    created_at: datetime
    last_step: str
    """How far it got in review: draft, submitted, sent back, discarded or published."""
    is_shipped: bool
    published_number: int | None
    """The record's latest published revision, which may be another one."""
    newest_number: int
    retired_reason: str | None
    pk: int
    """Its key in this database."""

    @property
    def pinned(self) -> str:
        return f"{self.id}@{self.number}"

    @property
    def was_published(self) -> bool:
        return self.last_step == "published"

    @property
    def status(self) -> str:
        if self.number == self.published_number:
            return "retired" if self.retired_reason else "published"
        if self.was_published:
            return "superseded"
        is_final = self.number == self.newest_number or self.last_step == "discarded"
        return self.last_step if is_final else "replaced"

    @property
    def is_altered(self) -> bool:
        """The figures of a revised or derived record may no longer be the source's."""
        return not self.is_shipped and bool(self.number > 1 or self.content.derivation)

    @property
    def reference(self) -> str:
        """The citation, up to where it names this revision."""
        provenance = self.content.provenance
        parts = [provenance.citation or provenance.source, provenance.table]
        if self.is_altered:
            parts.append(f"As {'revised' if self.number > 1 else 'made'} by {self.author}")
        return " ".join(f"{part.rstrip('.')}." for part in parts if part)

    @cached_property
    def citation(self) -> str:
        own = f"fragcat record {self.pinned}, content hash {self.content_hash[:12]}"
        return f"{self.reference} {own}."

    def document(self) -> RevisionDocument:
        return RevisionDocument.model_construct(
            id=self.id,
            revision=self.number,
            kind=self.content.kind,
            status=self.status,
            parent=self.parent,
            author=self.author,
            reason=self.reason,
            created_at=self.created_at,
            content_hash=self.content_hash,
            citation=self.citation,
            content=self.content,
        )
