"""One immutable revision of a record."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Generic, TypeVar

from catalog.fields import Frozen
from catalog.records import Record

Content = TypeVar("Content", bound=Record, covariant=True)


class RevisionDocument(Frozen):
    """A revision's own facts, and the record under `content`."""

    id: str
    revision: int
    kind: str
    status: str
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
    was_published: bool
    published_number: int | None
    """The record's latest published revision, which may be another one."""

    @property
    def pinned(self) -> str:
        return f"{self.id}@{self.number}"

    @property
    def status(self) -> str:
        if self.number == self.published_number:
            return "published"
        return "superseded" if self.was_published else "proposed"

    @cached_property
    def citation(self) -> str:
        provenance = self.content.provenance
        parts = [provenance.citation or provenance.source, provenance.table]
        parts.append(f"fragcat record {self.pinned}, content hash {self.content_hash[:12]}")
        return " ".join(f"{part.rstrip('.')}." for part in parts if part)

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
