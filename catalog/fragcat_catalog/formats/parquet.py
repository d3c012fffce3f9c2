"""Parquet files, a folder of them or an Arrow table, as a large table."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import parquet

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.arrow_arrays import to_numpy
from fragcat_catalog.formats.chunks import Block, Chunk, LargeTable
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, fault_at
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.numbers import MISSING_WORDS, decimal_mark, read_number
from fragcat_catalog.formats.parquet_sizes import (
    GROUP_ROWS,
    metadata_of,
    require_small_rows,
    room_per_row,
)
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.text import _

BLOCK_ROWS = 65_536


def parquet_table(
    paths: Sequence[Path], required: Collection[str], options: ReadingOptions
) -> LargeTable:
    if not paths:
        raise InputError(_("The folder holds no .parquet file."), "file")
    names = _opened(paths[0]).schema_arrow.names
    columns, units = _columns(names, required, options)
    return LargeTable(units, columns, [], partial(_blocks, paths, columns), "Row", headings=names)


def table_in_memory(
    table: pa.Table, options: ReadingOptions, place: str = "Row", required: Collection[str] = ()
) -> LargeTable:
    columns, units = _columns(table.column_names, required, options)

    def blocks(numeric: Collection[str], text: Collection[str]) -> Iterator[tuple[Block, float]]:
        numbers, texts = {n: columns[n] for n in numeric}, {n: columns[n] for n in text}
        wanted = table.select(list({*numbers.values(), *texts.values()}) or table.column_names[:1])
        for start in range(0, table.num_rows, BLOCK_ROWS):
            part = wanted.slice(start, BLOCK_ROWS)
            yield partial(_chunk, part, numbers, texts, start + 1, place), start / table.num_rows

    return LargeTable(units, columns, [], blocks, place, headings=table.column_names)


def _columns(
    names: list[str], required: Collection[str], options: ReadingOptions
) -> tuple[dict[str, str], dict[str, str | None]]:
    """Each column's name in the file, and its unit."""
    own = [Heading.parse(name) for name in names]
    if unknown := options.renames.keys() - {text for one in own for text in (one.key, one.name)}:
        raise InputError(
            _(
                "The table has no column {unknown}. Its columns are {names}.",
                unknown=listed(sorted(unknown), "or"),
                names=listed(names),
            ),
            "column",
        )
    headings = [Heading.parse(name, options.renames) for name in names]
    columns = {h.name: name for h, name in zip(headings, names, strict=True) if h.name != "ignored"}
    if len(columns) < sum(heading.name != "ignored" for heading in headings):
        raise InputError(_("A column appears twice among {names}.", names=listed(names)), "file")
    if missing := [name for name in required if name not in columns]:
        raise InputError(
            _(
                "The table lacks {missing}. It has {names}.",
                missing=listed(missing),
                names=listed(names),
            ),
            "file",
        )
    units = {heading.name: heading.unit for heading in headings if heading.name in columns}
    return columns, units


def _opened(path: Path) -> parquet.ParquetFile:
    try:
        return parquet.ParquetFile(path, metadata=metadata_of(path))
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            _("{name} cannot be read as Parquet: {error}", name=path.name, error=error), "file"
        ) from None


def _blocks(
    paths: Sequence[Path],
    columns: Mapping[str, str],
    numeric: Collection[str],
    text: Collection[str],
) -> Iterator[tuple[Block, float]]:
    numbers, texts = {n: columns[n] for n in numeric}, {n: columns[n] for n in text}
    wanted = list({*numbers.values(), *texts.values()})
    total, done = sum(_opened(path).metadata.num_rows for path in paths), 0
    room = room_per_row(paths, total)
    for path in paths:
        file = _opened(path)
        if missing := sorted(set(wanted) - set(file.schema_arrow.names)):
            raise InputError(
                _("{name} lacks the column {missing}.", name=path.name, missing=listed(missing)),
                "file",
            )
        for group in range(file.num_row_groups):
            rows = file.metadata.row_group(group).num_rows
            if rows <= GROUP_ROWS:
                read = partial(_read_group, path.resolve(), group, numbers, texts, done + 1, room)
                done += rows
                yield read, done / max(total, 1)
                continue
            with _unless_damaged(path):
                require_small_rows(path, group, wanted, room)
                for batch in file.iter_batches(BLOCK_ROWS, [group], wanted):
                    yield partial(_chunk, batch, numbers, texts, done + 1), done / total
                    done += batch.num_rows


def _read_group(
    path: Path,
    group: int,
    numbers: Mapping[str, str],
    texts: Mapping[str, str],
    first: int,
    room: float,
) -> Chunk:
    wanted = list({*numbers.values(), *texts.values()})
    with _unless_damaged(path):
        require_small_rows(path, group, wanted, room)
        table = _opened(path).read_row_group(group, wanted, use_threads=False)
    return _chunk(table, numbers, texts, first)


@contextmanager
def _unless_damaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            _("{name} is damaged: {error}", name=path.name, error=error), "file"
        ) from None


def _chunk(
    table: pa.Table,
    numbers: Mapping[str, str],
    texts: Mapping[str, str],
    first: int,
    place: str = "Row",
) -> Chunk:
    rows, values, faults = np.arange(first, first + table.num_rows), {}, []
    for name, column in numbers.items():
        values[name], wrong = _numbers(table, column)
        infinite = np.flatnonzero(np.isinf(values[name]))[: MAX_LISTED_FAULTS + 1]
        wrong += [(at, _("it is not a finite number.")) for at in infinite]
        faults += [fault_at(rows[at], column, problem, place) for at, problem in wrong]
    words = {name: _cast(table, c, pa.string()) for name, c in texts.items()}
    words = {name: one.fill_null("") if one.null_count else one for name, one in words.items()}
    return Chunk(rows, values, words, faults)


def _numbers(table: pa.Table, name: str) -> tuple[NDArray[np.float64], list[tuple[int, str]]]:
    """With each wrong cell's position and fault. Text is read as it is in a CSV file."""
    try:
        return to_numpy(_cast(table, name, pa.float64()), np.float64), []
    except InputError:
        encoded = _cast(table, name, pa.string()).fill_null("").dictionary_encode()
    cells = [cell.strip() for cell in encoded.dictionary.to_pylist()]
    codes, mark = to_numpy(encoded.indices, np.intp), decimal_mark(cells)
    values, problems = np.full(len(cells), np.nan), {}
    for code, cell in enumerate(cells):
        try:
            values[code] = np.nan if cell.casefold() in MISSING_WORDS else read_number(cell, mark)
        except InputError as error:
            problems[code] = str(error)
    wrong = np.flatnonzero(np.isin(codes, list(problems)))[: MAX_LISTED_FAULTS + 1]
    return values[codes], [(at, problems[codes[at]]) for at in wrong]


def _cast(table: pa.Table, name: str, kind: pa.DataType) -> pa.Array:
    try:
        column = table[name].cast(kind)
    except pa.ArrowException as error:
        raise InputError(
            _("The column {name} cannot be read: {error}", name=name, error=error), "file"
        ) from None
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
