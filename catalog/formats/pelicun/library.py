"""The NHERI SimCenter's Damage and Loss Model Library, from the simcenter-dlml package."""

import re
from importlib import metadata as packages
from importlib.util import find_spec
from pathlib import Path

from catalog.errors import InputError, blaming, quoted
from catalog.formats.grids import grids_of
from catalog.formats.headings import heading_rows
from catalog.formats.pelicun import reading
from catalog.formats.pelicun.metadata import Metadata
from catalog.formats.source import Fields, ImportOptions, Reading, Source
from catalog.progress import report_progress

NAME = "SimCenter library"
_TABLES = ("fragility.csv", "consequence_repair.csv", "loss_repair.csv")
_HAZARDS = {"seismic": "earthquake", "hurricane": "wind"}
_STAGE = f"Loading the {NAME}"


def credit() -> str:
    _data_folder()
    return (
        "NHERI SimCenter, Damage and Loss Model Library (simcenter-dlml "
        f"{packages.version('simcenter-dlml')}), BSD-3-Clause"
    )


def _data_folder() -> Path:
    found = find_spec("dlml")
    if found is None or found.origin is None:
        raise InputError(
            f'The {NAME} is not installed. Run pip install ".[simcenter]" in the fragcat folder.',
            "library",
        )
    return Path(found.origin).with_name("data")


def read_library(match: str | None, collection: str | None, warnings: list[str]) -> Reading:
    """With `match`, only the models whose id or description has each of its words."""
    root = _data_folder()
    paths = sorted(path for path in root.rglob("*.csv") if path.name in _TABLES)
    total, done, count = sum(map(_work, paths)), 0.0, 0
    for path in paths:
        report_progress(_STAGE, done, total)
        rows = _line_count(path)
        for position, record in enumerate(_read(root, path, match, collection, warnings)):
            count += 1
            if position % 500 == 0:
                report_progress(_STAGE, done + _work(path) * position / rows, total)
            yield record
        done += _work(path)
    if not count:
        raise InputError(f"No model in the {NAME} has the words {quoted(match)}.", "match")


def _work(path: Path) -> float:
    """About proportional to the time that a table takes: long rows are few, but slow."""
    return float(path.stat().st_size ** 0.5)


def _line_count(path: Path) -> int:
    with path.open("rb") as file:
        return sum(1 for _ in file)


def _read(
    root: Path, path: Path, match: str | None, collection: str | None, warnings: list[str]
) -> Reading:
    folders = path.parent.relative_to(root).parts
    prefix = ".".join(
        [collection or "simcenter", *(re.sub(r"\s+", "-", f.lower()) for f in folders)]
    )
    source = Source(path, path.name, ImportOptions(collection=prefix), warnings=warnings)
    beside = path.with_suffix(".json")
    metadata = Metadata.read(beside if beside.exists() else None)
    metadata.credit = _credit_of(folders, metadata.title)
    words = (match or "").casefold().split()

    def wanted(own_id: str) -> bool:
        text = f"{source.id_of(own_id)} {metadata.summary(own_id)}".casefold() if words else ""
        return all(word in text for word in words)

    with blaming("library", f"In {'/'.join(folders)}/{path.name}: "):
        headings = heading_rows(grids_of(source.data), reading.is_table, {})
        if not headings:
            raise InputError("This version of fragcat does not know its columns.")
        yield from reading.read_table(source, headings[0], metadata, wanted)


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
