"""The NHERI SimCenter's Damage and Loss Model Library, from the simcenter-dlml package."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata as packages
from importlib.util import find_spec
from itertools import compress
from pathlib import Path

from fragcat_catalog.curation.incoming import Packed, Skipped
from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.formats.grids import grids_of
from fragcat_catalog.formats.headings import heading_rows
from fragcat_catalog.formats.pelicun import reading
from fragcat_catalog.formats.pelicun.metadata import Metadata
from fragcat_catalog.formats.source import Fields, ImportOptions, Source
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.in_workers import in_workers
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _

NAME = "SimCenter library"
_TABLES = ("fragility.csv", "consequence_repair.csv", "loss_repair.csv")
_HAZARDS = {"seismic": "earthquake", "hurricane": "wind"}
_PART_ROWS = 1000
_WORKERS = 3  # One process stores what they read, and cannot keep up with more.
STAGE = _("Loading the SimCenter library")


def credit() -> str:
    _data_folder()
    return (
        "NHERI SimCenter, Damage and Loss Model Library (simcenter-dlml "
        f"{packages.version('simcenter-dlml')}), BSD-3-Clause"
    )


def is_installed() -> bool:
    return find_spec("dlml") is not None


def _data_folder() -> Path:
    found = find_spec("dlml")
    if found is None or found.origin is None:
        raise InputError(
            _(
                'The SimCenter library is not installed. Run pip install ".[simcenter]" in the '
                "fragcat folder."
            ),
            "library",
        )
    return Path(found.origin).with_name("data")


def read_library(
    match: str | None, collection: str | None, warnings: list[str]
) -> Iterator[Packed | Skipped]:
    """With `match`, only the models whose id or description has each of its words."""
    root, count = _data_folder(), 0
    parts = _parts(root, (match or "").casefold().split(), collection or "simcenter")
    for records, found in (part() for part in parts) if match else in_workers(parts, _WORKERS):
        warnings += [text for text in found if text not in warnings]
        count += len(records)
        yield from records
    if not count:
        raise InputError(
            _("No model in the SimCenter library has the words {words}.", words=quoted(match)),
            "match",
        )


@dataclass(frozen=True)
class _Part:
    """A table's heading and some of its rows."""

    place: str
    collection: str
    data: bytes
    metadata: Metadata

    def __call__(self) -> tuple[list[Packed | Skipped], list[str]]:
        path = Path(self.place)
        source = Source(path, path.name, ImportOptions(collection=self.collection))
        with blaming("library", f"In a part of {self.place}: "):
            headings = heading_rows(grids_of(self.data), reading.is_table, {})
            if not headings or _id_of(self.data) != "ID":
                raise InputError(_("This version of fragcat does not know its columns."))
            found = reading.read_table(source, headings[0], self.metadata)
            records = [one if isinstance(one, Skipped) else Packed.of(one) for one in found]
        return records, source.warnings


def _parts(root: Path, words: list[str], collection: str) -> Iterator[_Part]:
    paths = sorted(path for path in root.rglob("*.csv") if path.name in _TABLES)
    total, done = sum(map(_work, paths)), 0.0
    for path in paths:
        report_progress(STAGE, done, total)
        folders, beside = path.parent.relative_to(root).parts, path.with_suffix(".json")
        prefix = ".".join([collection, *(re.sub(r"\s+", "-", f.lower()) for f in folders)])
        metadata = Metadata.read(beside if beside.exists() else None)
        metadata.credit = _credit_of(folders, metadata.title)
        heading, *rows = _rows(path)
        if words:
            texts = (f"{prefix}.{i} {metadata.summary(i)}".casefold() for i in map(_id_of, rows))
            rows = list(compress(rows, (all(word in text for word in words) for text in texts)))
        for start in range(0, len(rows), _PART_ROWS):
            report_progress(STAGE, done + _work(path) * start / len(rows), total)
            some, place = rows[start : start + _PART_ROWS], "/".join([*folders, path.name])
            yield _Part(place, prefix, b"".join([heading, *some]), metadata.only(map(_id_of, some)))
        done += _work(path)


def _work(path: Path) -> float:
    """About proportional to the time that a table takes: long rows are few, but slow."""
    return float(path.stat().st_size ** 0.5)


def _rows(path: Path) -> Iterator[bytes]:
    row = b""
    for line in read_file(path).splitlines(keepends=True):
        row += line
        if row.count(b'"') % 2 == 0:  # Otherwise a quoted cell goes on.
            yield row
            row = b""
    yield from filter(None, [row])


def _id_of(row: bytes) -> str:
    start = row[:1000] if row.startswith(b'"') else row[:1000].partition(b",")[0]
    lines = start.decode("utf-8-sig", "replace").splitlines()
    return "".join(next(csv.reader(lines), [])[:1]).strip()


def _credit_of(folders: tuple[str, ...], title: str) -> Fields:
    title = title or f"{folders[-1]}, {folders[0]}"
    return {
        "hazard": _HAZARDS.get(folders[0], folders[0]),
        "asset": {"scheme": "simcenter"},
        "provenance": {
            "source": title if "SimCenter" in title else f"SimCenter: {title}",
            "citation": f"NHERI SimCenter, Damage and Loss Model Library: {title}.",
            "table": "/".join(folders),
            "licence": "BSD-3-Clause",
        },
    }
