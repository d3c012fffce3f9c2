"""The JSON file beside a pelicun table: descriptions, comments and references."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import MAX_TEXT_LENGTH
from fragcat_catalog.formats.documents import read_json
from fragcat_catalog.formats.grids import require_readable
from fragcat_catalog.formats.source import Fields, Source, as_name, stated_only
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.text import _

_CAPACITY_ONLY = (
    "This is the SimCenter's form of the Hazus model. Its beta covers the capacity alone, and "
    "expects a sampled demand. It is not the Hazus manual's total-dispersion curve, which is "
    "under hazus."
)
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_HAZUS_BUILDING_ID = re.compile(r"(STR|LF|NSD|NSA)(\.|$)")


def is_metadata(document: Any) -> bool:
    return isinstance(document, dict) and (
        "_GeneralInformation" in document
        or any("LimitStates" in e or "DamageStates" in e for e in map(_part, document.values()))
    )


def _part(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(entry: dict[str, Any], key: str) -> str:
    value = entry.get(key)
    if type(value) is not str:
        return ""
    return (value if value.isprintable() else _CONTROL_CODES.sub(" ", value)).strip()


@dataclass
class Metadata:
    entries: dict[str, Any] = field(default_factory=dict)
    credit: Fields = field(default_factory=dict)
    """Fields that every record of a library gets."""

    @classmethod
    def read(cls, path: Path | None) -> "Metadata":
        if path is None:
            return cls()
        with blaming("file", _("In the JSON metadata: ")):
            require_readable(data := read_file(path))
            document = read_json(data)[0]
            if not isinstance(document, dict):
                raise InputError(_("it must map each ID to its description."))
        return cls(document)

    @property
    def title(self) -> str:
        return _text(_part(self.entries.get("_GeneralInformation")), "ShortName")

    def entry(self, own_id: str) -> dict[str, Any]:
        """A consequence's ID ends in what it measures, such as -Cost. Its entry's does not."""
        return _part(self.entries.get(own_id) or self.entries.get(own_id.rpartition("-")[0]))

    def only(self, ids: Iterable[str]) -> "Metadata":
        shared = {key: self.entries.get(key) for key in ("_GeneralInformation", "References")}
        return Metadata(shared | {own_id: self.entry(own_id) for own_id in ids}, self.credit)

    def summary(self, own_id: str) -> str:
        return _text(self.entry(own_id), "Description")

    def state_description(self, own_id: str, state: str) -> str | None:
        parts = _part(_part(self.entry(own_id).get("LimitStates")).get(state))
        texts = {name: _text(_part(part), "Description") for name, part in parts.items()}
        each = [
            f"{name}: {text}" if len(texts) > 1 else text for name, text in texts.items() if text
        ]
        return " ".join(each)[:MAX_TEXT_LENGTH] or None

    def about(self, source: Source, own_id: str, suffix: str = "") -> tuple[Fields, Fields]:
        """What the metadata states about a record, and what a new record has besides."""
        entry, summary = self.entry(own_id), self.summary(own_id)
        short = re.sub(r" No information on [^.]*\.", "", summary)
        name = short or own_id.rpartition("-")[0 if suffix else 2].replace("_", " ") or own_id
        name = f"{as_name(name)[:250].rstrip('.')}: {suffix}" if suffix else as_name(name)
        description = [summary * (summary != name), _text(entry, "Comments")]
        references = _part(self.entries.get("References"))
        cited = entry.get("Reference") if isinstance(entry.get("Reference"), list) else []
        citations = [_text(references, str(key)) for key in cited or ()]
        citations.append(self.credit.get("provenance", {}).get("citation", ""))
        kept = ("SuggestedComponentBlockSize", "RoundUpToIntegerQuantity")
        provenance = {"source": as_name(self.title or f"pelicun table {source.collection}")}
        provenance |= self.credit.get("provenance", {})
        provenance |= stated_only({"citation": " ".join(filter(None, citations))[:MAX_TEXT_LENGTH]})
        stated = {
            "name": name if summary else None,
            "description": "\n".join(filter(None, description))[:MAX_TEXT_LENGTH],
            "extras": stated_only({key: _text(entry, key)[:300] for key in kept}),
        }
        # pelicun has no place for these two, and ignores them in what fragcat writes.
        purpose = {"loss_type": _text(entry, "LossType"), "hazard": _text(entry, "Peril")}
        defaults = {"name": name, "provenance": provenance, **stated_only(purpose)}
        return stated_only(stated), self.credit | defaults


def keep_apart_from_hazus(source: Source, own_id: str, stated: Fields, defaults: Fields) -> None:
    """The SimCenter's building curves have the Hazus class names, but not the Hazus dispersions."""
    origin = f"{defaults['provenance']['source']} {source.name} {source.collection}".lower()
    if "hazus" in origin and _HAZUS_BUILDING_ID.match(own_id):
        for fields in (stated, defaults):
            if "name" in fields:
                fields["name"] = f"{fields['name'][:250]} (SimCenter, capacity dispersion only)"
        stated["extras"]["Dispersion"] = "capacity only"
        defaults["provenance"] = defaults["provenance"] | {"caveats": [_CAPACITY_ONLY]}
