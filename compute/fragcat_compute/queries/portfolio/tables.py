"""The tables that a run is given: files, OpenQuake exposure models or DataFrames."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.arrow_arrays import from_texts
from fragcat_catalog.formats.chunks import Block, Chunk, LargeTable
from fragcat_catalog.formats.columns import open_table
from fragcat_catalog.formats.documents import is_xml
from fragcat_catalog.formats.kinds import kind_of_file
from fragcat_catalog.formats.openquake.exposure import Exposure, read_exposure
from fragcat_catalog.formats.parquet import table_in_memory
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.formats.unpacking import plain_name
from fragcat_catalog.text import _, joined
from fragcat_compute.queries.portfolio.request import PortfolioInput

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Given:
    """A file under the name that its owner knows it by, or a DataFrame."""

    name: str
    path: Path | None = None
    frame: Any = None

    @classmethod
    def of(cls, source: Any) -> "Given":
        if hasattr(source, "columns"):
            return cls("the DataFrame", frame=source)
        return cls(Path(source).name, Path(source))

    def open(self, options: ReadingOptions, **gis: str | None) -> LargeTable:
        if self.path is not None:
            return open_table(self.path, (), options, **gis)
        try:
            table = pa.Table.from_pandas(self.frame.rename(columns=str), preserve_index=False)
        except (pa.ArrowException, ValueError, TypeError) as error:
            raise InputError(
                _("The DataFrame cannot be read: {error}", error=error), "file"
            ) from None
        return table_in_memory(table, options)

    @property
    def file(self) -> Path:
        if self.path is None:
            raise InputError(_("Give this as a file, and not as a DataFrame."))
        return self.path

    @property
    def is_a_job(self) -> bool:
        return self.path is not None and kind_of_file(self.path) == "OpenQuake job"

    @property
    def is_xml(self) -> bool:
        """Other XML that is known by its content, such as a ShakeMap, does not count."""
        if self.path is None or not self.path.is_file() or kind_of_file(self.path):
            return False
        return is_xml(read_file(self.path, 2000))


@dataclass(frozen=True)
class Inputs:
    inventory: Sequence[Given]
    """One table, an OpenQuake exposure's XML with its CSV files, or the parts of a shapefile."""
    hazard: Sequence[Given] = ()
    fields: Given | None = None
    sites: Given | None = None
    shakemap: Given | None = None
    raster: Given | None = None

    @property
    def every(self) -> list[Given]:
        single = [self.fields, self.sites, self.shakemap, self.raster]
        return [*self.inventory, *self.hazard, *filter(None, single)]

    @property
    def paths(self) -> list[Path]:
        return [one.path for one in self.every if one.path]


@dataclass(frozen=True)
class Inventory:
    table: LargeTable
    exposure: Exposure | None = None


def inputs_at(inventory: Any, hazard: Sequence[Any] = (), **single: Any) -> Inputs:
    """Each is a path or a DataFrame."""
    return Inputs(
        _with_its_companions(Given.of(inventory)),
        [Given.of(one) for one in hazard],
        **{name: Given.of(one) for name, one in single.items() if one is not None},
    )


def _with_its_companions(given: Given) -> list[Given]:
    """An OpenQuake exposure is an XML file and the CSV files that it names."""
    if given.path is None:
        return [given]
    if given.is_a_job:
        from fragcat_compute.queries.portfolio.job_files import with_its_files

        return with_its_files(given)
    if given.path.suffix.lower() == ".shp":
        ends = [case(end) for end in _SHAPEFILE_PARTS[1:] for case in (str.upper, str.lower)]
        parts = {e.lower(): path for e in ends if (path := given.path.with_suffix(e)).is_file()}
        return [given, *map(Given.of, parts.values())]
    if given.is_xml:
        names = _exposure_in(given).files
        return [given, *(Given.of(given.path.parent / name) for name in names)]
    beside = Given.of(given.path.parent / f"{PurePath(plain_name(given.name)).stem}.xml")
    if beside.path and beside.is_xml and given.name.encode() in read_file(beside.path):
        return [beside, given]
    return [given]


def _exposure_in(given: Given) -> Exposure:
    return read_exposure(read_file(given.file))


def open_inventory(files: Sequence[Given], request: PortfolioInput) -> Inventory:
    gis = {"layer": request.layer, "crs": request.crs}
    if files[1:] and all(one.name.lower().endswith(_SHAPEFILE_PARTS) for one in files):
        return Inventory(_shapefile(files, request, gis))
    models = [one for one in files if one.is_xml]
    tables = [one for one in files if one not in models] if models else files
    if len(models) > 1 or (len(tables) != 1 and not models):
        raise InputError(_("Give one inventory, or an exposure's XML with its CSV files."), "file")
    if not models:
        return Inventory(tables[0].open(request, **gis))
    exposure = _exposure_in(models[0])
    return Inventory(_exposure_table(exposure, tables, request), exposure)


def _shapefile(
    files: Sequence[Given], options: ReadingOptions, gis: dict[str, str | None]
) -> LargeTable:
    """Uploads are kept apart and under other names, so the parts are brought together first."""
    ends = {PurePath(one.name).suffix.lower(): one for one in files}
    stems = {PurePath(one.name).stem.lower() for one in files}
    if ".shp" not in ends or len(ends) < len(files) or len(stems) > 1:
        raise InputError(_("Give the parts of one shapefile, with its .shp file."), "file")
    if all(one.file.name == one.name for one in files):
        return ends[".shp"].open(options, **gis)
    with tempfile.TemporaryDirectory(prefix="fragcat-") as folder:
        for end, one in ends.items():
            shutil.copyfile(one.file, Path(folder, f"inventory{end}"))
        return open_table(Path(folder, "inventory.shp"), (), options, **gis)


def _exposure_table(
    exposure: Exposure, files: Sequence[Given], options: ReadingOptions
) -> LargeTable:
    if exposure.assets:
        return table_in_memory(pa.table(exposure.assets), options, "Asset")
    if not files and not exposure.files:
        raise InputError(_("The exposure has no assets, and names no file of them."), "file")
    if not files:
        raise InputError(
            _("The exposure's assets are in {files}. Give that too.", files=listed(exposure.files)),
            "file",
        )
    _require_each_once(files)
    tables = []
    for one in files:
        with blaming("file", f"{one.name}: "):
            tables.append(one.open(options))
    table = _one_after_another(files, tables) if files[1:] else tables[0]
    names = [PurePath(name).name for name in exposure.files]
    if absent := [name for name in names if name not in {one.name for one in files}]:
        said = _(
            "The exposure also names {files}, whose assets are in no sum.", files=listed(absent)
        )
        return replace(
            table, warnings=[*table.warnings, said] if len(names) > len(files) else table.warnings
        )
    return table


def _require_each_once(files: Sequence[Given]) -> None:
    # An upload's path says nothing, and files of one name can lie in different folders.
    keys = [one.file.resolve() if one.file.name == one.name else one.name for one in files]
    for one, key in zip(files, keys, strict=True):
        if Counter(keys)[key] > 1:
            raise InputError(
                _("{name} is named twice, so its assets would count twice.", name=one.name), "file"
            )


def _one_after_another(files: Sequence[Given], tables: Sequence[LargeTable]) -> LargeTable:
    """A column that a file lacks is empty in its rows."""
    units: dict[str, str | None] = {}
    for table in tables:
        for name, unit in table.units.items():
            if units.setdefault(name, unit) != unit:
                raise InputError(
                    _("The exposure's files give {name} in different units.", name=name), "file"
                )

    def blocks(numeric: Collection[str], text: Collection[str]) -> Iterator[tuple[Block, float]]:
        for done, (file, table) in enumerate(zip(files, tables, strict=True)):
            own = ([name for name in names if name in table.units] for names in (numeric, text))
            for block, share in table.blocks(*own):
                yield partial(_filled, block, file.name, numeric, text), (done + share) / len(files)

    pairs = list(zip(files, tables, strict=True))
    return replace(
        tables[0],
        units=units,
        written={name: text for table in tables for name, text in table.written.items()},
        warnings=[joined(": ", [file.name, said]) for file, t in pairs for said in t.warnings],
        blocks=blocks,
        headings=list(dict.fromkeys(text for table in tables for text in table.headings)),
    )


def _filled(block: Block, file: str, numeric: Collection[str], text: Collection[str]) -> Chunk:
    chunk = block()
    size = len(chunk.lines)
    chunk.numbers |= {name: np.full(size, np.nan) for name in numeric if name not in chunk.numbers}
    chunk.texts |= {name: from_texts([""] * size) for name in text if name not in chunk.texts}
    return replace(chunk, file=file)
