"""Large tables, block by block, as arrays: CSV, xlsx, Parquet or the features of a GIS file.

Arrow parses the blocks that are plain. Any other block goes through the table reader, row by row,
so both give the same result and the same messages.
"""

import codecs
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats import grids
from fragcat_catalog.formats.arrow_arrays import to_numpy
from fragcat_catalog.formats.chunks import Block, Chunk, LargeTable
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, faulty_file
from fragcat_catalog.formats.headings import HeadingRow, find_heading
from fragcat_catalog.formats.kinds import kind_of_file, misplaced
from fragcat_catalog.formats.numbers import MISSING_WORDS, DecimalMark
from fragcat_catalog.formats.parquet import parquet_table, table_in_memory
from fragcat_catalog.formats.table_reader import (
    ReadingOptions,
    Table,
    add_rows,
    empty_table,
    infer_decimal_mark,
    read_file,
    unreadable,
)
from fragcat_catalog.formats.text_blocks import TextBlocks, line_count
from fragcat_catalog.formats.totals import MEANS, SUMS, require_no_totals
from fragcat_catalog.formats.unpacking import unpacked
from fragcat_catalog.progress import repeat_progress
from fragcat_catalog.text import _

_SPARE_CELLS = 1_000_000
_SAMPLE_ROWS, _SAMPLE_BYTES = 500, 20_000
# A cell that the table reader would trim, clean, unescape or take for a comment.
_NOT_PLAIN = "^[\\s\\pZ'#]|[\\s\\pZ]$|[\x1a\xa0\u200b\ufeff]"


def open_table(
    path: Path,
    required: Collection[str],
    options: ReadingOptions,
    *,
    layer: str | None = None,
    crs: str | None = None,
) -> LargeTable:
    """With no column required, the row that looks most like a heading is taken."""
    try:
        if path.is_dir():
            return parquet_table(sorted(path.rglob("*.parquet")), required, options)
        path = unpacked(path)
        path.open("rb").close()
    except OSError as error:
        raise unreadable(path, error) from None
    kind = kind_of_file(path)
    if kind in ("GeoJSON", "GeoPackage", "shapefile"):
        from fragcat_catalog.formats.gis.features import read_features

        features = read_features(path, layer=layer, crs=crs, encoding=options.encoding)
        opened = table_in_memory(features.table, options, "Feature", required)
        return replace(opened, warnings=features.warnings)
    if kind not in (None, "xlsx", "Parquet"):
        raise misplaced(kind)
    if layer or crs:
        raise InputError(
            _("{--layer} and {--crs} go with a GIS file, and this is a table."),
            "layer" if layer else "crs",
        )
    if kind == "Parquet":
        return parquet_table([path], required, options)
    if kind == "xlsx":
        found = grids.grids_of(read_file(path), sheet=options.sheet)
        heading = find_heading(found, required, options.renames)
        table = empty_table(heading, options)
        blocks = partial(_sheet_blocks, heading, options)
    else:
        source = TextBlocks(path, options.encoding)
        heading = find_heading(grids.text_grids(source.start()), required, options.renames)
        table = empty_table(heading, options)
        table.warnings = source.warnings
        blocks = partial(_text_blocks, source, heading, options)
    table.raise_faults()
    headings = [one.written for one in heading.headings if one.written]
    return LargeTable(
        table.units, table.written, table.warnings, blocks, titles=table.titles, headings=headings
    )


def read_columns(
    table: LargeTable,
    numeric: Collection[str],
    text: Collection[str],
    check: Callable[[int], None] = lambda _rows: None,
) -> Chunk:
    """The whole table at once. `check` is told the number of rows as it grows."""
    chunks, faults, rows = [], [], 0
    for block, __ in table.blocks(numeric, text):
        repeat_progress()
        chunks.append(block())
        check(rows := rows + len(chunks[-1].lines))
        faults += chunks[-1].faults
        if len(faults) > MAX_LISTED_FAULTS:
            break
    if faults:
        raise faulty_file(faults)
    if not any(len(chunk.lines) for chunk in chunks):
        raise InputError(_("The table has a heading, but no rows."), "file")
    return Chunk(
        np.concatenate([chunk.lines for chunk in chunks]),
        {name: np.concatenate([chunk.numbers[name] for chunk in chunks]) for name in numeric},
        {name: pa.concat_arrays([chunk.texts[name] for chunk in chunks]) for name in text},
    )


@dataclass(frozen=True)
class _Layout:
    heading: HeadingRow
    decimal: DecimalMark | None
    numeric: tuple[str, ...]
    text: tuple[str, ...]


def _sheet_blocks(
    heading: HeadingRow, options: ReadingOptions, numeric: Collection[str], text: Collection[str]
) -> Iterator[tuple[Block, float]]:
    layout = _Layout(_bare(heading), options.decimal, tuple(numeric), tuple(text))
    rows = heading.grid.lines()[heading.position + 1 :]
    require_no_totals(rows[-_SAMPLE_ROWS:], SUMS + MEANS)
    yield partial(_row_by_row, layout, rows), 1.0


def _text_blocks(
    source: TextBlocks,
    heading: HeadingRow,
    options: ReadingOptions,
    numeric: Collection[str],
    text: Collection[str],
) -> Iterator[tuple[Block, float]]:
    sample, start = Table({}), heading.grid.start
    add_rows(sample, heading, start[heading.position + 1 : -1][:_SAMPLE_ROWS])
    # Only a mark that the first rows prove holds for every block.
    decimal = options.decimal or infer_decimal_mark(sample, numeric, None)
    layout = _Layout(_bare(heading), decimal, tuple(numeric), tuple(text))
    if heading.position + 1 < len(start):
        last = None
        for data, line, share in source.from_line(start[heading.position + 1][0]):
            yield partial(_parse_text, layout, data, line), share
            last = data, line
        if last:
            require_no_totals(_last_rows(*last, heading.grid.delimiter or ","), SUMS + MEANS)


def _last_rows(data: bytes, first_line: int, delimiter: str) -> list[grids.Line]:
    data = data.rstrip(b" \r\n" + delimiter.encode())
    start = data.rfind(b"\n", 0, max(len(data) - _SAMPLE_BYTES, 0)) + 1
    line = first_line + data.count(b"\n", 0, start)
    return grids.split(data[start:].decode(), delimiter, strict=False, first_line=line)


def _bare(heading: HeadingRow) -> HeadingRow:
    """Without the rest of the file, which each block would otherwise carry."""
    grid = replace(heading.grid, start=[heading.grid.start[heading.position]], text="")
    return HeadingRow(grid, 0, heading.headings)


def _parse_text(layout: _Layout, data: bytes, line: int) -> Chunk:
    try:
        if chunk := _by_arrow(layout, data, line):
            return chunk
    except pa.ArrowInvalid:
        pass
    delimiter = layout.heading.grid.delimiter or ","
    return _row_by_row(layout, grids.split(data.decode(), delimiter, first_line=line))


def _by_arrow(layout: _Layout, data: bytes, line: int) -> Chunk | None:
    delimiter, names = layout.heading.grid.delimiter, [h.name for h in layout.heading.headings]
    mark = layout.decimal or ("point" if delimiter == "," else None)
    if (mark is None and (b"." in data or b"," in data)) or data.startswith(codecs.BOM_UTF8):
        return None
    keys = [name if name not in ("", "ignored") else f" {at}" for at, name in enumerate(names)]
    nameless = [key for at, key in enumerate(keys) if at and not names[at]]
    both = set(layout.numeric) & set(layout.text)
    types = dict.fromkeys(layout.numeric, pa.float64())
    types |= dict.fromkeys([*layout.text, *nameless], pa.string())
    table = csv.read_csv(
        pa.py_buffer(data),
        csv.ReadOptions(column_names=keys, use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=delimiter, newlines_in_values=b'"' in data),
        csv.ConvertOptions(
            column_types=types,
            include_columns=list(types),
            null_values=[""],
            decimal_point="," if mark == "comma" else ".",
        ),
    )
    if table.num_rows != line_count(data) or (both and mark == "comma"):
        return None
    texts = {name: table[name].combine_chunks() for name in layout.text}
    if any(pc.any(pc.not_equal(table[key], "")).as_py() for key in nameless):
        return None
    if not all(_is_plain(column) for column in texts.values()):
        return None
    numbers, blank = {}, np.ones(table.num_rows, dtype=bool)
    for name in layout.numeric:
        column = table[name].combine_chunks()
        numbers[name] = to_numpy(column, np.float64)
        missing = ~np.isfinite(numbers[name])
        if missing.sum() != column.null_count:
            return None
        blank &= missing
    if blank.any() and _has_blank_row(blank, texts):
        return None
    return Chunk(np.arange(line, line + table.num_rows), numbers, texts)


def _is_plain(column: pa.Array) -> bool:
    content = column.buffers()[2]
    codes = np.frombuffer(content, np.uint8) if content else np.empty(0, np.uint8)
    # Letters, digits and most punctuation need no closer look.
    if not codes.size or (codes.min() > ord("'") and codes.max() < 128):
        return True
    return not pc.any(pc.match_substring_regex(column, _NOT_PLAIN)).as_py()


def _has_blank_row(blank: NDArray[np.bool_], texts: Mapping[str, pa.Array]) -> bool:
    for column in texts.values():
        blank &= to_numpy(pc.binary_length(column), np.intp) == 0
    return bool(blank.any())


def _row_by_row(layout: _Layout, lines: list[grids.Line]) -> Chunk:
    table = Table({})
    add_rows(table, layout.heading, lines)
    given = sum(len(row.cells) for row in table.rows)
    if len(table.rows) * (len(layout.numeric) + len(layout.text)) > _SPARE_CELLS + 10 * given:
        raise InputError(
            _("Most rows are far shorter than the heading. Is the file damaged?"), "file"
        )
    delimiter = layout.heading.grid.delimiter
    table.decimal = layout.decimal or infer_decimal_mark(table, layout.numeric, delimiter)
    numbers = {
        name: np.array(
            [
                None if row.text(name).casefold() in MISSING_WORDS else table.number(row, name)
                for row in table.rows
            ],
            dtype=np.float64,
        )
        for name in layout.numeric
    }
    texts = {n: pa.array([row.text(n) for row in table.rows], pa.string()) for n in layout.text}
    where = np.array([row.line for row in table.rows], dtype=np.int64)
    return Chunk(where, numbers, texts, [message for __, message in sorted(table.faults)])
