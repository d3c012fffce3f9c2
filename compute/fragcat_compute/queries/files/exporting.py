"""Exporting records by id, by search or by release."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from fragcat_catalog.errors import InputError, Message, blaming, listed, quoted
from fragcat_catalog.fields import Frozen, Name
from fragcat_catalog.formats.exporting import FORMATS
from fragcat_catalog.formats.files import put_in_place, zipped
from fragcat_catalog.formats.output import LEFT_OUT, NotHeldError, Output, Points
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.progress import report_progress
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Fragility, Record, Vulnerability
from fragcat_catalog.revision import Revision
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.search.results import every_match
from fragcat_catalog.text import _, code_of, input_name, joined, message_of, term
from fragcat_compute.damage.tabulation import tabulate
from fragcat_compute.errors import CalculationError
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.changes.check import crossings
from fragcat_compute.queries.effort import require_quick

_MAX_CHECKED_FOR_CROSSINGS = 2000


class ExportRequest(SearchFilters):
    ids: Annotated[tuple[RecordReference, ...], Field(max_length=10_000)] = ()
    """The records or pinned revisions to export. Without any, every record that fits the filters
    is exported."""
    format: Name = "json"
    """The format to write: json, csv, xlsx, nrml (OpenQuake), pelicun or incore (IN-CORE)."""

    @field_validator("format")
    @classmethod
    def _is_a_format(cls, name: str) -> str:
        if name.lower() not in FORMATS:
            raise InputError(
                _(
                    "{name} is not a format. Use {formats}.",
                    name=quoted(name),
                    formats=listed(list(FORMATS), "or"),
                )
            )
        return name.lower()

    @model_validator(mode="after")
    def _ids_or_a_search(self) -> Self:
        filters = self.model_dump(exclude_defaults=True).keys() - {"ids", "format", "release"}
        if self.ids and filters:
            raise InputError(
                _(
                    "Give ids or a search, not both: {filters}.",
                    filters=listed([*map(input_name, sorted(filters))]),
                ),
                "ids",
            )
        return self


class ExportReport(Frozen):
    format: str
    files: list[str]
    exported: int
    records: list[str]
    left_out: list[str]
    """The revisions that the format cannot hold."""
    warnings: list[Message]


@dataclass(frozen=True)
class Export:
    format: str
    output: Output

    def report(self, files: Sequence[str]) -> ExportReport:
        output = self.output
        return ExportReport(
            format=self.format,
            files=list(files),
            exported=len(output.written),
            records=output.written,
            left_out=output.left_out,
            warnings=output.notes,
        )

    def save(self, path: Path, catalog_file: str, *, overwrite: bool = False) -> ExportReport:
        """The first file goes to `path`, and any others beside it."""
        endings = list(self.output.files)
        paths = [path, *(path.with_name(path.stem + ending) for ending in endings[1:])]
        if len(set(paths)) < len(paths):
            raise InputError(
                _(
                    "This export has two files, so {path} must end in {ending}.",
                    path=path,
                    ending=endings[0],
                ),
                "out",
            )
        files = dict(zip(paths, self.output.files.values(), strict=True))
        for other in paths[1:]:
            if other.exists() and not overwrite and not _is_alike(other, files[other]):
                raise InputError(
                    _(
                        "This export also writes {path}, which exists. Choose another name, or set "
                        "{--overwrite}.",
                        path=other,
                    ),
                    "out",
                )
        with put_in_place(paths, catalog_file) as partial:
            for target, data in files.items():
                partial[target].write_bytes(data)
        return self.report([str(one) for one in paths])

    def as_one_file(self, stem: str) -> tuple[str, bytes]:
        """Its name and its content. Several files are zipped."""
        files = {stem + ending: data for ending, data in self.output.files.items()}
        if len(files) == 1:
            return next(iter(files.items()))
        return f"{stem}.zip", zipped(files)


def _is_alike(path: Path, data: bytes) -> bool:
    """Whether the file looks like what the same export wrote before."""
    try:
        with path.open("rb") as file:
            return file.read(60) == data[:60]
    except OSError:
        return False


def export(reader: Reader, request: ExportRequest) -> Export:
    chosen, output = FORMATS[request.format], Output(_tabulate)
    revisions = _revisions(reader, request, output)
    if chosen.is_for_calculating:
        revisions = _noting_crossings(revisions, output)
    chosen.write(revisions, output)
    if not output.written:
        reasons = [note for note in output.notes if code_of(note) == code_of(LEFT_OUT)]
        raise InputError(joined(" ", [_("There is nothing to export."), *reasons]), "format")
    return Export(request.format, output)


def _revisions(
    reader: Reader, request: ExportRequest, output: Output
) -> Iterator[Revision[Record]]:
    if request.ids:
        _require_quick(request.format, len(request.ids), "ids")
        with blaming("ids"):
            found = [reader.as_of(request.release).get(text) for text in request.ids]
        for revision in {one.pinned: one for one in found}.values():
            if revision.status != "published" and not request.release:
                status = term("status", revision.status)
                output.note(_("Its status is {status}.", status=status), revision.pinned)
            yield revision
        return
    pks = every_match(reader, request)
    if not pks:
        raise InputError(_("No record fits that search, so there is nothing to export."), "text")
    _require_quick(request.format, len(pks), "text")
    stage = _("Exporting")
    for done, revision in enumerate(reader.with_keys(pks)):
        report_progress(stage, done, len(pks))
        yield revision


def _require_quick(format: str, records: int, field: str) -> None:
    require_quick(
        records * FORMATS[format].seconds_per_record,
        _(
            "Export fewer than these {records:,} records at a time, or use the command line, "
            "Python or the Export page, which runs a background job.",
            records=records,
        ),
        field,
    )


def _noting_crossings(
    revisions: Iterator[Revision[Any]], output: Output
) -> Iterator[Revision[Any]]:
    for count, revision in enumerate(revisions):
        if count == _MAX_CHECKED_FOR_CROSSINGS:
            output.note(
                _("Only the first {count:,} records were checked for crossing curves.", count=count)
            )
        if count < _MAX_CHECKED_FOR_CROSSINGS and crossings(revision.content):
            output.note(
                _(
                    "Its curves cross. fragcat raises the milder state there, and the other "
                    "program may not."
                ),
                revision.id,
            )
        yield revision


def _tabulate(record: Fragility | Vulnerability) -> Points:
    lowest = -float("inf") if record.measure.signed else 0.0
    try:
        intensities, values = tabulate(curves_of("", record).curves, lowest)
    except CalculationError as error:
        raise NotHeldError(message_of(error)) from None
    return intensities.tolist(), values.tolist()
