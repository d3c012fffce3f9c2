"""Results by asset, written piece by piece as CSV, Parquet or GeoJSON."""

import codecs
import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.grids import FORMULA, inert
from fragcat_catalog.text import _

Write = Callable[[pa.Table], None]


def writer_for(path: Path) -> Callable[[Path, pa.Schema], AbstractContextManager[Write]]:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            _("The output's name must end in {endings}.", endings=listed(list(_WRITERS), "or")),
            "out",
        )
    return _WRITERS[path.suffix.lower()]


@contextmanager
def _parquet(path: Path, schema: pa.Schema) -> Iterator[Write]:
    # Results are all different, so looking for repeats among them would only cost time.
    texts = [field.name for field in schema if pa.types.is_string(field.type)]
    packing = {name: "snappy" if name in texts else "none" for name in schema.names}
    repeated = [name for name in texts if name != "id"]
    with parquet.ParquetWriter(
        path, schema, use_dictionary=repeated, compression=packing, write_statistics=False
    ) as file:
        yield file.write_table


@contextmanager
def _csv(path: Path, schema: pa.Schema) -> Iterator[Write]:
    safe = pa.schema([field.with_name(inert(field.name)) for field in schema])
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)  # Excel needs the mark to read UTF-8.
        with csv.CSVWriter(file, safe) as writer:
            yield lambda table: writer.write_table(
                pa.table([*map(_inert, table.columns)], schema=safe)
            )


def _inert(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pa.types.is_string(column.type):
        return column
    return pc.replace_substring_regex(column, f"^({FORMULA})", r"'\1")


@contextmanager
def _geojson(path: Path, schema: pa.Schema) -> Iterator[Write]:
    if not {"lon", "lat"} <= set(schema.names):
        raise InputError(_("GeoJSON needs the columns lon and lat in the inventory."), "out")
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        separator = "\n"

        def write(table: pa.Table) -> None:
            nonlocal separator
            for row in table.to_pylist():
                place = [row.pop("lon"), row.pop("lat")]
                point = None if None in place else {"type": "Point", "coordinates": place}
                feature = {"type": "Feature", "geometry": point, "properties": row}
                file.write(separator + json.dumps(feature, ensure_ascii=False))
                separator = ",\n"

        yield write
        file.write("\n]}\n")


_WRITERS = {".csv": _csv, ".parquet": _parquet, ".geojson": _geojson}
