"""Whether the records that another was made from have changed since."""

from typing import Literal

from fragcat_catalog.errors import NotFoundError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _

# The fields that no calculation reads.
WORDING = {"name", "korean_name", "description", "aliases", "provenance", "derivation"}
_MOST_SOURCES = 2000


class Source(Frozen):
    """A revision that a record was made from, directly or through others."""

    used: str
    through: str | None = None
    """The source that was itself made from it."""
    state: Literal["current", "reworded", "changed", "retired", "missing"]
    """Reworded means that a later revision is published, with the same figures."""
    latest: str | None = None
    """The later revision."""

    @property
    def is_stale(self) -> bool:
        return self.state in ("changed", "retired", "missing")

    def __str__(self) -> str:
        source = self.used
        if self.through:
            source = _("{used}, from which {through} was made,", used=source, through=self.through)
        names = {"source": source, "latest": self.latest}
        return {
            "current": _("{source} is unchanged.", source=source),
            "reworded": _("{source} has the same figures as the later {latest}.", **names),
            "changed": _("{source} has changed, and is now {latest}.", **names),
            "retired": _("{source} has been retired.", source=source),
            "missing": _("{source} is not in this catalog.", source=source),
        }[self.state]


def sources_of(reader: Reader, revision: Revision[Record]) -> list[Source]:
    """The direct sources first, and then theirs."""
    sources: list[Source] = []
    waiting, seen = [revision], {id_key(revision.pinned)}
    while waiting and len(sources) < _MOST_SOURCES:
        made = waiting.pop(0)
        through = None if made is revision else made.pinned
        for text in made.content.derivation.records if made.content.derivation else ():
            if id_key(text) in seen:
                continue
            seen.add(id_key(text))
            try:
                used = reader.best(text)
            except NotFoundError:
                sources.append(Source(used=text, through=through, state="missing"))
                continue
            waiting.append(used)
            # A revision that follows its own source does not make itself stale.
            state = {"state": "current"} if used.id == made.id else _state(reader, used)
            sources.append(Source.model_validate({"used": used.pinned, "through": through} | state))
    return sources


def _state(reader: Reader, used: Revision[Record]) -> dict[str, str]:
    if used.retired_reason:
        return {"state": "retired"}
    if (used.published_number or 0) <= used.number:
        return {"state": "current"}
    latest = reader.get(Reference(used.id, used.published_number))
    is_same = latest.content.model_dump(exclude=WORDING) == used.content.model_dump(exclude=WORDING)
    return {"state": "reworded" if is_same else "changed", "latest": latest.pinned}


def staleness_warnings(reader: Reader, revision: Revision[Record]) -> list[str]:
    stale = [source for source in sources_of(reader, revision) if source.is_stale]
    return [
        _("{id} may be out of date: its source {change}", id=revision.pinned, change=source)
        for source in stale
    ]
