"""How large a Parquet file's columns are in memory, found without holding them there."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.unpacking import most_unpacked
from fragcat_catalog.text import _

MAX_GROUP_BYTES = 512 * 1024**2
GROUP_ROWS = 262_144
"""A larger row group is read in parts, by the process that opened the file."""
_ANY_RATIO_BYTES = 64 * 1024**2
_BATCH_BYTES = 8 * 1024**2
_CELL_BYTES = 8


def metadata_of(path: Path) -> parquet.FileMetaData:
    """It describes every row group, so parsing it again for each would take their square."""
    about = path.stat()
    return _metadata(path, about.st_ino, about.st_ctime_ns, about.st_mtime_ns, about.st_size)


@lru_cache(maxsize=4)
def _metadata(path: Path, *_version: int) -> parquet.FileMetaData:
    return parquet.read_metadata(path)


def room_per_row(paths: Sequence[Path], rows: int) -> float:
    room = max(most_unpacked(sum(path.stat().st_size for path in paths)), _ANY_RATIO_BYTES)
    return room / max(rows, 1)


def require_small_rows(path: Path, group: int, names: Sequence[str], row_bytes: float) -> None:
    """A dictionary or a run lets a few bytes stand for any number of long cells."""
    metadata = metadata_of(path)
    about, file = metadata.row_group(group), parquet.ParquetFile(path, metadata=metadata)
    if not about.num_rows:
        return
    for name in names:
        if pa.types.is_nested(kind := file.schema_arrow.field(name).type):
            raise InputError(
                _("The column {name} cannot be read: {error}", name=name, error=kind), "file"
            )
    room = min(row_bytes * about.num_rows, MAX_GROUP_BYTES * max(about.num_rows / GROUP_ROWS, 1))
    columns = [about.column(at) for at in range(about.num_columns)]
    wanted = {at: one for at, one in enumerate(columns) if one.path_in_schema in names}
    stored = sum(one.total_uncompressed_size for one in wanted.values())
    if row_bytes < _CELL_BYTES * len(names) or stored > max(room, _BATCH_BYTES):
        raise _too_large(path)
    widest = sum(_CELL_BYTES + _longest_shared(path, group, at) for at in wanted)
    if stored + widest * about.num_rows <= room:
        return
    size = max(_BATCH_BYTES // max(widest, 1), 1)
    for batch in file.iter_batches(size, [group], names, use_threads=False):
        is_coded = pa.types.is_dictionary
        room -= sum(
            (c.dictionary_decode() if is_coded(c.type) else c).nbytes for c in batch.columns
        )
        if room < 0:
            raise _too_large(path)


def _longest_shared(path: Path, group: int, position: int) -> int:
    """The most bytes that a cell can have without storing them itself."""
    metadata = metadata_of(path)
    column = metadata.row_group(group).column(position)
    if column.physical_type != "BYTE_ARRAY":
        return max(int(metadata.schema.column(position).length), 0)
    if any(encoding.startswith("DELTA") for encoding in column.encodings):
        return int(column.total_uncompressed_size)  # A cell may begin with all of the one before.
    if not any("DICTIONARY" in encoding for encoding in column.encodings):
        return 0
    names = [column.path_in_schema]
    coded = parquet.ParquetFile(path, metadata=metadata, read_dictionary=names)
    for batch in coded.iter_batches(1, [group], names, use_threads=False):
        if not pa.types.is_dictionary(batch[0].type):
            return int(column.total_uncompressed_size)
        return pc.max(pc.binary_length(batch[0].dictionary)).as_py() or 0
    return 0


def _too_large(path: Path) -> InputError:
    return InputError(
        _(
            "{name} unpacks to more than the limit for a Parquet file of its size, since its rows "
            "repeat a long text or are very many. Shorten the text, or save the table as CSV.",
            name=path.name,
        ),
        "file",
    )
