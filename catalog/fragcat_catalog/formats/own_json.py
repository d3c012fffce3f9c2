"""fragcat's own JSON, which holds every field of a record.

It is one document with a record on each line, so that a file of any size can be read line by line.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.documents import parse_json
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, faulty_file
from fragcat_catalog.formats.grids import MAX_FILE_BYTES
from fragcat_catalog.formats.output import Output
from fragcat_catalog.formats.source import Reading, Source
from fragcat_catalog.formats.unpacking import opened
from fragcat_catalog.ids import Reference, checked_id, id_key
from fragcat_catalog.progress import report_progress
from fragcat_catalog.records import Record, canonical_json, parse_record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, joined

FORMAT = "fragcat records"
FORMAT_VERSION = 1
FIRST_LINE = f'{{"format": "{FORMAT}", "version": {FORMAT_VERSION}, "records": [\n'.encode()
_LAST_LINE = b"]}"


def write_json(revisions: Iterable[Revision[Record]], output: Output) -> None:
    lines: list[bytes] = []

    def write(revision: Revision[Record]) -> None:
        entry = revision.document().model_dump(mode="json", exclude={"content"}, exclude_none=True)
        facts = json.dumps(entry, ensure_ascii=False)
        lines.append(f'{facts[:-1]}, "content": {canonical_json(revision.content)}}}'.encode())

    output.each(revisions, write)
    output.add_file("", ".json", b"%s%s\n%s\n" % (FIRST_LINE, b",\n".join(lines), _LAST_LINE))


def is_own(document: Any) -> bool:
    """An export, or what `show --json` and the API give for one record or a list of them."""
    first = document[0] if isinstance(document, list) and document else document
    return isinstance(first, dict) and (
        first.get("format") == FORMAT or ("id" in first and "content" in first)
    )


def read_document(source: Source, document: Any) -> Reading:
    entries: Any = document if isinstance(document, list) else [document]
    if isinstance(document, dict) and document.get("format") == FORMAT:
        version = document.get("version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                _("The file was written by a newer fragcat. Upgrade to read it."), "file"
            )
        if version != FORMAT_VERSION:
            raise InputError(
                _("The version must be a number, not {version}.", version=quoted(version)), "file"
            )
        entries = document.get("records")
    if not isinstance(entries, list) or not entries:
        raise InputError(_("The file holds no records."), "file")
    return _records(source, entries, entries)


def read_lines(source: Source) -> Reading:
    return _records(source, _entries(source), _entries(source))


def _entries(source: Source) -> Iterator[Any]:
    stage = _("Importing")
    with opened(source.path) as file:
        size = source.path.stat().st_size * file.seekable()  # A packed file's is not known.
        file.readline()
        while (line := file.readline(MAX_FILE_BYTES).strip()) != _LAST_LINE:
            report_progress(stage, file.tell(), size)
            try:
                yield parse_json(line.removesuffix(b",").decode())
            except (InputError, UnicodeError) as error:
                cause = str(error) if isinstance(error, InputError) else None
                said = joined(" ", [_("The export is damaged or cut short."), cause])
                raise InputError(said, "file") from None


def _records(source: Source, entries: Iterable[Any], again: Iterable[Any]) -> Reading:
    """Ids stay as they are, unless a collection is named. Links within the file then follow."""
    prefix = f"{source.options.collection}." if source.options.collection else ""
    moved = {id_key(str(e.get("id"))) for e in again if isinstance(e, dict)} if prefix else set()

    def relinked(text: Any) -> Any:
        is_moved = isinstance(text, str) and id_key(Reference.parse(text).id) in moved
        return prefix + Reference.parse(text).id if is_moved else text

    faults = []
    for position, entry in enumerate(entries, 1):
        try:
            if not isinstance(entry, dict) or not isinstance(entry.get("id"), str):
                raise InputError(_("it has no id."))
            record = parse_record(entry.get("content") or {})
            if prefix:
                record = parse_record(_relinked(record.model_dump(mode="json"), relinked))
            yield Incoming(checked_id(prefix + entry["id"]), record, is_exported=True)
        except InputError as error:
            faults.append(_("Record {number}: {fault}", number=position, fault=error))
            if len(faults) > MAX_LISTED_FAULTS:
                break
    if faults:
        raise faulty_file(faults)


def _relinked(content: dict[str, Any], new_reference: Any) -> dict[str, Any]:
    for link in [*content.get("served_by", ()), *content.get("entries", ())]:
        link["record"] = new_reference(link["record"])
    if content.get("consequence"):
        content["consequence"] = new_reference(content["consequence"])
    return content
