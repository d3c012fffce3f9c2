"""A running query's view of the catalog. It notes each revision used, and each warning."""

import copy
from collections.abc import Callable, Hashable, Sequence
from types import UnionType
from typing import Any, TypeVar, get_args, overload

from fragcat_catalog.curation.pinned_links import LinkGuard
from fragcat_catalog.curation.staleness import staleness_warnings
from fragcat_catalog.errors import InputError, NotFoundError, blaming, listed
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import MODELS, Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, joined, term, terms
from fragcat_compute.queries.earlier_rules import EarlierRule

Kind = TypeVar("Kind", bound=Record)
STANDING = "revision-standing"
"""The code of a warning that a revision is not published, or is out of date."""

Found = TypeVar("Found")


def attributed(said: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each owner's messages, once. One that holds for only some owners starts with their names."""
    owners: dict[str, list[str]] = {}
    for owner, messages in said:
        for message in messages:
            owners.setdefault(message, []).append(owner)
    return [
        message
        if len(names) == len(said)
        else joined(": ", [listed([*dict.fromkeys(names)]), message])
        for message, names in owners.items()
    ]


def require_complete(record_id: str, record: Record) -> None:
    if getattr(record, "incomplete", False):
        raise InputError(
            _(
                "{record_id} is marked incomplete: its source leaves parameters for its user to "
                "supply, so nothing can be calculated from it. Clone it, and fill them in.",
                record_id=record_id,
            ),
            "id",
        )


class Context:
    def __init__(
        self, reader: Reader, pins: Sequence[str] = (), earlier_rules: Sequence[EarlierRule] = ()
    ) -> None:
        self.reader = reader
        self._earlier_rules = earlier_rules
        self.used: list[str] = []
        """Every use of a revision, in order."""
        self.warnings: list[str] = []
        self._unpinned: dict[str, str] = {}
        self._found: dict[Hashable, Any] = {}
        self.pins: dict[str, Reference] = {}
        for text in pins:
            reference = Reference.parse(text)
            if reference.revision is None:
                raise InputError(
                    _("The pin {text} needs a revision number, as in {text}@1.", text=text), "pin"
                )
            # The first pin of an id wins: a second revision of it was asked for by number.
            self.pins.setdefault(id_key(reference.id), reference)
        self._links = LinkGuard(reader, [str(Reference.parse(text)) for text in pins])

    def peek(self, text: str) -> Revision[Record]:
        """A revision that is being considered, and may not be used."""
        reference = Reference.parse(text)
        if reference.revision is not None:
            return self.reader.get(reference)
        revision = self.reader.get(self.pins.get(id_key(reference.id), reference))
        self._unpinned[revision.id] = revision.pinned
        return revision

    @property
    def records(self) -> list[str]:
        """The revisions used. Of two with one id, the one that the bare id meant comes first."""

        def is_second(pinned: str) -> bool:
            return self._unpinned.get(Reference.parse(pinned).id, pinned) != pinned

        return sorted(dict.fromkeys(self.used), key=is_second)

    def pinned(self, kind: type[Kind]) -> list[Revision[Kind]]:
        """The pinned revisions of one kind, which a saved request prefers to a fresh search."""
        revisions: list[Revision[Any]] = self.once(
            "pins", lambda: [self.reader.get(pin) for pin in self.pins.values()]
        )
        return [revision for revision in revisions if isinstance(revision.content, kind)]

    def consider(self, text: str) -> Revision[Record]:
        """As `peek`, but a retired or unpublished record only fails if it is then used."""
        try:
            return self.peek(text)
        except NotFoundError:
            return Reader(self.reader.connection).best(text)

    @overload
    def use(self, text: str, kind: type[Kind], field: str) -> Revision[Kind]: ...
    @overload
    def use(self, text: str, kind: UnionType, field: str) -> Revision[Any]: ...
    def use(self, text: str, kind: Any, field: str) -> Revision[Any]:
        """A revision that the result depends on, which the input `field` led to."""
        with blaming(field):
            revision = self.peek(text)
        if not isinstance(revision.content, kind):
            kinds = [name for name, model in MODELS.items() if model in (get_args(kind) or [kind])]
            problem = _(
                "{id} is a {kind} record, but a {kinds} record is needed.",
                id=revision.id,
                kind=term("kind", revision.content.kind),
                kinds=listed(terms("kind", kinds), "or"),
            )
            is_class = revision.content.kind == "building class"
            remedy = _("Use lookup for a class.") if is_class else None
            raise InputError(
                joined(" ", [problem, remedy]),
                field,
            )
        with blaming(field):
            require_complete(revision.id, revision.content)
        self._links.note(revision)
        self.used.append(revision.pinned)
        pinned = revision.pinned
        if not revision.was_published:
            status = term("status", revision.status)
            said = _(
                "{pinned} is not published: its status is {status}.", pinned=pinned, status=status
            )
            self.warn(coded(STANDING, said))
        elif revision.status == "superseded" and self.reader.release is None:
            newer = revision.published_number
            said = _("{pinned} is superseded by revision {newer}.", pinned=pinned, newer=newer)
            self.warn(coded(STANDING, said))
        if getattr(revision.content, "extras", {}).get("Dispersion") == "capacity only":
            self.warn(
                _(
                    "{id} carries capacity dispersion only. It needs a sampled demand, and is not "
                    "a total-dispersion curve such as those under hazus.",
                    id=revision.id,
                )
            )
        if revision.retired_reason:
            self.warn(
                _(
                    "{id} has been retired: {retired_reason}",
                    id=revision.id,
                    retired_reason=revision.retired_reason,
                )
            )
        if self.reader.release is None:
            for warning in staleness_warnings(self.reader, revision):
                self.warn(coded(STANDING, warning))
        return revision

    def follows(self, rule: EarlierRule) -> bool:
        """Whether the request asks for this earlier rule. The result then says so."""
        if rule in self._earlier_rules:
            self.warn(_("This follows the earlier rule {rule}, which can mislead.", rule=rule))
        return rule in self._earlier_rules

    def once(self, key: Hashable, find: Callable[[], Found]) -> Found:
        """What `find` gives, which is kept for the rest of the query."""
        if key not in self._found:
            self._found[key] = find()
        found: Found = self._found[key]
        return found

    def aside(self) -> "Context":
        """A context whose revisions count as used here, but which keeps its own warnings."""
        other = copy.copy(self)
        other.warnings = []
        return other

    def derivation(self, method: str, request: Frozen) -> dict[str, Any]:
        """The lineage of a record that this query makes, from which it can be run again."""
        inputs = request.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude={"pin"})
        return {"method": method, "inputs": inputs, "records": self.records}

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
