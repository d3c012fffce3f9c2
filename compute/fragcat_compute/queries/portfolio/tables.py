"""The tables that a run is given: files, OpenQuake exposure models or DataFrames."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from fragcat_catalog.errors import InputError, blaming, listed
from fragcat_catalog.formats.chunks import Block, LargeTable
from fragcat_catalog.formats.columns import open_table
from fragcat_catalog.formats.documents import is_xml
from fragcat_catalog.formats.openquake.exposure import Exposure, read_exposure
from fragcat_catalog.formats.parquet import table_in_memory
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.text import _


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

    def open(self, options: ReadingOptions) -> LargeTable:
        if self.path is not None:
            return open_table(self.path, (), options)
        try:
            table = pa.Table.from_pandas(self.frame.rename(columns=str), preserve_index=False)
        except (pa.ArrowException, ValueError) as error:
            raise InputError(
                _("The DataFrame cannot be read: {error}", error=error), "file"
            ) from None
        return table_in_memory(table, options)

    @property
    def is_xml(self) -> bool:
        return self.path is not None and self.path.is_file() and is_xml(read_file(self.path, 2000))


@dataclass(frozen=True)
class Inputs:
    inventory: Sequence[Given]
    """One table, or an OpenQuake exposure's XML with its CSV files."""
    hazard: Sequence[Given] = ()
    fields: Given | None = None
    sites: Given | None = None

    @property
    def paths(self) -> list[Path]:
        given = [*self.inventory, *self.hazard, self.fields, self.sites]
        return [one.path for one in given if one and one.path]


@dataclass(frozen=True)
class Inventory:
    table: LargeTable
    cost_bases: dict[str, str] = field(default_factory=dict)


def inputs_at(inventory: Any, hazard: Sequence[Any], fields: Any, sites: Any) -> Inputs:
    """Each is a path or a DataFrame."""
    return Inputs(
        _with_its_companions(Given.of(inventory)),
        [Given.of(one) for one in hazard],
        *(None if one is None else Given.of(one) for one in (fields, sites)),
    )


def _with_its_companions(given: Given) -> list[Given]:
    """An OpenQuake exposure is an XML file and the CSV files that it names."""
    if given.path is None:
        return [given]
    if given.is_xml:
        names = read_exposure(read_file(given.path)).files
        return [given, *(Given.of(given.path.parent / name) for name in names)]
    beside = Given.of(given.path.parent / f"{given.path.stem}.xml")
    if beside.path and beside.is_xml and given.name.encode() in read_file(beside.path):
        return [beside, given]
    return [given]


def open_inventory(files: Sequence[Given], options: ReadingOptions) -> Inventory:
    models = [one for one in files if one.is_xml]
    tables = [one for one in files if not one.is_xml]
    if len(models) > 1 or (len(tables) != 1 and not models):
        raise InputError(_("Give one inventory, or an exposure's XML with its CSV files."), "file")
    if not models or models[0].path is None:
        return Inventory(tables[0].open(options))
    exposure = read_exposure(read_file(models[0].path))
    return Inventory(_exposure_table(exposure, tables, options), exposure.cost_bases)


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
    tables = []
    for one in files:
        with blaming("file", f"{one.name}: "):
            tables.append(one.open(options))
    if any(table.units != tables[0].units for table in tables):
        raise InputError(_("The exposure's CSV files have different columns."), "file")

    def blocks(numeric: Collection[str], text: Collection[str]) -> Iterator[tuple[Block, float]]:
        for done, table in enumerate(tables):
            for block, share in table.blocks(numeric, text):
                yield block, (done + share) / len(tables)

    return replace(tables[0], blocks=blocks)
