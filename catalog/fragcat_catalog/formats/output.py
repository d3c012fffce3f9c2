"""What a format's writer gives back: files, and notes on what the format could not hold."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from fragcat_catalog.errors import FragcatError, first_few
from fragcat_catalog.records import Fragility, Record, Vulnerability
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, joined

Points = tuple[list[float], list[list[float]]]
"""Intensities, and a list of values per curve. A curve is zero below the first intensity, level
above the last, and straight in between."""

LEFT_OUT = coded("left-out", _("It was left out."))
_NAMED_RECORDS = 5


class NotHeldError(FragcatError):
    """One side cannot hold what the other has. The message says why, as a sentence."""


@dataclass
class Output:
    tabulate: Callable[[Fragility | Vulnerability], Points]
    """A record's curves with its limits applied, to within 2e-7."""
    files: dict[str, bytes] = field(default_factory=dict)
    """By what follows the name's stem, such as `.xml` or `.vulnerability.xml`."""
    written: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    _notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def note(self, message: str, record_id: str | None = None) -> None:
        self._notes[message] += [record_id] if record_id else []

    def each(
        self, revisions: Iterable[Revision[Record]], write: Callable[[Revision[Record]], None]
    ) -> None:
        for revision in revisions:
            try:
                write(revision)
                self.written.append(revision.pinned)
            except NotHeldError as reason:
                self.left_out.append(revision.pinned)
                self.note(joined(" ", [LEFT_OUT, str(reason)]), revision.id)

    def add_file(self, label: str, suffix: str, data: bytes) -> str:
        """The first file has the name that was asked for. The others have their label in it."""
        labels = [f".{label}", *(f".{label}-{n}" for n in range(2, len(self.files) + 2))]
        ending = next(e for e in labels if e + suffix not in self.files) if self.files else ""
        self.files[ending + suffix] = data
        return ending

    @property
    def notes(self) -> list[str]:
        return [
            joined(": ", [first_few(list(dict.fromkeys(ids)), _NAMED_RECORDS), message])
            for message, ids in self._notes.items()
        ]


def names_for_other_programs(
    revisions: Sequence[Revision[Record]],
    file_of: Callable[[Revision[Record]], object] = lambda one: one.content.kind,
) -> dict[str, str]:
    """An imported record gets its old id back, if unique in its file: inventories refer to it."""

    def old_id(revision: Revision[Record]) -> str:
        own: str = getattr(revision.content, "extras", {}).get("id", "")
        return own if f".{own}." in f"{revision.id}." else revision.id

    uses = Counter((old_id(one), file_of(one)) for one in revisions)
    same_id = Counter(one.id for one in revisions)
    return {
        one.pinned: f"{one.id}.r{one.number}"
        if same_id[one.id] > 1
        else old_id(one)
        if uses[old_id(one), file_of(one)] == 1
        else one.id
        for one in revisions
    }
