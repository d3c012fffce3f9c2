"""The table that a fit reads: a file, or columns in memory."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.numbers import MISSING_WORDS, read_number
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.effort import require_few_rows

MAX_FILLED_IN_CELLS = 1_000_000
"""When a list of rows leaves out most of its cells."""
_MISSING = (*MISSING_WORDS, "none", "<na>")  # The last two are how Python prints a gap.


@dataclass(frozen=True)
class Labels:
    """A column of text, as its distinct texts and the one in each row."""

    texts: list[str]
    codes: NDArray[np.intp]

    def mapped(self, values: Sequence[float]) -> Floats:
        """Each row's value, given one for each text."""
        return np.asarray(values, dtype=float)[self.codes]


@dataclass(frozen=True)
class Columns:
    lines: NDArray[np.int64]
    numbers: dict[str, Floats]
    """NaN where a cell is empty."""
    labels: dict[str, Labels]
    faults: list[tuple[int, str, str]] = field(default_factory=list)
    """The row, the column and the fault of cells that are not numbers."""


class Data(ABC):
    headings: dict[str, Heading]
    place = "Row"
    warnings: Sequence[str] = ()

    @abstractmethod
    def read(self, numeric: Sequence[str], text: Sequence[str]) -> Columns: ...


class FileData(Data):
    """Only the columns that a fit chooses are parsed, so a large file stays quick."""

    def __init__(self, path: Path, options: ReadingOptions) -> None:
        from fragcat_catalog.formats.columns import open_table

        self._table = table = open_table(path, (), options)
        self.headings = {n: Heading(n, unit, table.written[n]) for n, unit in table.units.items()}
        self.place, self.warnings = table.place, table.warnings

    def read(self, numeric: Sequence[str], text: Sequence[str]) -> Columns:
        from fragcat_catalog.formats.columns import read_columns

        chunk = read_columns(self._table, numeric, text, require_few_rows)
        encoded = {name: column.dictionary_encode() for name, column in chunk.texts.items()}
        labels = {
            name: Labels(column.dictionary.to_pylist(), column.indices.to_numpy().astype(np.intp))
            for name, column in encoded.items()
        }
        return Columns(chunk.lines, chunk.numbers, labels)


class MemoryData(Data):
    def __init__(self, columns: Sequence[tuple[Any, Any]]) -> None:
        self.headings, self._cells = {}, {}
        for key, cells in columns:
            heading = Heading.parse(str(key))
            if heading.name in self.headings:
                raise InputError(_("The column {column} appears twice.", column=quoted(key)))
            if hasattr(cells, "magnitude"):
                raise InputError(
                    _("Pass the column {column} as numbers, and name its unit.", column=quoted(key))
                )
            if not isinstance(cells, list | tuple | range) and getattr(cells, "ndim", 0) != 1:
                raise InputError(
                    _("The column {column} must be a list of values.", column=quoted(key))
                )
            self.headings[heading.name] = heading
            self._cells[heading.name] = cells.tolist() if hasattr(cells, "tolist") else list(cells)
        sizes = {len(cells) for cells in self._cells.values()}
        if len(sizes) > 1:
            raise InputError(
                _(
                    "The columns differ in length, from {shortest} to {longest}.",
                    shortest=min(sizes),
                    longest=max(sizes),
                )
            )
        self._size = max(sizes, default=0)
        if not self._size:
            raise InputError(_("Too few points: the table has no rows."))

    def read(self, numeric: Sequence[str], text: Sequence[str]) -> Columns:
        columns = Columns(np.arange(1, self._size + 1), {}, {})
        for name in numeric:
            columns.numbers[name] = values = np.empty(self._size)
            for row, cell in enumerate(self._cells[name]):
                try:
                    values[row] = cell if type(cell) is float else _number(cell)
                except InputError as error:
                    values[row] = math.nan
                    columns.faults.append((row, name, str(error)))
            infinite = np.flatnonzero(np.isinf(values)).tolist()
            columns.faults.extend((row, name, _("it is not a finite number.")) for row in infinite)
        for name in text:
            seen: dict[str, int] = {}
            codes = [seen.setdefault(_text(cell), len(seen)) for cell in self._cells[name]]
            columns.labels[name] = Labels(list(seen), np.array(codes))
        return columns


def _number(cell: Any) -> float:
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return math.inf if abs(cell) > 1e308 else float(cell)  # type: ignore[operator]
    text = str(cell).strip()
    if text.casefold() in _MISSING:
        return math.nan
    if "," in text:
        raise InputError(
            _("the comma in {text} could mark decimals or thousands.", text=quoted(text))
        )
    return read_number(text, "point")


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.15g}"
    return "" if cell is None or str(cell) == "<NA>" else str(cell)


def _as_data(value: Any) -> Data:
    if isinstance(value, Data):
        return value
    if isinstance(value, list | tuple) and all(isinstance(row, Mapping) for row in value):
        keys = dict.fromkeys(key for row in value for key in row)
        if len(keys) * len(value) > max(MAX_FILLED_IN_CELLS, 2 * sum(map(len, value))):
            raise InputError(
                _(
                    "The rows have {count:,} different columns in all, but each row has few of "
                    "them. Give only the columns that the fit needs.",
                    count=len(keys),
                )
            )
        if len(keys) <= 200:
            return MemoryData([(key, [row.get(key) for row in value]) for key in keys])
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return MemoryData(list(value.items()))
    raise InputError(_('Give a list of values for each column, as in {{"intensity": [0.1, 0.2]}}.'))


_CELL = {"type": ["number", "string", "boolean", "null"]}
FitData = Annotated[
    Data,
    PlainValidator(_as_data),
    PlainSerializer(lambda data: [heading.written for heading in data.headings.values()]),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "object", "additionalProperties": {"type": "array", "items": _CELL}},
                {"type": "array", "items": {"type": "object", "additionalProperties": _CELL}},
            ]
        }
    ),
]
